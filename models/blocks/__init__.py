"""The building blocks of the formulations. Each adds its variables and rows to a Pyomo block."""
