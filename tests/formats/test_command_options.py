import click
from click.testing import CliRunner

from flowmodels.cli.intake import load, reading_options


@click.command()
@click.argument("file")
@reading_options
@click.option("--label", default="")
def show(file, reading, label):
    click.echo(f"{label}{load(file, reading).capacity}")


def test_options_reach_the_reader_and_warnings_go_to_standard_error_once():
    options = ["--columns", "from=A,to=B", "--columns", "capacity=C", "--decimal", "comma", "--undirected"]
    result = CliRunner().invoke(
        show, ["-", "--label", "=", *options], input="A;B;C;\x1b[2Jnote\ns;t;1,500;x\n"
    )
    assert result.stdout == "=[3/2, 3/2]\n"
    assert result.stderr.count("is not used") == 1 and "\x1b" not in result.stderr
