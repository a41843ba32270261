"""`evrp-exact examples`"""

import click

from evrp_exact.cli import options
from evrp_exact.cli.output import Output


@click.command(cls=options.Command)
@options.json_option
def examples(as_json: bool) -> None:
    """List the bundled example instances.

    Any command takes one of these names as its INSTANCE. To get a copy that you can edit:

    evrp-exact export village my-instance.json
    """
    from evrp_exact.formats import read
    from evrp_exact.instances import example_names, example_path
    from evrp_exact.reporting.page import Row, Table
    from evrp_exact.reporting.terminal import open_console, print_table
    from evrp_exact.reporting.verdicts import describe_instance

    output = Output()
    paths = {name: example_path(name) for name in example_names()}
    contents = {name: describe_instance(read(path)) for name, path in paths.items()}
    if as_json:
        output.print_json(
            [{"name": name, "contents": contents[name], "path": str(paths[name])} for name in paths]
        )
        return
    columns = ("Name", "Contents")
    table = Table("Examples", columns, [[Row(cells) for cells in contents.items()]], columns)
    print_table(table, open_console(output.stdout))
