"""File formats: one module each, all behind read()."""
