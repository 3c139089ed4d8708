"""The notice of the classes of road that a problem does not serve."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from routingmo.maps.layout import Layout
from routingmo.maps.options import MapOptions
from routingmo.maps.segments import is_wanted, segments_of
from routingmo.model.notices import counted, notify


def report_unserved_classes(layout: Layout, options: MapOptions) -> None:
    """Give notice of the roads that `--classes all` would add, within the area and the names that were chosen."""
    if options.serves_only_stops:
        return
    everything = replace(options, classes=("all",))
    ways = [way for way in layout.ways if not is_wanted(way, options) and is_wanted(way, everything)]
    lengths: dict[str, list[float]] = defaultdict(list)
    for segment in segments_of(replace(layout, ways=ways, joins_ways=False), everything) if ways else ():
        if segment.served and not segment.terms.serve:
            lengths[segment.way.kind].append(segment.metres)
    if not lengths:
        return
    kinds = sorted(lengths, key=lambda kind: (-sum(lengths[kind]), kind))
    amounts = ", ".join(f"{_amount(lengths[kind], layout)} of {kind or 'no class'}" for kind in kinds)
    example = ",".join([*(options.classes or ["default"]), kinds[0]])
    hint = f", or some as in --classes {example}" if kinds[0] else ""
    notify(f"not served: {amounts}; add them with --classes all{hint}")


def _amount(lengths: list[float], layout: Layout) -> str:
    if not (km := sum(lengths) / 1000):
        return counted(len(lengths), "link")
    if not layout.in_metres:
        return f"a length of {sum(lengths):.6g} ({km:.3g} km, if that is metres)"
    return f"{km:,.1f} km" if km >= 1 else f"{max(km, 0.01):.2f} km"
