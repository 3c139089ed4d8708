"""Dominance: sorting and the archive."""
