"""How results show themselves in a notebook. Every cell is text, whatever markup it holds."""

import re
from html import escape

_MAX_ROWS = 40


def latex_text(text: str) -> str:
    """Any text as a piece of a LaTeX formula, in a form that both TeX and MathJax leave as text."""
    special = {"\\": r"\backslash ", "^": r"\hat{\ }", "~": r"\sim ", "<": "<{}", ">": ">{}", "|": r"\vert "}
    special |= {char: "\\" + char for char in "#$%&_{}"}
    runs = re.split(f"([{re.escape(''.join(special))}])", text)
    return "".join(special.get(run, rf"\text{{{run}}}") for run in runs if run)


class Tabular:
    """A result that is a titled table. The command line and Jupyter render the same rows."""

    def table(self) -> tuple[str, list[str], list[list[str]]]:
        """The title, the column headings and the rows."""
        raise NotImplementedError

    def _repr_html_(self) -> str:
        def line(tag: str, cells: list[str]) -> str:
            return "<tr>" + "".join(f'<{tag} style="text-align:left">{escape(c)}</{tag}>' for c in cells) + "</tr>"

        title, headings, rows = self.table()
        body = "".join(line("td", row) for row in rows[:_MAX_ROWS])
        more = f"<p>... and {len(rows) - _MAX_ROWS:,} more rows</p>" if len(rows) > _MAX_ROWS else ""
        # The classes stop MathJax from reading a name such as $x$ as mathematics.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(title)}</b></p>'
            f"<table><thead>{line('th', headings)}</thead><tbody>{body}</tbody></table>{more}</div>"
        )
