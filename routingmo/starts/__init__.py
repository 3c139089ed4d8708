"""From the routes that a user brings to routes of a problem: their tasks, order, depots, names and settings."""
