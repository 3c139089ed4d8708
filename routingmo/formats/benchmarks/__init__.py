"""The benchmark files of the literature."""
