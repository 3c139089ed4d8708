"""What every algorithm runs on: the compiled problem, the budget and the islands."""
