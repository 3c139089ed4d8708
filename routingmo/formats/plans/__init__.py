"""Files that hold fronts, plans and routes."""
