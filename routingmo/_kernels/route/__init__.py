"""Routes: their values, their two representations and the moves on them."""
