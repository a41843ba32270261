"""Cuts on the order of customers, found at the root and kept for the whole search.

Each says that routes enter a set S of customers at least r(S) times.
"""
