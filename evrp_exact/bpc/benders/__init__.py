"""Logic-based Benders decomposition over the fleet and the stations, in which days separate."""
