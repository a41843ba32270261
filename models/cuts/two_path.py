"""Two-path cuts (Kohl et al. 1999): a set that no vehicle serves in one go is entered twice."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from evrp_exact.models.cuts.fragments import Fragments
from evrp_exact.models.cuts.successions import Successions
from evrp_exact.models.polling import polling
from evrp_exact.models.program import Row
from evrp_exact.network.arrays import Floats
from evrp_exact.runtime.budget import Budget

_VIOLATED_BELOW = 1.9
_LARGEST_SET = 9
_SETS_OF_EACH_SIZE = 60
_CUTS_PER_ROUND = 30
_STATES_FOR_A_SET = 1_000
# The cut on all customers is worth more, as it can be the whole proof for a fleet of two.
_STATES_FOR_ALL = 50_000


class TwoPathCuts:
    def __init__(self, successions: Successions, fragments: Sequence[Fragments]) -> None:
        self._successions, self._fragments = successions, fragments
        self._required: list[int] = np.flatnonzero(successions.required).tolist()
        self._in_one_go: dict[frozenset[int], bool] = {}

    def violated(self, values: Floats, budget: Budget) -> list[Row]:
        flow = self._successions.flow(values)
        nodes, no_relief = np.arange(len(flow)), np.zeros(len(flow))
        return [
            self._successions.entry_cut(np.isin(nodes, list(inside)), 2, no_relief)
            for inside in islice(self._violated_sets(flow, budget), _CUTS_PER_ROUND)
        ]

    def _violated_sets(self, flow: Floats, budget: Budget) -> Iterator[frozenset[int]]:
        """Grows the sets that are entered least, until no vehicle serves one in one go."""
        required, ties = self._required, (flow + flow.T).tolist()
        entering_all = len(required) - flow[np.ix_(required, required)].sum()
        everyone = frozenset(required)
        if (
            everyone
            and entering_all < _VIOLATED_BELOW
            and self._needs_two(everyone, _STATES_FOR_ALL)
        ):
            yield everyone
        sets = {frozenset([customer]): 1.0 for customer in required}
        for _ in range(_LARGEST_SET - 1):
            larger = {
                inside | {added}: more
                for inside, entering in polling(sets.items(), budget)
                for added in required
                if added not in inside
                and (more := entering + 1 - sum(ties[added][c] for c in inside)) < _VIOLATED_BELOW
            }
            sets = {}
            for inside in polling(
                sorted(larger, key=larger.__getitem__)[:_SETS_OF_EACH_SIZE], budget
            ):
                if self._needs_two(inside, _STATES_FOR_A_SET):
                    yield inside
                else:
                    sets[inside] = larger[inside]

    def _needs_two(self, customers: frozenset[int], max_states: int) -> bool:
        if customers not in self._in_one_go:
            answers = (kind.might_serve(customers, max_states) for kind in self._fragments)
            self._in_one_go[customers] = any(answers)
        return not self._in_one_go[customers]
