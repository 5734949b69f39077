"""A function for each command."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, islice
from typing import Any

from ._display import Text
from ._funnel import Funnel
from ._job import Configuration, Job, Output, Path, Values, flags, path_argument, query_argument
from ._report import Report
from ._rows import Rows


def check(
    query: Path,
    *,
    values: Values | None = None,
    configuration: Configuration | None = None,
    engine: str | None = None,
    sources: bool | None = None,
    hints: bool = False,
    deny_warnings: bool = False,
    fix: bool = False,
    timeout: float | None = None,
) -> Report:
    """Checks a query, a file or a folder. A mistake is a finding, and raises nothing.

    By default the sources inside the project are read. `sources=True` reads every local one, and False none.
    """
    settings = flags(values=values, configuration=configuration, engine=engine, timeout=timeout)
    choices = flags(sources=sources, no_sources=sources is False, hints=hints, deny_warnings=deny_warnings, fix=fix)
    job = Job(["check", query_argument(query), *settings, *choices])
    output = Output.of(job)
    return Report(output.json, output.text, ok=job.status == 0)


def run(
    query: Path,
    *,
    values: Values | None = None,
    configuration: Configuration | None = None,
    load: Path | None = None,
    format: str | None = None,
    output: Path | None = None,
    output_pattern: str | None = None,
    append: bool = False,
    engine: str | None = None,
    distinct: bool = False,
    load_all: bool = False,
    samples: bool = False,
    threads: int | None = None,
    memory: int | None = None,
    timeout: float | None = None,
) -> Any:  # noqa: ANN401 - the query's text decides the type, and a union would need a cast at each call
    """Runs a query on local files. A SELECT gives `Rows`, a CONSTRUCT its Turtle, and an ASK a bool.

    With `format` it gives the text of that format, and with `output` it writes a file and gives None.
    A list among `values` runs the query once for each item, and an ASK then gives a list.

    It raises `QueryError` or `RefusedError`, and so can reading the rows.
    """
    settings = flags(values=values, configuration=configuration, load=load, engine=engine, timeout=timeout)
    target = flags(format=format, output=output, output_pattern=output_pattern, append=append)
    manner = flags(distinct=distinct, load_all=load_all, samples=samples, threads=threads, memory=memory)
    job = Job(["run", query_argument(query), *settings, *target, *manner])
    first = list(islice(job, 1))
    if first and first[0][0] == "columns":
        return Rows(first[0][1], job)
    result = Output.of(chain(first, job))
    if result.answers:
        return result.answers if len(result.answers) > 1 else result.answers[0]
    return result.text if result.printed or not (output or output_pattern) else None


def why(
    query: Path,
    *,
    values: Values | None = None,
    configuration: Configuration | None = None,
    load: Path | None = None,
    engine: str | None = None,
    all: bool = False,
    memory: int | None = None,
    timeout: float | None = None,
) -> Funnel:
    """Counts the rows at each step of a query, and names the steps that lose or multiply them.

    It reads only a part of large data, unless `all` is set.
    """
    settings = flags(values=values, configuration=configuration, load=load, engine=engine, timeout=timeout)
    output = Output.of(Job(["why", query_argument(query), *settings, *flags(all=all, memory=memory)]))
    return Funnel(output.json, output.text)


def shape(
    file: Path,
    *,
    at: str | None = None,
    depth: int | None = None,
    configuration: Configuration | None = None,
    engine: str | None = None,
    format: str | None = None,
    timeout: float | None = None,
) -> str:
    """Shows the graph that the engine makes of a file: as a tree, or with `format` as `json` or `dot`."""
    settings = flags(at=at, depth=depth, configuration=configuration, engine=engine, format=format, timeout=timeout)
    return Text(Output.of(Job(["shape", path_argument(file), *settings])).text)


def new(
    file: Path,
    other: Path | None = None,
    *,
    construct: bool = False,
    at: str | Sequence[str] | None = None,
    depth: int | None = None,
    configuration: Configuration | None = None,
    engine: str | None = None,
    timeout: float | None = None,
) -> str:
    """Drafts a query that reads a file or joins two: a SELECT, or with `construct` a mapping to RDF."""
    settings = flags(
        construct=construct, at=at, depth=depth, configuration=configuration, engine=engine, timeout=timeout
    )
    files = [path_argument(path) for path in (file, other) if path is not None]
    return Text(Output.of(Job(["new", *files, *settings])).text)
