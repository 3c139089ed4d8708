"""pyvrp_run.py FILE.vrp PLAN.sol ROUNDING SEED SECONDS CAP: one run of PyVRP, with no route longer than CAP.

It is a program of its own so that it can be stopped: on some files PyVRP runs on past its time limit.
"""

import math
import sys
import warnings
from pathlib import Path

import pyvrp
from pyvrp.cli import write_solution
from pyvrp.stop import MaxRuntime

UNITS = {"dimacs": 10, "exact": 1000}  # in one of the file's


def main(path: str, out: str, rounding: str, seed: str, seconds: str, cap: str) -> None:
    data = pyvrp.read(path, round_func=rounding)
    if math.isfinite(longest := float(cap) * UNITS[rounding]):
        types = [each.replace(shift_duration=min(each.shift_duration, round(longest))) for each in data.vehicle_types()]
        data = data.replace(vehicle_types=types)
    with warnings.catch_warnings(action="ignore"):  # that its penalties have reached their limit
        result = pyvrp.solve(data, MaxRuntime(float(seconds)), int(seed), collect_stats=False)
    if result.is_feasible():
        write_solution(Path(out), data, result)


if __name__ == "__main__":
    main(*sys.argv[1:])
