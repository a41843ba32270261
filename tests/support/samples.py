"""Small files of our own in every format that the package reads."""

from pathlib import Path

from evrp_exact.formats import read, read_solution

SAMPLES = Path(__file__).parents[1] / "formats" / "samples"
TABLE_VEHICLE = {
    "capacity": 35,
    "battery": 65.25,
    "consumption": 1.2,
    "time_per_energy": 0.5,
    "speed": 2,
}
INSTANCE_SAMPLES = (
    "schneider.txt",
    "solomon.txt",
    "bolduc.txt",
    "cvrplib.vrp",
    "wcci.evrp",
    "table.csv",
    "vrprep.xml",
    "vrprep-links.xml",
    "extensions-format-1.json",
    "instance-format-1.json",
)
PLAN_SAMPLES = {
    "plan-lines.txt": "schneider.txt",
    "plan-desaulniers.txt": "schneider.txt",
    "plan-table.tsv": "schneider.txt",
    "plan-nodes.json": "schneider.txt",
    "plan-cvrplib.txt": "solomon.txt",
    "plan-figures.txt": "solomon.txt",
    "plan-vrprep.xml": "vrprep.xml",
    "plan-sintef.txt": "rules-li-lim.txt",
    "result-format-1.json": "instance-format-1.json",
}


def sample_text(name, old="", new=""):
    """The sample, with the first `old` replaced by `new`."""
    text = (SAMPLES / name).read_text(encoding="utf-8")
    assert old in text
    return text.replace(old, new, 1)


def read_like(name, path=None, **options):
    """Reads a file, by default the sample itself, in the way that the sample is read."""
    path = path or SAMPLES / name
    if name in PLAN_SAMPLES:
        return read_solution(path, read(SAMPLES / PLAN_SAMPLES[name]), **options)
    return read(path, **(TABLE_VEHICLE if name == "table.csv" else {}) | options)
