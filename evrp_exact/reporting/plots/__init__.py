"""Pictures of plans and searches. Each is a matplotlib figure that pyplot knows nothing of."""

from evrp_exact.reporting.plots.charge import plot_charge
from evrp_exact.reporting.plots.files import save_figure
from evrp_exact.reporting.plots.progress import plot_progress
from evrp_exact.reporting.plots.routes import plot_routes

__all__ = ["plot_charge", "plot_progress", "plot_routes", "save_figure"]
