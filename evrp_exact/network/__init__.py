"""An instance as arrays and graphs, for the solvers."""
