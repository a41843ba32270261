"""The readers of plans, as this and other programs write them."""
