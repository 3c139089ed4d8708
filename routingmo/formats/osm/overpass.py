"""Replies of the Overpass API: their remarks, and their JSON, which OpenStreetMap's own API writes too."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar

from routingmo.errors import InputError
from routingmo.formats.common.json_text import line_of
from routingmo.formats.common.text import Document
from routingmo.formats.osm.elements import (
    KINDS,
    NODE,
    WAY,
    Element,
    Extract,
    Member,
    box_in,
    node_at,
    point_in,
    whole_in,
)
from routingmo.model.notices import notify

Part = TypeVar("Part")


def heed_remark(text: str) -> None:
    """A server that gives up still sends a well-formed reply, which lacks streets or their rules."""
    text = " ".join(text.split())
    if "error" in text.lower():
        raise InputError(
            f"the Overpass reply is incomplete ({text}); fetch it again with a longer timeout or a smaller area,"
            " or delete the remark to plan on what there is"
        )
    if text:
        notify(f"the Overpass reply may be incomplete: {text}")


def is_reply(data: object) -> bool:
    return isinstance(data, dict) and isinstance(data.get("elements"), list)


def extract_in(document: Document, data: dict[str, Any]) -> Extract:
    extract = Extract([], [])
    path: list[str | int] = ["remark"]
    try:
        heed_remark(str(data.get("remark") or ""))
        path = ["bounds"]
        extract.bounds.extend(box_in(_part(data, "bounds", dict)))
        for index, item in enumerate(data["elements"]):
            path = ["elements", index]
            if str(_object(item).get("type")) in KINDS:  # there are also areas and counts
                extract.elements.append(_element(item))
    except InputError as error:
        raise InputError(error.cause, document.path, line_of(document.text, path)) from None
    return extract


def _element(item: dict[str, Any]) -> Element:
    tags = {key: str(value) for key, value in _part(item, "tags", dict).items()}
    is_deleted = item.get("visible") is False
    element = Element(KINDS[item["type"]], whole_in(item, "id"), tags, whole_in(item, "version", 0), is_deleted)
    if element.kind == NODE:
        return element._replace(points=[point_in(item)])
    if element.kind == WAY:
        points = [point_in(_object(each or {})) for each in _part(item, "geometry", list)]
        nodes = _part(item, "nodes", list)
        if not all(type(node) is int for node in nodes):
            raise InputError(f"the nodes of way {element.id} must be whole numbers")
        if nodes and points and len(nodes) != len(points):
            raise InputError(f"way {element.id} has {len(nodes)} nodes, and a geometry of {len(points)} points")
        return element._replace(nodes=nodes or list(map(node_at, points)), points=points)
    members = [
        Member(str(each.get("role", "")), KINDS.get(str(each.get("type")), ""), whole_in(each, "ref"))
        for each in map(_object, _part(item, "members", list))
    ]
    return element._replace(members=members)


def _part(item: Mapping[str, Any], key: str, kind: type[Part]) -> Part:
    part = item.get(key) or kind()
    if not isinstance(part, kind):
        raise InputError(f"{key!r} must be {'a list' if kind is list else 'an object'}")
    return part


def _object(item: object) -> dict[str, Any]:
    if not isinstance(item, dict):
        raise InputError(f"expected an object, found {str(item)[:40]}")
    return item
