"""The graphs that the formulations stand on: one layer for each vehicle class."""
