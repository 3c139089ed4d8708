"""Routes for streets and stops, with the trade-offs between cost, finishing time, fairness and fleet size."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

# Loaded on first use, so that the command answers --help without importing NumPy.
_EXPORTS = {
    "assessing": ["assess"],
    "checking": ["check"],
    "errors": ["InfeasibleError", "InputError", "RoutingError"],
    "export.patrols": ["draw_patrol"],
    "export.plans": ["export_plan"],
    "export.plots": ["plot_fronts"],
    "export.report": ["write_report"],
    "formats": ["from_graph", "read", "write"],
    "front": ["Front"],
    "generators": ["generate_patrol", "generate_streets", "generate_town", "generate_week"],
    "indicators": ["compare"],
    "installation": ["get_include", "sample"],
    "model.atlas": ["Atlas", "Street"],
    "model.builder": ["ProblemBuilder", "from_links", "from_table"],
    "model.calendar": ["Calendar", "Schedule"],
    "model.network": ["BANNED", "DistanceTable", "Link", "Manoeuvre", "Network", "Turn"],
    "model.patrol": ["Patrol"],
    "model.plan": ["Assessment", "Plan", "Route", "Stop"],
    "model.problem": ["Depot", "Problem", "Task"],
    "reopening": ["problem_of"],
    "roads": ["Step"],
    "scoring": ["walks"],
    "search.supervisor": ["Progress"],
    "solving": ["Interrupted", "solve"],
}

if TYPE_CHECKING:
    from routingmo.assessing import assess as assess
    from routingmo.checking import check as check
    from routingmo.errors import InfeasibleError as InfeasibleError
    from routingmo.errors import InputError as InputError
    from routingmo.errors import RoutingError as RoutingError
    from routingmo.export.patrols import draw_patrol as draw_patrol
    from routingmo.export.plans import export_plan as export_plan
    from routingmo.export.plots import plot_fronts as plot_fronts
    from routingmo.export.report import write_report as write_report
    from routingmo.formats import from_graph as from_graph
    from routingmo.formats import read as read
    from routingmo.formats import write as write
    from routingmo.front import Front as Front
    from routingmo.generators import generate_patrol as generate_patrol
    from routingmo.generators import generate_streets as generate_streets
    from routingmo.generators import generate_town as generate_town
    from routingmo.generators import generate_week as generate_week
    from routingmo.indicators import compare as compare
    from routingmo.installation import get_include as get_include
    from routingmo.installation import sample as sample
    from routingmo.model.atlas import Atlas as Atlas
    from routingmo.model.atlas import Street as Street
    from routingmo.model.builder import ProblemBuilder as ProblemBuilder
    from routingmo.model.builder import from_links as from_links
    from routingmo.model.builder import from_table as from_table
    from routingmo.model.calendar import Calendar as Calendar
    from routingmo.model.calendar import Schedule as Schedule
    from routingmo.model.network import BANNED as BANNED
    from routingmo.model.network import DistanceTable as DistanceTable
    from routingmo.model.network import Link as Link
    from routingmo.model.network import Manoeuvre as Manoeuvre
    from routingmo.model.network import Network as Network
    from routingmo.model.network import Turn as Turn
    from routingmo.model.patrol import Patrol as Patrol
    from routingmo.model.plan import Assessment as Assessment
    from routingmo.model.plan import Plan as Plan
    from routingmo.model.plan import Route as Route
    from routingmo.model.plan import Stop as Stop
    from routingmo.model.problem import Depot as Depot
    from routingmo.model.problem import Problem as Problem
    from routingmo.model.problem import Task as Task
    from routingmo.reopening import problem_of as problem_of
    from routingmo.roads import Step as Step
    from routingmo.scoring import walks as walks
    from routingmo.search.supervisor import Progress as Progress
    from routingmo.solving import Interrupted as Interrupted
    from routingmo.solving import solve as solve
else:
    __all__ = sorted(name for names in _EXPORTS.values() for name in names)

    def __getattr__(name: str) -> object:
        for module, names in _EXPORTS.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
