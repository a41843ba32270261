"""Makes Hypothesis draw the same examples in every run."""

from hypothesis import settings
from hypothesis.internal.conjecture import providers

settings.register_profile("repeatable", derandomize=True, database=None, deadline=None)
settings.load_profile("repeatable")
# It would also draw literals from our loaded modules, which depend on the tests that ran before.
providers._get_local_constants = lambda: providers._local_constants
