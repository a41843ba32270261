"""`evrp-exact compare-plans`"""

import click

import evrp_exact as ee
from evrp_exact.cli import options
from evrp_exact.cli.options import Keywords, time_left
from evrp_exact.cli.output import Output


@click.command("compare-plans", cls=options.Command)
@options.instance_argument
@options.json_option
@options.quiet_option
@options.limit_options()
@options.reading_options
def compare_plans(source: str, shown: Keywords, limits: Keywords, reading: Keywords) -> None:
    """Compare robust and simpler choices of stations.

    INSTANCE needs scenarios and candidate stations, as the example "week" has, or candidate
    depots. They are chosen for all scenarios at once, for each one alone, for the mean and for the
    worst case. Each choice then has to serve every scenario. Exit status: 0 with a robust plan,
    1 without, 2 for bad input.
    """
    from evrp_exact.reporting.comparison import comparison_document, comparison_page

    output = Output(**shown)
    instance = ee.read(source, **reading)
    with output.progress() as show:
        try:
            comparison = ee.compare_plans(instance, progress=show, **time_left(limits))
        except ee.ComparisonInterrupted as interruption:
            comparison = interruption.comparison
    if output.as_json:
        output.print_json(comparison_document(comparison, instance))
    else:
        output.print_page(comparison_page(comparison, instance))
    click.get_current_context().exit(1 if comparison.robust.solution is None else 0)
