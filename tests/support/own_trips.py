"""Whether customers can be served one to a vehicle, by the oracle's rules, at any size."""

from functools import cache

from support.oracle_routes import Rules


def unservable_orders(instance):
    """The (scenario, customer) pairs that the first vehicle type cannot serve on their own."""
    vehicle = instance.vehicle_types[0]
    weighed = vehicle.battery and vehicle.battery.load_consumption

    @cache
    def setting_out(customers):
        rules = Rules(instance, vehicle, instance.depot, customers)
        return rules, rules.via_stations(instance.depot.id, rules.loaded(rules.start()))

    def has_trip(customer):
        rules, departures = setting_out((customer,) if weighed else ())
        served = list(rules.serve(departures, customer))
        return any(rules.return_home((customer.id, state) for state in served)) or any(
            rules.return_home(rules.via_stations(customer.id, served))
        )

    return [
        (day.scenario, customer.id)
        for day in instance.days
        for customer in day.customers
        if not has_trip(customer)
    ]
