import subprocess
import sys
from contextlib import closing
from functools import partial

import psutil
import pytest

import evrp_exact as ee
from evrp_exact.runtime.child import Child
from evrp_exact.runtime.memory import MEGABYTE, default_limit
from evrp_exact.runtime.watchdog import run_watched
from support import child_work

LIMIT, MORE, UNLIMITED = 100 * MEGABYTE, 200 * MEGABYTE, 9223372036854771712
V2 = "30 23 0:26 / /cg rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate"
V1 = "36 32 0:33 {} /cg/mem rw - cgroup cgroup rw,memory\n3 2 0:3 / /cpu rw - cgroup cgroup cpu"
TREES = {
    "v2-own": ("0::/job/step", V2, {"cg/job/step/memory.max": LIMIT, "cg/job/memory.max": MORE}),
    "v2-above": ("0::/job/step", V2, {"cg/job/step/memory.max": "max", "cg/job/memory.max": LIMIT}),
    "v2-high": ("0::/a:b", V2, {"cg/a:b/memory.high": LIMIT, "cg/other/memory.max": 1}),
    "v1-above": (
        "4:memory:/slurm/job/step\n1:cpu:/other\n0::/",
        V1.format("/"),
        {
            "cg/mem/slurm/job/step/memory.limit_in_bytes": UNLIMITED,
            "cg/mem/slurm/job/memory.limit_in_bytes": LIMIT,
            "cg/mem/other/memory.limit_in_bytes": 1,
        },
    ),
    "v1-container": (
        "4:memory:/docker/abc/job",
        V1.format("/docker/abc"),
        {"cg/mem/job/memory.limit_in_bytes": LIMIT, "cg/mem/memory.limit_in_bytes": MORE},
    ),
    "v1-hidden": (
        "4:memory:/",
        V1.format("/"),
        {"cg/mem/memory.stat": f"rss 5\nhierarchical_memory_limit {LIMIT}"},
    ),
    "unreadable": ("nonsense", "more - nonsense", {"sys/fs/cgroup/memory.max": LIMIT}),
}


@pytest.mark.parametrize("name", TREES)
def test_the_default_is_a_share_of_the_tightest_control_group(name, tmp_path):
    groups, mounts, files = TREES[name]
    for path, text in {"proc/self/cgroup": groups, "proc/self/mountinfo": mounts, **files}.items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(f"{text}\n")
    assert default_limit(tmp_path) == 0.6 * LIMIT


def test_a_program_that_a_solver_starts_counts():
    def work(ledger, budget):
        with closing(Child()) as child:
            child.call(partial(child_work.hoard_in_a_program, 200), budget)

    limit = psutil.Process().memory_info().rss / MEGABYTE + 150
    result = run_watched(ee.read("village"), work, method="milp", memory_limit=limit)
    assert result.stopped_by == "memory_limit"


UNDER_ULIMIT = """
import mmap, resource, sys, threading, time
import psutil
import evrp_exact as ee
from evrp_exact.runtime.memory import default_limit
from evrp_exact.runtime.watchdog import run_watched

def reserve(ledger, budget):
    hoard = []
    while not budget.expired:
        hoard.append(mmap.mmap(-1, 4 << 20, mmap.MAP_PRIVATE))  # which is never resident
        time.sleep(0.005)

def start_a_large_thread(ledger, budget):
    threading.stack_size(1 << 30)
    threading.Thread().start()

instance, now = ee.read("village"), psutil.Process().memory_info()
which = getattr(resource, sys.argv[1])
resource.setrlimit(which, (getattr(now, sys.argv[2]) + (300 << 20), resource.getrlimit(which)[1]))
print(round((default_limit() - now.rss) / (300 << 20), 1))
for work in (reserve, start_a_large_thread):
    print(run_watched(instance, work, method="bpc").stopped_by)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="ulimit is heeded on Linux")
@pytest.mark.parametrize("limit", [("RLIMIT_AS", "vms"), ("RLIMIT_DATA", "data")], ids=["v", "d"])
def test_a_run_under_ulimit_reports(limit):
    line = [sys.executable, "-c", UNDER_ULIMIT, *limit]
    finished = subprocess.run(line, capture_output=True, text=True, timeout=120, check=False)
    assert (finished.stdout.split(), finished.stderr) == (["0.6", *2 * ["memory_limit"]], "")
