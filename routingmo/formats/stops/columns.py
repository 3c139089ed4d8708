"""Which column of a list of stops has which role, by its usual names in several languages."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from routingmo.formats.stops.axes import (
    EASTINGS,
    LATITUDES,
    LONGITUDES,
    NORTHINGS,
    Axes,
    axes_in,
    plain,
    spellings,
    words_in,
)
from routingmo.formats.streets.attributes import Columns

_SECONDS_IN = {
    **dict.fromkeys(("", "s", "sec", "secs", "seconds"), 1),
    **dict.fromkeys(("min", "mins", "minutes", "minuten", "minutos"), 60),
    **dict.fromkeys(("h", "hours"), 3600),
}
_DURATIONS = "servicetime service serviceduration duration stoptime dwelltime servicezeit dauer duree duracion duracao"
_NAMES = {  # the most telling first
    "id": "id stopid binid containerid siteid assetid customerid node nodeid custno binno containerno bin container"
    " uprn ref code codigo cod no nr nro number nummer num numero objectid fid",
    "name": "name stopname stop customer label place location nome nombre nom naam address adresse adres direccion"
    " endereco indirizzo adress siteaddress streetaddress fulladdress адрес standort"
    " logradouro street streetname strasse rua calle rue local",
    "x": f"{LONGITUDES} {EASTINGS}",
    "y": f"{LATITUDES} {NORTHINGS}",
    "position": "latlon latlng latlong latitudelongitude lonlat lnglat longlat longitudelatitude wkt geometry geom"
    " thegeom coordinates coords coordenadas coordonnees koordinaten geopoint geopoint2d geolocation gps position point"
    " location location1",
    "demand": "demand quantity qty load weight weightkg kg volume volumel litres liters bins demanda menge gewicht"
    " volumen quantidade cantidad quantite peso poids vikt vægt объем",
    "service_time": " ".join([*(stem + unit for stem in _DURATIONS.split() for unit in _SECONDS_IN), "minutes"]),
    "window": "window windows timewindow timewindows between hours openinghours zeitfenster horario janela ventana"
    " creneau",
    "opens": "opens open earliest readytime windowstart windowfrom windowopen twstart timewindowstart notbefore"
    " starttime timefrom fromtime from start von desde inicio debut",
    "closes": "closes close latest duetime duedate windowend windowto windowclose twend timewindowend notafter"
    " endtime timeto totime until to end bis hasta fim fin",
    "deadline": "deadline",
    "frequency": "frequency freq weeklyfrequency timesperweek perweek visitsperweek frequencia frecuencia frequence"
    " frequenza frequentie haufigkeit",
    "priority": "priority prio prioritat prioridade prioridad priorite priorita prioriteit",
    "vehicle": "vehicle vehicles vehicletype vehicletypes fahrzeug veiculo vehiculo vehicule veicolo voertuig",
    "type": "type kind role",
}
ROLES = {role: names.split() for role, names in _NAMES.items()}
POSITION_ROLES = ("x", "y", "position")
_ROLE_SPELLINGS = {
    "lon": "x",
    "longitude": "x",
    "lat": "y",
    "latitude": "y",
    "vehicles": "vehicle",
    "between": "window",
}
_DISTRICT = re.compile("crew|team|driver|truck|vehicle|round|route|tour|rota|ruta|distri|zon[ae]|se[ck]?tor|bezirk|day")
_ID_WORDS = {*_NAMES["id"].split(), "identifier", "identifiant", "identificador", "lp"} - {"bin", "container", "node"}


def role_named(name: str) -> str:
    name = str(name).replace("-", "_")
    return _ROLE_SPELLINGS.get(name, name)


def columns_in(header: Sequence[str], mapping: Mapping[str, str] | None, axes: Axes | None = None) -> Columns:
    """`axes` are the coordinates where `mapping` names none; by default, the surest pair."""
    roles = {role: list(names) for role, names in ROLES.items()}
    for name in header:
        spelled = spellings(name)
        for names in roles.values():
            if usual := [index for index, each in enumerate(names) if each in spelled]:
                names.insert(usual[0] + 1, name)
    for role, name in zip("xy", axes or next(iter(axes_in(header)), ()), strict=False):
        roles[role].insert(0, name)
    columns = Columns(header, {role_named(role): name for role, name in (mapping or {}).items()}, roles)
    if "position" in map(role_named, mapping or ()) and "position" in columns.keys:
        columns.keys = {role: key for role, key in columns.keys.items() if role not in ("x", "y")}
    elif columns.keys.keys() >= {"x", "y"}:
        columns.keys.pop("position", None)
    return columns


def may_be_id(column: str) -> bool:
    """Such as BasketID, id_bac or Bin Ref."""
    return not _ID_WORDS.isdisjoint(words_in(column))


def is_district(column: str) -> bool:
    """Whether it may say who serves a stop today, or on which day."""
    return bool(_DISTRICT.search(plain(column)))


def seconds_in_unit(column: str) -> int:
    """Of the bare numbers in a column of durations, whose name may end in their unit."""
    name = plain(column)
    units = [unit for unit in _SECONDS_IN if len(unit) > 1 and name.endswith(unit)]
    units += [unit for unit in _SECONDS_IN if name.removesuffix(unit) in _DURATIONS.split()]
    return _SECONDS_IN[max(units, key=len, default="")]
