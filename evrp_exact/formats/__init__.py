"""Files in and out: instances, plans, results and reports."""

from evrp_exact.formats.instance_file import read

__all__ = ["read"]
