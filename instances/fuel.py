"""What a diesel truck pays for fuel on a level road, by the emission model in Koç (2015)."""

from typing import NamedTuple

FUEL_PRICE = 1.4  # pounds a litre
FUEL_ENERGY = 44 * 737  # kJ a litre
EFFICIENCY = 0.45 * 0.45  # of the engine and of the drive train
ROLLING_FORCE = 9.81 * 0.01  # N a kg
AIR_DENSITY = 1.2041  # kg/m³

# A newton over a kilometre is a kilojoule.
_COST_OF_FORCE = FUEL_PRICE / FUEL_ENERGY / EFFICIENCY
LOAD_COST = _COST_OF_FORCE * ROLLING_FORCE
"""For a kg over a km, whatever the truck and its speed."""


class Truck(NamedTuple):
    id: str
    payload: float  # kg
    fixed_cost: float  # pounds a day
    curb_weight: float  # kg
    engine_friction: float  # kJ a revolution and litre
    engine_speed: float  # revolutions a second
    displacement: float  # litres
    drag_coefficient: float
    frontal_area: float  # m²

    def cost_per_km(self, speed: float, load: float = 0.0) -> float:
        """At this speed in km/h."""
        idling = self.engine_friction * self.engine_speed * self.displacement * 3600 / speed
        drag = 0.5 * AIR_DENSITY * self.drag_coefficient * self.frontal_area * (speed / 3.6) ** 2
        weight = self.curb_weight + load
        return FUEL_PRICE / FUEL_ENERGY * idling + _COST_OF_FORCE * drag + LOAD_COST * weight
