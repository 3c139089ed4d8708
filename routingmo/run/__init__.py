"""What one call of solve() is made of."""
