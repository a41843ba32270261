"""The command `evrp-exact`: one file a command, each loaded only when it is needed."""

from evrp_exact.cli.process import main

__all__ = ["main"]
