"""Makes Hypothesis draw the same examples in every run, and spares the garbage collector."""

import gc

from hypothesis import settings
from hypothesis.internal.conjecture import providers

settings.register_profile("repeatable", derandomize=True, database=None, deadline=None)
settings.load_profile("repeatable")
# It would also draw literals from our loaded modules, which depend on the tests that ran before.
providers._get_local_constants = lambda: providers._local_constants


def pytest_collection():
    gc.disable()


def pytest_collection_finish():
    # Modules and test items live to the end, and every full collection would walk them again.
    gc.freeze()
    gc.enable()
