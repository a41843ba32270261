"""What the benchmark scripts share: options, runs, references and tables."""

from harness.bench import Bench, main
from harness.figures import gaps, geometric_mean, memory, proofs, times
from harness.reference import Reference
from harness.runs import Case, Run
from harness.shared import RECHARGES

__all__ = [
    "RECHARGES",
    "Bench",
    "Case",
    "Reference",
    "Run",
    "gaps",
    "geometric_mean",
    "main",
    "memory",
    "proofs",
    "times",
]
