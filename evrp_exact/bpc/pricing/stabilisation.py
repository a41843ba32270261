"""Two ways to keep the duals of a degenerate master from swinging: smoothing, and a box."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from evrp_exact.bpc.master.restricted_master import RestrictedMaster
from evrp_exact.bpc.master.rows import Row
from evrp_exact.network.arrays import Floats

_WILD = 0.25
_FIRST_SLACK, _MIN_SLACK = 0.5, 0.005
_SHRINKING = 1.15
_WIDTH = 0.05  # of the mean price, within which a dual moves freely


class Centre(NamedTuple):
    """The stability centre: the duals and the value of the master when it last converged.

    If generation was cut short since, they are the mean that it had reached.
    """

    duals: Mapping[Row, float] = {}
    value: float = 0.0
    slack: float | None = None  # of the box, if generation was cut short


class Smoothing:
    """Pricing sees a running mean of the LP's duals (Neame 1999), which keeps their signs."""

    def __init__(self, weight: float, centre: Mapping[Row, float], rows: Sequence[Row]) -> None:
        self.weight = weight
        self.mean = np.array([centre.get(row, 0.0) for row in rows]) if centre else None

    def duals(self, latest: Floats, *, is_far: bool) -> Floats:
        """Returns `latest` itself where there is no smoothing."""
        if self.mean is None or self.weight == 0 or not (is_far or self.is_wild(latest)):
            self.mean = latest
        else:
            self.mean = self.weight * self.mean + (1 - self.weight) * latest
        return self.mean

    def is_wild(self, latest: Floats) -> bool:
        """Whether these duals are far from the mean, as those of a degenerate LP are."""
        if self.mean is None:
            return True
        return bool(np.abs(latest - self.mean).sum() > _WILD * np.abs(self.mean).sum())

    def add_rows(self, count: int) -> None:
        if count and self.mean is not None:
            self.mean = np.append(self.mean, np.zeros(count))

    def after_misprice(self) -> None:
        self.weight = self.weight - 0.2 if self.weight > 0.45 else 0.0


class Box:
    """Box stabilisation (du Merle et al. 1999), for masters with long routes.

    Each order may be served up to `slack` more or less, at about an estimated price, so its dual
    stays near that price. Meanwhile the master is a relaxation whose solution is no plan.
    """

    def __init__(self, master: RestrictedMaster) -> None:
        self._master, self.slack = master, 0.0

    @property
    def is_active(self) -> bool:
        return self.slack > 0

    def place(self, duals: Floats | None, slack: float = _FIRST_SLACK) -> None:
        """Centres it on these duals, or without any on an estimate."""
        orders = self._master.formulation.network.num_orders
        prices = self._estimate() if duals is None else duals[:orders]
        self.slack = slack
        self._master.allow_slack(prices, _WIDTH * np.abs(prices).mean(), slack)

    def weaken(self, duals: Floats, times: int = 1) -> None:
        """Also moves it to these duals."""
        if self.is_active:
            slack = self.slack / _SHRINKING**times
            self.place(duals, slack if slack >= _MIN_SLACK else 0.0)

    def remove(self) -> None:
        if self.is_active:
            self.place(np.zeros(len(self._master.rows)), 0.0)

    def _estimate(self) -> Floats:
        """The orders share the LP's value by the lengths of the arcs at their customers."""
        formulation, lp = self._master.formulation, self._master.solve()
        network, size, lengths = formulation.network, formulation.num_customer_nodes, []
        for orders, classes in zip(network.days, formulation.classes_by_day, strict=True):
            driven = np.zeros((size, size))
            for k in classes:
                distance = np.nan_to_num(network.classes[k].distance[:size, :size], posinf=0)
                driven += distance * lp.flow([k], size)
            lengths.append((driven.sum(axis=0) + driven.sum(axis=1))[orders.customers])
        shares = np.concatenate(lengths)
        return np.asarray(shares * lp.objective / (shares.sum() or 1))
