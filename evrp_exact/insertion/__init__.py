"""The best stations for the routes of a given plan, in their order of customers."""
