"""Stops without roads: lists and matrices."""
