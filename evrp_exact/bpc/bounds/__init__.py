"""Bounds that need no column generation."""
