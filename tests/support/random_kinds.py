"""A seeded instance of any kind."""

from support import random_curves
from support.random_shipments import SHIPMENT_KINDS, ShipmentDraw
from support.random_speeds import SPEED_KINDS, STEADY_KINDS, SpeedDraw

__all__ = ["SHIPMENT_KINDS", "SPEED_KINDS", "STEADY_KINDS", "random_instance"]


def random_instance(seed, kind, customers=None):
    """As in random_curves.py, for its kinds and those with shipments or speeds."""
    if kind in SHIPMENT_KINDS:
        return ShipmentDraw(seed, kind, customers).instance()
    if kind in SPEED_KINDS:
        return SpeedDraw(seed, kind, customers).instance()
    return random_curves.random_instance(seed, kind, customers)
