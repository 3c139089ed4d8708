"""Measures the figures in docs/benchmarks.md. Run it on an idle machine."""

from __future__ import annotations

import argparse
from pathlib import Path

import balance
import bounds
import cheapest
import cities
import councils
import crews
import districts
import fronts
import islands
import kernels
import maps
import optima
import packets
import patrols
import protocols
import rich
import salt
import scale
import weeks
from bench import Bench

PEERS = ("hgs-carp", "hgs-carp-turns", "hgs-cvrp", "filo2")
SUITES = {
    "kernels": kernels.sorting_and_paths,
    "nsga2": protocols.nsga2_on_gdb,
    "cost": cheapest.against_hgs_carp,
    "vrp": cheapest.against_vrp_solvers,
    "fronts": fronts.against_repeated_pyvrp,
    "published": fronts.against_published_points,
    "threads": kernels.threads,
    "balance": balance.default_against_published,
    "memetic": balance.memetic,
    "sharing": balance.sharing,
    "weeks": weeks.default_against_best_known,
    "periodic-ga": weeks.table_1,
    "patrols": patrols.three_searches,
    "patrol-moves": patrols.cost_of_a_move,
    "maps": maps.from_map_to_tracks,
    "councils": councils.ploughing_and_containers,
    "districts": districts.against_no_districts,
    "packets": packets.against_plain_sheets,
    "lpr": crews.against_best_known,
    "facilities": crews.against_bounds,
    "rich": rich.against_pyvrp,
    "solomon": rich.solomon,
    "timed-fronts": rich.timed_fronts,
    "salt": salt.against_stated_bounds,
    "optima": optima.against_enumeration,
    "bounds": bounds.against_published_bounds,
    "bounds-costs": bounds.below_published_costs,
    "bounds-towns": bounds.proved_gaps_of_towns,
    "compactness": crews.compact_town,
    "large": scale.one_minute,
    "large-long": scale.ten_minutes,
    "towns": cities.real_towns,
    "xxl": cities.stops_against_filo2,
    "monaco": scale.monaco,
    "city": scale.growing_city,
    "mpi": islands.four_processes_against_one,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with benchmarks/, published/ and referee/")
    parser.add_argument("--only", nargs="+", choices=SUITES, default=list(SUITES), metavar="SUITE", help="%(choices)s")
    parser.add_argument("--quick", action="store_true", help="fewer files, one seed and a twentieth of the time")
    parser.add_argument("--jobs", type=int, default=1, help="runs at once, each on one thread; at most one a core")
    parser.add_argument("--docs", type=Path, help="write the tables and plots into this folder's benchmarks.md")
    for peer in PEERS:
        parser.add_argument(f"--{peer}", type=Path, metavar="BINARY", help="left out of the tables if not given")
    arguments = parser.parse_args()
    binaries = {
        name: path.resolve() for name, path in vars(arguments).items() if name.replace("_", "-") in PEERS and path
    }
    bench = Bench(arguments.data.resolve(), binaries, arguments.quick, arguments.jobs, arguments.docs)
    for name in arguments.only:
        text = SUITES[name](bench)
        print(f"## {name}\n\n{text}\n", flush=True)
        if arguments.docs:
            _replace_section(arguments.docs / "benchmarks.md", name, text)


def _replace_section(page: Path, name: str, text: str) -> None:
    before, start, rest = page.read_text(encoding="utf-8").partition(f"<!-- {name} -->\n")
    page.write_text(f"{before}{start}\n{text}\n\n{rest[rest.index('<!-- end -->') :]}", encoding="utf-8")


if __name__ == "__main__":
    main()
