"""Exact electric vehicle routing and location-routing."""
