"""Cuts and q-routes, for the lower bounds."""
