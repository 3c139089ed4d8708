"""Shortest paths and near neighbours."""
