"""Proved reasons why an instance has no plan."""
