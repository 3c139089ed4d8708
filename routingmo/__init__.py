"""Routes for streets and stops, with the trade-offs between cost, finishing time, fairness and fleet size."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

# Loaded on first use, so that the command answers --help without importing NumPy.
_EXPORTS = {
    "bounds.running": ["BoundInterrupted", "bound"],
    "cli.installation": ["get_include", "sample"],
    "distances": ["Step"],
    "errors": ["InfeasibleError", "InputError", "RoutingError"],
    "evaluation.checking": ["check"],
    "evaluation.scoring": ["walks"],
    "export.plans": ["export_plan"],
    "export.plots": ["plot_fronts"],
    "export.report": ["write_report"],
    "formats.reading": ["from_graph", "read", "write"],
    "generators": ["generate_patrol", "generate_streets", "generate_town", "generate_week"],
    "indicators": ["compare"],
    "model.atlas": ["Atlas", "Street"],
    "model.bins": ["Bin"],
    "model.bounds": ["Bounds"],
    "model.builder": ["ProblemBuilder", "from_links", "from_table"],
    "model.calendar": ["Calendar", "Schedule"],
    "model.fleet": ["Break", "VehicleType"],
    "model.front": ["Front"],
    "model.network": ["BANNED", "DistanceTable", "Link", "Manoeuvre", "Network", "Turn"],
    "model.plan": ["Assessment", "Plan", "Rest", "Route", "Stop"],
    "model.problem": ["Depot", "Problem", "Task"],
    "model.restrictions": ["Restriction"],
    "parallel.supervisor": ["Progress"],
    "patrol.drawing": ["draw_patrol"],
    "patrol.model": ["Patrol"],
    "solving": ["Interrupted", "solve"],
    "starts.assessing": ["assess"],
    "starts.reopening": ["problem_of"],
}

if TYPE_CHECKING:
    from routingmo.bounds.running import BoundInterrupted as BoundInterrupted
    from routingmo.bounds.running import bound as bound
    from routingmo.cli.installation import get_include as get_include
    from routingmo.cli.installation import sample as sample
    from routingmo.distances import Step as Step
    from routingmo.errors import InfeasibleError as InfeasibleError
    from routingmo.errors import InputError as InputError
    from routingmo.errors import RoutingError as RoutingError
    from routingmo.evaluation.checking import check as check
    from routingmo.evaluation.scoring import walks as walks
    from routingmo.export.plans import export_plan as export_plan
    from routingmo.export.plots import plot_fronts as plot_fronts
    from routingmo.export.report import write_report as write_report
    from routingmo.formats.reading import from_graph as from_graph
    from routingmo.formats.reading import read as read
    from routingmo.formats.reading import write as write
    from routingmo.generators import generate_patrol as generate_patrol
    from routingmo.generators import generate_streets as generate_streets
    from routingmo.generators import generate_town as generate_town
    from routingmo.generators import generate_week as generate_week
    from routingmo.indicators import compare as compare
    from routingmo.model.atlas import Atlas as Atlas
    from routingmo.model.atlas import Street as Street
    from routingmo.model.bins import Bin as Bin
    from routingmo.model.bounds import Bounds as Bounds
    from routingmo.model.builder import ProblemBuilder as ProblemBuilder
    from routingmo.model.builder import from_links as from_links
    from routingmo.model.builder import from_table as from_table
    from routingmo.model.calendar import Calendar as Calendar
    from routingmo.model.calendar import Schedule as Schedule
    from routingmo.model.fleet import Break as Break
    from routingmo.model.fleet import VehicleType as VehicleType
    from routingmo.model.front import Front as Front
    from routingmo.model.network import BANNED as BANNED
    from routingmo.model.network import DistanceTable as DistanceTable
    from routingmo.model.network import Link as Link
    from routingmo.model.network import Manoeuvre as Manoeuvre
    from routingmo.model.network import Network as Network
    from routingmo.model.network import Turn as Turn
    from routingmo.model.plan import Assessment as Assessment
    from routingmo.model.plan import Plan as Plan
    from routingmo.model.plan import Rest as Rest
    from routingmo.model.plan import Route as Route
    from routingmo.model.plan import Stop as Stop
    from routingmo.model.problem import Depot as Depot
    from routingmo.model.problem import Problem as Problem
    from routingmo.model.problem import Task as Task
    from routingmo.model.restrictions import Restriction as Restriction
    from routingmo.parallel.supervisor import Progress as Progress
    from routingmo.patrol.drawing import draw_patrol as draw_patrol
    from routingmo.patrol.model import Patrol as Patrol
    from routingmo.solving import Interrupted as Interrupted
    from routingmo.solving import solve as solve
    from routingmo.starts.assessing import assess as assess
    from routingmo.starts.reopening import problem_of as problem_of
else:
    __all__ = sorted(name for names in _EXPORTS.values() for name in names)

    def __getattr__(name: str) -> object:
        for module, names in _EXPORTS.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
