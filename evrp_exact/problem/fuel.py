"""What a diesel truck burns on a level road, by the emission model of pollution-routing."""

from dataclasses import KW_ONLY, dataclass
from typing import TypedDict

from evrp_exact.problem._checks import Fields, checked_number
from evrp_exact.problem.errors import InputError

_FUEL_ENERGY = 44e3 * 737  # J a litre
_GRAVITY = 9.81  # m/s²
_AIR_DENSITY = 1.2041  # kg/m³


@dataclass(frozen=True)
class Fuel:
    """The `price` of a litre, and the kg of CO2 that it gives off."""

    price: float
    co2_per_litre: float = 2.32

    def __post_init__(self) -> None:
        fields = Fields(self, "fuel")
        fields.number("price")
        fields.number("co2_per_litre")
        if self.price == 0:
            fields.fail("price must be above 0")


DIESEL = Fuel(price=1.4)  # pounds, as in the pollution-routing papers


@dataclass(frozen=True)
class Truck:
    """A vehicle's physical figures. The defaults are those of Demir, Bektaş and Laporte (2012).

    `curb_weight` is in kg, `engine_friction` in kJ a revolution and litre, `engine_speed` in
    revolutions a second, `displacement` in litres and `frontal_area` in m².
    """

    curb_weight: float = 6350.0
    _: KW_ONLY
    engine_friction: float = 0.2
    engine_speed: float = 33.0
    displacement: float = 5.0
    drag_coefficient: float = 0.7
    frontal_area: float = 3.912
    rolling_resistance: float = 0.01
    engine_efficiency: float = 0.9
    drive_train_efficiency: float = 0.4

    def __post_init__(self) -> None:
        fields = Fields(self, "truck")
        for name in vars(self):
            fields.number(name)
            if name.endswith("_efficiency") and not 0 < getattr(self, name) <= 1:
                fields.fail(f"{name} must be above 0 and at most 1, not {getattr(self, name):g}")

    @property
    def rolling_force(self) -> float:
        """In newtons for each kg."""
        return _GRAVITY * self.rolling_resistance

    @property
    def drag_force(self) -> float:
        """In newtons at 1 m/s. It grows with the square of the speed."""
        return 0.5 * _AIR_DENSITY * self.drag_coefficient * self.frontal_area


class FuelCosts(TypedDict):
    distance_cost: float
    load_cost: float
    drag_cost: float
    driving_cost: float
    fuel: Fuel


def fuel_costs(
    truck: Truck, fuel: Fuel = DIESEL, *, metres: float = 1.0, seconds: float = 1.0
) -> FuelCosts:
    """The fields of a `VehicleType` that pays for this truck's fuel, with loads in kg.

    The instance's units of distance and time have so many `metres` and `seconds`.
    """
    if not (isinstance(truck, Truck) and isinstance(fuel, Fuel)):
        raise InputError("fuel_costs takes a Truck and a Fuel")
    if 0 in (checked_number(metres, "metres"), checked_number(seconds, "seconds")):
        raise InputError("metres and seconds must be above 0")
    joule = fuel.price / _FUEL_ENERGY
    newton = joule * metres / (truck.engine_efficiency * truck.drive_train_efficiency)
    friction = 1e3 * truck.engine_friction * truck.engine_speed * truck.displacement  # W
    return FuelCosts(
        distance_cost=newton * truck.rolling_force * truck.curb_weight,
        load_cost=newton * truck.rolling_force,
        drag_cost=newton * truck.drag_force * (metres / seconds) ** 2,
        driving_cost=joule * friction * seconds,
        fuel=fuel,
    )


def cost_per_distance(costs: FuelCosts, speed: float, load: float = 0.0) -> float:
    by_speed = costs["drag_cost"] * speed**2 + costs["driving_cost"] / speed
    return costs["distance_cost"] + costs["load_cost"] * load + by_speed
