"""Files in and out: instances, plans, results and reports."""

from evrp_exact.formats.atomic import require_writable, write_atomically
from evrp_exact.formats.documents import to_document, write
from evrp_exact.formats.instances.instance_file import read
from evrp_exact.formats.plans.plan_file import read_solution
from evrp_exact.formats.result_json import read_result
