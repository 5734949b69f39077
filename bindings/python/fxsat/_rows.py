"""The result of a SELECT."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from html import escape
from itertools import islice
from typing import Any

from ._display import table
from ._job import Job

SHOWN = 10


class Rows(Iterator[dict[str, Any]]):
    """Rows as they come, each a dict with a key for each of `columns`.

    An unbound variable is None, and a number or boolean is an int, Decimal, float or bool. Any other term is its text.
    """

    def __init__(self, columns: list[str], job: Job) -> None:
        self.columns = columns
        self._job = job
        self._names = columns
        self._ready: deque[dict[str, Any]] = deque()

    def __next__(self) -> dict[str, Any]:
        if not self._ready and not self._fetch(1):
            raise StopIteration
        return self._ready.popleft()

    def close(self) -> None:
        """Stops the run. So does dropping the rows."""
        self._job.close()
        self._ready.clear()

    def _fetch(self, wanted: int) -> bool:
        """Whether so many are ready."""
        for kind, value in self._job:
            if kind == "columns":
                self._names = value
            else:
                self._ready.extend([dict(zip(self._names, cells)) for cells in value])
            if len(self._ready) >= wanted:
                return True
        return False

    def __repr__(self) -> str:
        return f"<fxsat.Rows of {', '.join(self.columns)}>"

    def _repr_html_(self) -> str:
        """The first rows, which stay to be read."""
        has_more = len(self._ready) > SHOWN or self._fetch(SHOWN + 1)
        first = islice(self._ready, SHOWN)
        cells = [["" if value is None else escape(str(value)) for value in row.values()] for row in first]
        count = f"{len(cells)} row{'' if len(cells) == 1 else 's'}"
        return table(self.columns, cells, f"The first {count}" if has_more else count)
