"""The genetic algorithms of the papers, and the steps that they share."""
