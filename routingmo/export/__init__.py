"""Fronts and plans in forms for people and other programs."""
