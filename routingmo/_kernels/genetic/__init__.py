"""The operators and local searches of the papers' genetic algorithms."""
