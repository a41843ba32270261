"""Vehicle types for the routes that name none."""
