"""Checks and runs SPARQL Anything queries.

Each function does what the command of its name does, and each keyword is the flag of its name. A query is its text or
the path of its file.
"""

from ._commands import check, new, run, shape, why
from ._errors import Error, Note, QueryError, RefusedError
from ._funnel import Cause, Funnel, Step
from ._native import VERSION
from ._report import Finding, Report
from ._rows import Rows

__version__ = VERSION

__all__ = [
    "Cause",
    "Error",
    "Finding",
    "Funnel",
    "Note",
    "QueryError",
    "RefusedError",
    "Report",
    "Rows",
    "Step",
    "check",
    "new",
    "run",
    "shape",
    "why",
]
