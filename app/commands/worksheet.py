"""`harmonica worksheet`."""

from pathlib import Path

import click

from harmonica_core._support.checks import choice
from harmonica_core.io.writing import require_absent, write

from .shared import overwrite_option, warn


@click.command()
@click.argument("lessons", nargs=-1)
@click.option("--key", is_flag=True, help="Write the answer key instead.")
@click.option(
    "--out", type=click.Path(path_type=Path), required=True, help="The HTML file to write."
)
@click.option(
    "--lessons",
    "folder",
    type=click.Path(exists=True, file_okay=False),
    help="A folder of your own lessons.",
)
@overwrite_option
def worksheet(
    lessons: tuple[str, ...], key: bool, out: Path, folder: str | None, overwrite: bool
) -> None:
    """Write LESSONS, named as in their links, as a page to print. With none, write them all."""
    from ..lecture.worksheet import worksheet as as_page
    from ..lessons.files import load

    require_absent(out, overwrite)
    known, faults = load(folder)
    warn(f"Lesson left out: {fault}" for fault in faults)
    for name in lessons:
        choice("lesson", name, list(known))
    write(out, as_page([known[name] for name in lessons or known], key), overwrite)
    click.echo(f"Wrote {out}. Open it in a browser, and print it.")
