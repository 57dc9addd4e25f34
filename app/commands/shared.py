"""Options and habits that several commands have."""

import json
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

import click

from harmonica_core._support.executors import Progress
from harmonica_core._support.extras import missing_extra
from harmonica_core.catalogue import current
from harmonica_core.catalogue.targets import Catalogue
from harmonica_core.forecast import load_catalogue

Decorator = Callable[[Any], Any]


def all_of(*decorators: Decorator) -> Decorator:
    def apply(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def _pairs(
    context: click.Context, option: click.Parameter, texts: Iterable[str]
) -> dict[str, float]:
    pairs = {}
    for text in texts:
        name, _, value = text.partition("=")
        try:
            pairs[name.strip()] = float(value.replace("−", "-"))
        except ValueError:
            raise ValueError(f"{option.opts[0]} is {text!r}; give NAME=NUMBER.") from None
    return pairs


def pairs_option(flag: str, name: str, metavar: str, help: str) -> Decorator:
    return click.option(flag, name, multiple=True, metavar=metavar, callback=_pairs, help=help)


json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object, not text."
)
overwrite_option = click.option("--overwrite", is_flag=True, help="Replace files that exist.")
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler; by default, on local cores."
)
catalogue_option = click.option(
    "--catalogue",
    metavar="FILE",
    help="Your own NASA Exoplanet Archive CSV, in place of the built-in catalogue.",
)


def given(options: dict[str, Any]) -> dict[str, Any]:
    """Without the options that were left out, so that the library's defaults hold."""
    return {name: value for name, value in options.items() if value is not None}


def print_json(content: Any) -> None:
    click.echo(json.dumps(content, indent=2, allow_nan=False))


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    from tqdm import tqdm

    with tqdm(desc=label, leave=False, delay=0.5) as bar:

        def advance(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield advance


@contextmanager
def executor_for(scheduler: str | None) -> Iterator[Executor | None]:
    if scheduler is None:
        yield None
        return
    try:
        from distributed import Client
    except ModuleNotFoundError as error:
        raise missing_extra("--scheduler", "dask") from error
    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except OSError as error:
        raise OSError(
            f"No Dask scheduler answers at {scheduler}; check that it is running."
        ) from error
    with client:
        yield client.get_executor(pure=False)


def catalogue_of(file: str | None) -> Catalogue:
    return load_catalogue(file) if file else current()
