"""The branch-and-bound tree, and the stages of the objective that each have one."""
