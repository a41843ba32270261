"""Branch-price-and-cut."""
