"""Lints and their fixes."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _arguments as arguments
from . import _native
from ._errors import Diagnostic, read_diagnostics, wrong_option
from ._options import keywords
from ._settings import SourceOptions
from ._source import name_and_text

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Edit:
    """New text for a part of the old. Lines and columns count from 1, and the end is after its last character."""

    line: int
    column: int
    end_line: int
    end_column: int
    text: str


@dataclass(frozen=True)
class Fix:
    """A change to the design's own file that mends a finding."""

    title: str
    is_safe: bool
    """Whether every picture stays, so that `cfdg.fix` applies it."""
    edits: tuple[Edit, ...]
    """In the order of the text. They do not overlap, and all count in the unchanged text."""


@dataclass(frozen=True, repr=False)
class Finding(Diagnostic):
    """An error, a note, or a warning with the name of its lint. It prints as `cfdg check --strict` prints it."""

    lint: str | None
    """The name that a comment such as `// allow(unused-shape)` takes."""
    fix: Fix | None

    def __repr__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Fixed:
    """A design with its safe fixes applied. It prints as the lines that have changed."""

    text: str
    titles: tuple[str, ...]
    """What each fix has done. There are none if the text is unchanged."""
    difference: str
    """The changed lines, as `diff -u` shows them."""

    def __repr__(self) -> str:
        return self.difference or "<cfdg.Fixed with nothing to fix>"


def _finding(found: dict[str, Any]) -> Finding:
    (diagnostic,), own = read_diagnostics([found]), found["fix"]
    repair = own and Fix(own["title"], own["safe"], tuple(Edit(**edit) for edit in own["edits"]))
    return Finding(**vars(diagnostic), lint=found["lint"], fix=repair)


def lint(source: str | os.PathLike[str], **options: Unpack[SourceOptions]) -> list[Finding]:
    """What `cfdg check --strict` finds in a design, given as its text or as a `pathlib.Path`.

    Mistakes in the design are among the findings, and raise nothing. That check passes if all are notes. What other
    designs near a file use of it does not count as unused. The keywords are those of `Design`.
    """
    found = _native.lint(*name_and_text(source), keywords(options, SourceOptions.__annotations__))
    return list(map(_finding, json.loads(found)))


def fix(source: str | os.PathLike[str], *, write: bool = False, **options: Unpack[SourceOptions]) -> Fixed:
    """Applies the fixes that change no picture, as `cfdg check --fix` does. A mistake raises `DesignError`.

    With `write`, a file is replaced, and keeps its encoding and its line ends. The other keywords are those of
    `Design`.
    """
    name, text = name_and_text(source)
    if (should_write := arguments.switch("write", write)) and text is not None:
        raise wrong_option("a design's text has no file to write", "give a `pathlib.Path`, or leave out `write=`")
    new, titles, difference = _native.fix(name, text, should_write, keywords(options, SourceOptions.__annotations__))
    return Fixed(new, tuple(titles), difference)
