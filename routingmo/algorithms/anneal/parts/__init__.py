"""The default search for large problems: all islands anneal one plan, each a part of it at a time."""
