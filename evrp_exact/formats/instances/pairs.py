"""Makes shipments of rows that each name their partner."""

from collections.abc import Sequence
from typing import NamedTuple

from evrp_exact.formats.text.figure_rows import whole
from evrp_exact.formats.text.lines import located
from evrp_exact.problem import InputError, Shipment


class End(NamedTuple):
    """`load` is what comes on board, so it is negative at a delivery. `place` is its line."""

    id: str
    is_pickup: bool
    partner: str
    load: float
    place: str

    @property
    def role(self) -> str:
        return "pickup" if self.is_pickup else "delivery"


def numbered_end(node: str, load: float, partners: Sequence[float], place: str) -> End:
    """`partners` are the numbers of its pickup and its delivery, of which one is 0."""
    pickup, delivery = partners
    if bool(pickup) == bool(delivery):
        raise InputError(
            f"node {node} must name either its pickup or its delivery, "
            f"but has {pickup:g} and {delivery:g}"
        )
    partner = whole(pickup or delivery, "the partner's number")
    return End(node, bool(delivery), str(partner), load, place)


def require_unpaired(depot: str, partners: Sequence[float]) -> None:
    if any(partners):
        raise InputError(f"depot {depot!r} cannot have a pickup or a delivery")


def shipments_of(ends: Sequence[End]) -> tuple[Shipment, ...]:
    by_id = {end.id: end for end in ends}
    shipments = []
    for end in ends:
        with located(end.place):
            _check(end, by_id.get(end.partner))
            if end.is_pickup:
                shipments.append(Shipment(end.id, end.partner, end.load))
    return tuple(shipments)


def _check(end: End, partner: End | None) -> None:
    label, other = f"{end.role} {end.id!r}", "delivery" if end.is_pickup else "pickup"
    if partner is None or partner.is_pickup == end.is_pickup:
        cut = "; is the file cut short?" * (partner is None)
        raise InputError(f"{label} names {end.partner!r}, which is not a {other}{cut}")
    if partner.partner != end.id:
        raise InputError(f"{label} names {partner.id!r}, but that names {partner.partner!r}")
    if end.load != -partner.load or (end.is_pickup and end.load < 0):
        raise InputError(
            f"{label} has the demand {end.load:g} and its {other} {partner.load:g}; "
            "a pickup must have the amount, and its delivery minus that"
        )
