"""The times and charges of one vehicle on one route."""
