"""`python -m evrp_exact` is the command `evrp-exact`."""

from evrp_exact.cli import main

if __name__ == "__main__":
    main()
