"""Vehicle types and vehicles for the routes that name none."""
