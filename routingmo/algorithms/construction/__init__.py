"""Heuristics that build a first plan."""
