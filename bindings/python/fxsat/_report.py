"""The result of a check."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

from ._display import preformatted
from ._job import record


@dataclass(frozen=True)
class Finding:
    """A mistake, at a place whose lines and columns count from 1."""

    path: str
    line: int
    column: int
    end_line: int
    end_column: int
    code: str
    """The name of the rule, which `fxsat explain` takes."""
    severity: str
    """`error`, `warning` or `hint`."""
    message: str
    help: str | None


class Report:
    """It is true if all could be checked and there is no error, and it prints as the command's report does."""

    def __init__(self, json_report: str, text: str, ok: bool) -> None:
        self.files: list[dict[str, Any]] = json.loads(json_report)["files"]
        """Those of the JSON report, with verdicts, repairs, sources and what was left unchecked."""
        self.findings: list[Finding] = [
            record(Finding, {**found, "path": file["path"]}) for file in self.files for found in file["diagnostics"]
        ]
        self.ok: bool = ok
        self._text = text.rstrip("\n")

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return preformatted(self._text)
