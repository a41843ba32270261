"""The building blocks of the formulations. formulation.py lists them in order."""
