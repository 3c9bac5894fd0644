"""What the goldens of a suite leave untested."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ._settings import Options


@dataclass(frozen=True)
class Gap:
    """A rule or a branch that no golden runs. Printing it gives a line that starts with `file:line`."""

    file: str
    line: int
    column: int
    what: str
    """What it is, in words."""
    is_reachable: bool
    """Whether any chain of calls from a start shape leads to its shape."""
    suggestion: Options | None = field(hash=False)
    """The keyword `variation` or `seed` that would run it, if one was found."""
    case: str | None
    """The case whose design and other settings go with that suggestion."""
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Coverage:
    """What the goldens run. It is true if that is everything, so `assert coverage, coverage` is a test."""

    gaps: tuple[Gap, ...]
    """By file and line. A branch inside a rule or a branch that never ran is left out."""
    rules: tuple[int, int]
    """How many rules and paths have run, and how many there are."""
    branches: tuple[int, int]
    """How many branches have run, and how many there are."""
    summary: str

    def __bool__(self) -> bool:
        return not self.gaps

    def __repr__(self) -> str:
        return "\n".join([*(f"not run: {gap}" for gap in self.gaps), self.summary])


def read_coverage(found: dict[str, Any]) -> Coverage:
    """Coverage from the JSON in which it crosses."""
    gaps = tuple(Gap(**gap) for gap in found["gaps"])
    return Coverage(gaps, tuple(found["rules"]), tuple(found["branches"]), found["summary"])
