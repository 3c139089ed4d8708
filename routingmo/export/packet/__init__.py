"""The packet: a page for the manager, and for each crew its route as maps beside directions."""
