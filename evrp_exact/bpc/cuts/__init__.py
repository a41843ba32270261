"""The separators of cutting planes."""
