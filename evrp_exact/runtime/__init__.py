"""What every method shares while it runs: its limits and its findings."""
