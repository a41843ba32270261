"""Branch-and-price under consistency, where a column is all that one vehicle does on all days."""
