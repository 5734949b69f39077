"""The answer of `why`."""

from __future__ import annotations

import json
from dataclasses import dataclass
from html import escape

from ._display import COLOURS, paragraph, table
from ._job import record


@dataclass(frozen=True)
class Step:
    """A part of the query, with the number of rows that went in and came out."""

    line: int
    column: int
    text: str
    before: int
    after: int
    depth: int
    """How many steps it lies within."""
    detail: str | None


@dataclass(frozen=True)
class Cause:
    """A likely reason why the result is not what was meant."""

    line: int
    column: int
    kind: str
    """`no-rows`, `loses-rows`, `never-bound`, `multiplies-rows` or `stops`."""
    message: str
    help: str | None
    evidence: list[str]


class Funnel:
    """The rows at each step of a query. It prints as `fxsat why` does."""

    def __init__(self, json_answer: str, text: str) -> None:
        answer = json.loads(json_answer)
        self.rows: int = answer["rows"]
        """The solutions of a SELECT, or the distinct triples of a CONSTRUCT."""
        self.complete: bool = answer["complete"]
        """False if only a part of the data or of the query was counted."""
        self.steps: list[Step] = [record(Step, step) for step in answer["steps"]]
        self.causes: list[Cause] = [record(Cause, cause) for cause in answer["causes"]]
        """The most likely is first."""
        self.notes: list[str] = answer["notes"]
        self._text = text.rstrip("\n")

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        most = max((step.after for step in self.steps), default=0) or 1
        blamed = {cause.line for cause in self.causes}

        def cells(step: Step) -> list[str]:
            is_blamed = step.line in blamed
            colour, indent = COLOURS["error" if is_blamed else "hint"], f"margin-left:{step.depth}em"
            return [
                f'<b style="color:{colour}">{step.line} ▶</b>' if is_blamed else str(step.line),
                f'<code style="{indent}">{escape(step.text)}</code> <i>{escape(step.detail or "")}</i>',
                f"{step.before:,}",
                f"{step.after:,}",
                f'<div style="height:1em;width:{10 * step.after / most:.2f}em;background:{colour}"></div>',
            ]

        def told(cause: Cause) -> str:
            advice = [f"help: {cause.help}"] if cause.help else []
            return paragraph(f"line {cause.line}: {cause.message}", [*cause.evidence, *advice])

        part = "" if self.complete else ", from a part of the data or of the query"
        steps = table(["line", "step", "in", "out", ""], map(cells, self.steps))
        return steps + "".join(map(told, self.causes)) + paragraph(f"{self.rows:,} in the result{part}", self.notes)
