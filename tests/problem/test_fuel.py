import pytest

import evrp_exact as ee


def test_costs_follow_the_emission_model_in_any_units():
    truck = ee.Truck(
        4000,
        engine_friction=0.25,
        engine_speed=36,
        displacement=4.5,
        drag_coefficient=0.6,
        frontal_area=7,
        rolling_resistance=0.012,
        engine_efficiency=0.45,
        drive_train_efficiency=0.5,
    )
    metres, speed, load = 12_000, 20, 1500
    force = (4000 + load) * 9.81 * 0.012 + 0.5 * 1.2041 * 0.6 * 7 * speed**2
    kilojoules = 0.25 * 36 * 4.5 * metres / speed + force * metres / 1000 / (0.45 * 0.5)
    for length, time in ((1, 1), (1000, 60), (1609.344, 3600)):
        kind = ee.VehicleType(**ee.fuel_costs(truck, ee.Fuel(2), metres=length, seconds=time))
        distance, duration = metres / length, metres / speed / time
        rate = kind.distance_cost + kind.load_cost * load
        rate += kind.drag_cost * (distance / duration) ** 2
        cost = distance * rate + kind.driving_cost * duration
        assert cost == pytest.approx(2 * kilojoules / (44 * 737))
        assert kind.fuel == ee.Fuel(2)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ee.Fuel(0), "price must be above 0"),
        (lambda: ee.Fuel(1, -1), "co2_per_litre"),
        (lambda: ee.Truck(-1), "curb_weight"),
        (lambda: ee.Truck(engine_efficiency=90), "engine_efficiency must be .* at most 1"),
        (lambda: ee.fuel_costs(ee.Truck(), 1.4), "takes a Truck and a Fuel"),
        (lambda: ee.fuel_costs(ee.Truck(), seconds=0), "above 0"),
        (lambda: ee.VehicleType(fuel="diesel"), "fuel"),
    ],
)
def test_bad_figures(make, message):
    with pytest.raises(ee.InputError, match=message):
        make()
