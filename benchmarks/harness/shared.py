"""The public instances and reference tables, read where they lie."""

import csv
import re
from dataclasses import dataclass, replace
from pathlib import Path

from evrp_exact.formats import read
from evrp_exact.problem import Instance, Recharge
from harness.reference import Reference

CHECKOUT = Path(__file__).resolve().parents[2]
RECHARGES: tuple[Recharge, ...] = ("full", "partial")


@dataclass(frozen=True)
class Shared:
    folder: Path

    def rows(self, table: str) -> list[dict[str, str]]:
        with (self.folder / table).open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    def schneider(self, name: str) -> Path:
        return self.folder / f"benchmarks/evrptw-schneider/{name}.txt"

    def small_optima(self, *, any_fleet: bool = False) -> dict[tuple[str, str], Reference]:
        """By instance and recharge policy."""
        return {
            (row["instance"], row["recharge"]): (
                Reference.printed("optimum", row["distance_any_fleet"])
                if any_fleet
                else Reference.printed("optimum", row["distance"], row["vehicles"])
            )
            for row in self.rows("reference/evrptw-small-optima.csv")
        }

    def best_known(self, recharge: Recharge) -> dict[str, Reference]:
        """The best plans of the 56 large Schneider instances, in the order of their names."""
        rows = self.rows("reference/evrptw-large-best-known.csv")
        return {
            row["instance"]: Reference.printed(
                "plan" if row["routes_replayed"] == "true" else "published",
                row["distance"],
                row["vehicles"],
            )
            for row in sorted(rows, key=lambda row: row["instance"])
            if row["recharge"] == recharge
        }

    def location_optima(self) -> list[tuple[str, dict[str, object], Reference]]:
        """Each small ELRP instance, the options that make it of its file, and its optimum."""
        return [
            (
                row["instance"],
                {"locate": True, **{cost: row[cost] for cost in ("station_cost", "vehicle_cost")}},
                Reference.printed("optimum", row["cost"]),
            )
            for row in self.rows("reference/elrp-small-optima.csv")
        ]

    def subsets(self, recharge: Recharge) -> dict[str, tuple[Instance, Reference | None]]:
        """The 25- and 50-customer instances of Desaulniers et al. (2016), under `distance`.

        Their values bound ours, as their arcs are rounded up, except where they moved a customer.
        """
        variant = "MF" if recharge == "full" else "MP"
        values = {
            row["instance"]: Reference.printed("plan", row["cost"])
            for row in self.rows("benchmarks/evrptw-desaulniers/values.csv")
            if row["variant"] == variant and re.match("c101|c102|rc102|rc201", row["instance"])
        }
        subsets = {}
        for row in self.rows("benchmarks/evrptw-desaulniers/customer-subsets.csv"):
            name, wanted = row["instance"], row["customers"].split()
            file = self.schneider(name.rpartition("_")[0])
            whole = read(file, recharge=recharge, objective="distance")
            customers = tuple(customer for customer in whole.customers if customer.id in wanted)
            subsets[name] = replace(whole, name=name, customers=customers), values.get(name)
        return subsets

    def classic(self, name: str) -> Path:
        """A CVRPLIB file, or a Solomon file with 100 customers."""
        inner = f"cvrp/{name[0]}/{name}.vrp" if "-" in name else f"solomon/100/{name}.txt"
        return self.folder / "benchmarks" / inner

    def classic_value(self, name: str) -> float:
        """The cost in the solution file beside such an instance. It is exact, not rounded."""
        text = self.classic(name).with_suffix(".opt" if "-" in name else ".sol").read_text()
        return float(re.findall(r"(?i)cost\s+([0-9.]+)", text)[0])


BESIDE_CHECKOUT = Shared(CHECKOUT.parent / "shared")
