"""`evrp-exact examples`"""

import click

import evrp_exact as ee
from evrp_exact.cli import options
from evrp_exact.cli.output import Output
from evrp_exact.reporting.page import Row, Table
from evrp_exact.reporting.verdicts import describe_instance


@click.command(cls=options.Command)
@options.json_option
def examples(shown: options.Keywords) -> None:
    """List the bundled example instances.

    Any command takes one of these names as its INSTANCE. To get a copy that you can edit:

    evrp-exact export village my-instance.json
    """
    output = Output(**shown)
    paths = {name: ee.instances.example_path(name) for name in ee.instances.example_names()}
    contents = {name: describe_instance(ee.read(path)) for name, path in paths.items()}
    if output.as_json:
        output.print_json(
            [{"name": name, "contents": contents[name], "path": str(paths[name])} for name in paths]
        )
        return
    from evrp_exact.reporting.terminal import open_console, print_table

    columns = ("Name", "Contents")
    table = Table("Examples", columns, [[Row(cells) for cells in contents.items()]], columns)
    print_table(table, open_console(output.stdout))
