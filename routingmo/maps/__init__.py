"""From street data, whatever its format, to a problem."""
