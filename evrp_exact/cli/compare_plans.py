"""`evrp-exact compare-plans`"""

import click

from evrp_exact.cli import options
from evrp_exact.cli.output import Output
from evrp_exact.cli.search import shown_progress, time_left


@click.command("compare-plans", cls=options.Command)
@options.instance_argument
@options.json_option
@options.quiet_option
@options.limit_options()
@options.reading_options
def compare_plans(
    source: str, as_json: bool, quiet: bool, limits: options.Limits, reading: options.Reading
) -> None:
    """Compare robust and simpler choices of stations.

    INSTANCE needs scenarios and candidate stations, as the example "week" has. Stations are chosen
    for all scenarios at once, for each one alone, for the mean and for the worst case. Each choice
    then has to serve every scenario. Exit status: 0 with a robust plan, 1 without, 2 for bad input.
    """
    from evrp_exact import study
    from evrp_exact.formats import read
    from evrp_exact.reporting.comparison import comparison_document, comparison_page

    output = Output(quiet=quiet)
    instance = read(source, **reading)
    with shown_progress(output) as show:
        try:
            comparison = study.compare_plans(instance, progress=show, **time_left(limits))
        except study.ComparisonInterrupted as interruption:
            comparison = interruption.comparison
    if as_json:
        output.print_json(comparison_document(comparison, instance))
    else:
        from evrp_exact.reporting.terminal import print_page

        print_page(comparison_page(comparison, instance), output.stdout)
    click.get_current_context().exit(1 if comparison.robust.solution is None else 0)
