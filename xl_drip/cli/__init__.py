"""The command line. Each command imports what it needs, so that none waits for the others' libraries."""

import gc
import io
import os
import sys

import typer

from xl_drip import __version__
from xl_drip.cli import addin, designs, tables
from xl_drip.errors import DripError, plain_message

app = typer.Typer(no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
for _command in (designs.run, tables.batch, tables.evaluate, designs.new, designs.example):
    app.command()(_command)
app.add_typer(addin.app, name="addin")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"xl-drip {__version__}")
        raise typer.Exit


@app.callback()
def _about(
    version: bool = typer.Option(False, "--version", callback=_print_version, is_eager=True, help="Print the version."),
) -> None:
    """Drip-irrigation design: hoses, blocks, whole systems and field evaluation."""


def main() -> None:
    gc.set_threshold(200_000)  # a workbook's cells are many and none is garbage
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # an old Windows console cannot show every sign
    try:
        app(prog_name="xl-drip")
    except Exception as error:
        if os.environ.get("XL_DRIP_DEBUG") and not isinstance(error, DripError):
            raise
        print(plain_message(error), file=sys.stderr)
        sys.exit(2)
    finally:
        gc.freeze()  # or Python would search them all once more as it exits
