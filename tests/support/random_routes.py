"""Random lists of stops, feasible or not, for comparing two ways to price a route."""


def random_route(instance, rng, most_customers=3):
    """A vehicle type, a depot that it may use, and customers and stations in order."""
    vehicle = rng.choice(instance.vehicle_types)
    depot = rng.choice([d for d in instance.all_depots if vehicle.may_use(d.id)])
    size = rng.randint(1, min(most_customers, len(instance.customers)))
    stops = rng.sample(instance.customers, size)
    if rng.random() < 0.8:
        stops.sort(key=lambda customer: customer.window[1] if customer.window else 0)
    if instance.shipments and rng.random() < 0.85:
        stops = _with_whole_shipments(instance, stops, rng)
    stations = [s for s in instance.stations if vehicle.battery or s.reloads]
    for station in rng.choices(stations, k=rng.randint(0, 3)) if stations else ():
        index = rng.randint(0, len(stops))
        # Stops in a row at one station would be one visit.
        if station not in stops[max(0, index - 1) : index + 1]:
            stops.insert(index, station)
    return vehicle, depot, stops


def _with_whole_shipments(instance, stops, rng):
    """Each delivery comes somewhere after its pickup."""
    stops = list(stops)
    for shipment in instance.shipments:
        pickup, delivery = (instance.places[end] for end in shipment.ends)
        indices = [index for index, stop in enumerate(stops) if stop in (pickup, delivery)]
        if len(indices) == 1:
            indices.append(rng.randint(indices[0] + 1, len(stops)))
            stops.insert(indices[1], delivery)
        if indices:
            stops[indices[0]], stops[indices[1]] = pickup, delivery
    return stops
