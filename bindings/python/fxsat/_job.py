"""Turns keywords into the command's flags, and what it says into warnings and exceptions."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from types import FrameType
from typing import Any, TypeVar, Union

from . import _native
from ._errors import Note, QueryError, RefusedError

Path = Union[str, "os.PathLike[str]"]
Scalar = Union[Path, int, float, bool, Decimal]
Configuration = Mapping[str, Scalar]
Values = Union[Mapping[str, Union[Scalar, Iterable[Scalar]]], Path]
Event = tuple[str, Any]
Record = TypeVar("Record")


def spelt(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if value is None or isinstance(value, (bytes, Mapping)):
        raise TypeError(f"expected text, a number or a path, not {type(value).__name__}")
    return str(value)


def each(value: object, name: str) -> list[str]:
    """The items of a list, or else the value itself."""
    if not isinstance(value, Iterable) or isinstance(value, (str, bytes, Mapping)):
        return [spelt(value)]
    items = [spelt(item) for item in value]
    if not items:
        raise ValueError(f"{name!r} is given no value")
    return items


def flags(**keywords: object) -> list[str]:
    """Each keyword is the long flag of its name."""
    words = []
    for name, value in keywords.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, Mapping):
            words += [f"{flag}={key}={item}" for key, items in value.items() for item in each(items, key)]
        elif value is True:
            words.append(flag)
        elif value is not None and value is not False:
            words += [f"{flag}={item}" for item in each(value, name)]
    return words


def query_argument(query: Path) -> str:
    """A query has a brace and a bare pattern has a variable, so what has neither was meant as a path."""
    if isinstance(query, str) and ("{" in query or "?" in query) and not os.path.exists(query):
        return f"--expression={query}"
    return path_argument(query)


def path_argument(path: Path) -> str:
    name = os.fspath(path)
    return os.path.join(".", name) if name.startswith("-") else name


class Job:
    """A command at work. It stops when it is interrupted, closed or dropped."""

    def __init__(self, arguments: list[str]) -> None:
        self._native = _native.Job(arguments)
        self._failure: Exception | None = None
        self.status: int | None = None

    def __iter__(self) -> Iterator[Event]:
        return self

    def __next__(self) -> Event:
        # A result that was cut short never looks as if it had ended.
        if self._failure:
            raise self._failure
        if self.status is not None:
            raise StopIteration
        try:
            kind, value = self._native.wait()
            self._hear()
        except BaseException:
            self.close()
            raise
        if kind == "failure":
            is_fault, message, place = value
            self._failure = (QueryError if is_fault else RefusedError)(message, *place)
        elif kind == "status":
            self.status = value
        else:
            return kind, value
        return next(self)

    def close(self) -> None:
        self._native.stop()

    def _hear(self) -> None:
        for line in self._native.said():
            if line.startswith("error: "):
                raise RefusedError(line.removeprefix("error: "))
            warnings.warn(line.removeprefix("note: "), Note, stacklevel=_depth_of_caller())


def _depth_of_caller() -> int:
    frame: FrameType | None = sys._getframe(1)
    depth = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, depth = frame.f_back, depth + 1
    return depth


def record(kind: type[Record], found: Mapping[str, Any]) -> Record:
    """A dataclass with its fields from a JSON object, which may have more."""
    return kind(**{name: found[name] for name in kind.__annotations__})


@dataclass
class Output:
    """All that came of a job."""

    printed: bytearray = field(default_factory=bytearray)
    json: str = ""
    answers: list[bool] = field(default_factory=list)

    @classmethod
    def of(cls, events: Iterable[Event]) -> Output:
        output = cls()
        for kind, value in events:
            if kind == "printed":
                output.printed += value
            elif kind == "json":
                output.json = value
            elif kind == "answer":
                output.answers.append(value)
        return output

    @property
    def text(self) -> str:
        return self.printed.decode()
