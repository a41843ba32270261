"""The readers of instances, one for each format."""
