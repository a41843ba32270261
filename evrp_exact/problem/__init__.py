"""The vocabulary: instances, plans and results."""

from evrp_exact.problem.consistency import Consistency
from evrp_exact.problem.errors import Error, InputError, UnsupportedError
from evrp_exact.problem.fleet import Battery, VehicleType
from evrp_exact.problem.fuel import Fuel, Truck, fuel_costs
from evrp_exact.problem.instance import Day, Instance, Leg, Objective, Place, Recharge
from evrp_exact.problem.places import Charger, Customer, Depot, Station, Window
from evrp_exact.problem.report import Report, Violation
from evrp_exact.problem.result import (
    Convention,
    EnergyModel,
    Interrupted,
    Method,
    Progress,
    Result,
    Statistics,
    Status,
    StopReason,
)
from evrp_exact.problem.scenario import Order, Scenario
from evrp_exact.problem.shipment import Shipment
from evrp_exact.problem.solution import ClaimedCost, Outsourced, Route, Solution, Visit
from evrp_exact.problem.tolerance import TOLERANCE
from evrp_exact.problem.travel import Alternative, Period, Road, Rounding, Travel
