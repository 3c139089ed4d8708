"""OpenStreetMap, in each of its encodings."""
