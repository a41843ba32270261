"""The parts of the master beside the routes, each with its variables, rows and branching."""
