"""The values and faults of plans, from the user's numbers."""
