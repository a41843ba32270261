"""Goods that go from one customer to another."""

from dataclasses import dataclass

from evrp_exact.problem._checks import Fields


@dataclass(frozen=True)
class Shipment:
    """One vehicle serves both customers, the `pickup` first, and carries `amount` in between."""

    pickup: str
    delivery: str
    amount: float

    def __post_init__(self) -> None:
        fields = Fields(self, f"shipment from {self.pickup!r} to {self.delivery!r}")
        fields.text("pickup")
        fields.text("delivery")
        fields.number("amount")
        if self.pickup == self.delivery:
            fields.fail("pickup and delivery must be two customers")

    @property
    def ends(self) -> tuple[str, str]:
        return self.pickup, self.delivery
