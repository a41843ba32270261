"""The command `evrp-exact`. It starts quickly, because `evrp_exact` loads a name on first use."""

from evrp_exact.cli.process import main

__all__ = ["main"]
