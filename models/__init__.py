"""Compact mixed-integer models in Pyomo, for every problem class.

model = build(instance)
model.no_hub = pyomo.environ.Constraint(expr=model.routing["day", "van"].visits["S1"] == 0)
result = solve_model(model)
"""

from evrp_exact.models.changed import solve_model
from evrp_exact.models.export_file import export
from evrp_exact.models.formulation import build
from evrp_exact.models.plans import read_plan

__all__ = ["build", "export", "read_plan", "solve_model"]
