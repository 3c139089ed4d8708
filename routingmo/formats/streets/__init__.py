"""Streets as rows of a table, features of a layer or edges of a graph."""
