"""What is raised, and what is warned of."""

from __future__ import annotations


class Error(Exception):
    """There is no result, or only a part of one.

    `path`, `line` and `column` give the place in the query, counting from 1, or are None if it has none.
    """

    def __init__(
        self, message: str, path: str | None = None, line: int | None = None, column: int | None = None
    ) -> None:
        super().__init__(message)
        self.path, self.line, self.column = path, line, column


class QueryError(Error):
    """The query or its data is at fault, and the engine would stop too."""


class RefusedError(Error):
    """fxsat could not do it: a limit, a file that it cannot read, or something that it does not run."""


class Note(UserWarning):
    """What the command says on standard error, such as where a result may not be the engine's."""
