"""The problem in whole numbers, and proofs that it has no plan."""
