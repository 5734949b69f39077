"""How results look in a notebook. Users' text is always escaped, and each colour shows on light and on dark."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

COLOURS = {"error": "#e5484d", "warning": "#c27c0e", "hint": "#3e82e0", "help": "#30a46c"}
CELL = "text-align:left;padding:0.2em 0.6em"


def preformatted(text: str) -> str:
    """What the command prints, with the head of each finding in its colour."""

    def line(text: str) -> str:
        colour = COLOURS.get(text.partition(":")[0].partition("[")[0])
        return f'<b style="color:{colour}">{escape(text)}</b>' if colour else escape(text)

    return _without_formulas('<pre style="line-height:1.25">' + "\n".join(map(line, text.split("\n"))) + "</pre>")


def paragraph(head: str, lines: Iterable[str]) -> str:
    return _without_formulas(f"<p><b>{escape(head)}</b>{''.join(f'<br>{escape(line)}' for line in lines)}</p>")


def table(columns: Sequence[str], rows: Iterable[Iterable[str]], caption: str = "") -> str:
    """The cells are HTML already."""
    head = "".join(f'<th style="{CELL}">{escape(name)}</th>' for name in columns)
    body = "".join("<tr>" + "".join(f'<td style="{CELL}">{cell}</td>' for cell in row) + "</tr>" for row in rows)
    below = f"<p>{escape(caption)}</p>" if caption else ""
    return _without_formulas(f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{below}")


def _without_formulas(html: str) -> str:
    """Jupyter would take what stands between two `$` for mathematics."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'


class Text(str):
    """A string that a prompt or a notebook shows as it reads, without quotes and escapes."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return _without_formulas(f'<pre style="line-height:1.25">{escape(self)}</pre>')
