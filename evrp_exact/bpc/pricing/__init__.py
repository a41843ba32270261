"""The pricing subproblems, and column generation with its stabilisation."""
