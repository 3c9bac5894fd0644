"""What each rule of a design does, and which of them drew a pixel."""

from __future__ import annotations

import html
import json
from dataclasses import dataclass, field
from typing import NamedTuple

from . import _arguments as arguments
from ._errors import Error, make_error, wrong_type

_HEADINGS = ("Shape", "Rule at", "Runs", "Drawn", "Too small", "Invisible", "Outside", "Work")


@dataclass(frozen=True)
class Rule:
    """What one rule or path has done. Lines and columns count from 1."""

    shape: str
    file: str
    line: int
    column: int
    is_path: bool
    is_imported: bool
    runs: int
    drawn: int
    """Its own primitives that are painted, with each copy of a symmetry."""
    too_small: int
    """The primitives and shapes that it called, and that are below the minimum size."""
    invisible: int
    """Those that are transparent, have no area, or are not alive."""
    outside: int
    """Those that lie outside the picture."""
    work: float
    """Its share of the work, from 0 to 1."""


class Bounds(NamedTuple):
    """The box around all of a design's shapes, in the design's own units, in which y points up."""

    left: float
    right: float
    bottom: float
    top: float


@dataclass(frozen=True)
class Stats:
    """What each rule does in one picture. It prints as the table of `cfdg stats`, and a notebook shows that."""

    rules: tuple[Rule, ...]
    """In reading order, with those that never ran. `pandas.DataFrame` takes them."""
    size: tuple[int, int]
    drawn: int
    """How many shapes are painted."""
    bounds: Bounds | None
    shown: frozenset[str]
    """The shapes that are in the picture, themselves or through those that they call."""
    cut_short_at: int | None
    """The maximum of shapes, if that ended the design."""
    stopped_after: int | None
    failure: Error | None = field(compare=False)
    """The mistake or the limit that ended the design, if one did. The counts go up to there."""
    table: str

    def __repr__(self) -> str:
        return self.table if self.failure is None else f"{self.table}\n{self.failure}"

    def _repr_html_(self) -> str:
        def row(tag: str, cells: tuple[str, ...]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

        def cells(rule: Rule) -> tuple[str, ...]:
            counts = (f"{own:,}" for own in (rule.runs, rule.drawn, rule.too_small, rule.invisible, rule.outside))
            return rule.shape, f"{rule.file}:{rule.line}", *counts, f"{rule.work:.1%}"

        rows = "".join(row("td", cells(rule)) for rule in self.rules if rule.runs or not rule.is_imported)
        # The text has its remarks after an empty line.
        remarks = repr(self).partition("\n\n")[2]
        head = row("th", _HEADINGS)
        return f"<table><thead>{head}</thead><tbody>{rows}</tbody></table><pre>{html.escape(remarks)}</pre>"


@dataclass(frozen=True)
class Call:
    """A line that calls a shape. Lines and columns count from 1."""

    caller: str | None
    """The shape in whose rule it stands, or None for the call of the start shape."""
    file: str
    line: int
    column: int
    times: int
    """How often the chain goes through it, which is more than once in a recursion."""


@dataclass(frozen=True)
class Hit:
    """A shape of a picture, with the calls that made it. It prints as `cfdg stats --at` does."""

    shape: str
    """The name of the primitive or the path."""
    calls: tuple[Call, ...]
    """From its own call back to that of the start shape."""
    text: str

    def __repr__(self) -> str:
        return self.text


def read_stats(counts: str, imported: list[bool], table: str, failure: tuple[str, str] | None) -> Stats:
    """Statistics from the parts in which they cross."""
    found = json.loads(counts)
    rules = zip(found["rules"], imported, strict=True)
    return Stats(
        rules=tuple(Rule(is_path=rule.pop("path"), is_imported=is_imported, **rule) for rule, is_imported in rules),
        size=(found["width"], found["height"]),
        drawn=found["drawn"],
        bounds=found["bounds"] and Bounds(**found["bounds"]),
        shown=frozenset(found["shown"]),
        cut_short_at=found["cut_short_at"],
        stopped_after=found["stopped_after"],
        failure=None if failure is None else make_error(*failure),
        table=table,
    )


def read_hit(parts: tuple[str, str] | None) -> Hit | None:
    """The shape at a pixel, from the parts in which it crosses."""
    if parts is None:
        return None
    found = json.loads(parts[0])
    return Hit(found["shape"], tuple(Call(caller=call.pop("shape"), **call) for call in found["calls"]), parts[1])


def pixel(x: object, y: object) -> tuple[int, int]:
    """The column and the row of a pixel."""

    def coordinate(name: str, value: object) -> int:
        if (checked := arguments.number(name, value, 2**32 - 1, is_whole=True)) is None:
            raise wrong_type(name, "a whole number", value)
        return int(checked)

    return coordinate("x", x), coordinate("y", y)
