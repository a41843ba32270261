"""The search for a proof: runs of a MILP solver, and what is accepted from them."""
