"""Budgets, and islands on threads and in processes."""
