"""Patrols, the one separate model, from its file to its picture."""
