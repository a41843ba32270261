"""The EVRPTW files of Schneider, Stenger and Goeke (2014)."""

import re

from evrp_exact.formats.lines import located, numbered_lines, parse_number
from evrp_exact.problem import Battery, Customer, Depot, Instance, Station, Travel, VehicleType


def parse(text: str, name: str) -> Instance:
    lines = numbered_lines(text)[1:]
    values = {}
    for line in lines:
        if match := re.fullmatch(r"(\w) .*/(.*)/", line.text):
            values[match[1]] = parse_number(match[2], match[1])
    customers, stations = [], []
    for line in lines[: -len(values)]:
        with located(line.place):
            id_, kind, *words = line.text.split()
            x, y, demand, ready, due, service = (parse_number(word, "value") for word in words)
            if kind == "d":
                depot = Depot(id_, x, y, window=(ready, due))
            elif kind == "f":
                stations.append(Station(id_, x, y, time_per_energy=values["g"]))
            else:
                customers.append(
                    Customer(id_, x, y, demand=demand, service=service, window=(ready, due))
                )
    vehicle = VehicleType("ev", capacity=values["C"], battery=Battery(values["Q"], values["r"]))
    return Instance(
        name=name,
        depot=depot,
        customers=tuple(customers),
        stations=tuple(stations),
        vehicle_types=(vehicle,),
        travel=Travel(speed=values["v"]),
        objective="vehicles-distance",
    )
