"""Problems and maps from a seed."""

from routingmo.generators.problems import generate_patrol, generate_streets, generate_week
from routingmo.generators.town import generate_town

__all__ = ["generate_patrol", "generate_streets", "generate_town", "generate_week"]
