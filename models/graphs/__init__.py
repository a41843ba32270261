"""The graphs that the formulations stand on: one layer for each day and vehicle type."""
