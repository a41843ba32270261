"""The master problem: its formulation, rows and columns, and the restricted LP."""
