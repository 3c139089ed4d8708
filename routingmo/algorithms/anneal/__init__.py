"""The default search: simulated annealing under epsilon-constraints."""
