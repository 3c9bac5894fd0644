"""A design that has been read, with all that is needed to read it again."""

from __future__ import annotations

import json
import os
import pickle
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from . import _native
from ._arguments import path
from ._errors import DesignError, add_hint, wrong_type
from ._options import Keywords, anchored
from ._settings import IMPORTS
from ._stats import Hit, Stats, read_hit, read_stats

_PICKLE_VERSION = 1
"""That of every pickle of this package, since each holds a source."""


def current_folder() -> str:
    """The current folder, or nothing if it has been deleted."""
    try:
        return os.getcwd()
    except OSError:
        return ""


def name_and_text(source: object) -> tuple[str, str | None]:
    """A design's text with the name that messages give it, or else the path of its file."""
    if isinstance(source, str):
        return "<text>", source
    if not isinstance(source, os.PathLike):
        raise wrong_type("source", "a design's text or a `pathlib.Path`", source)
    return path("source", source), None


def _mix_up(name: str, text: str | None) -> str | None:
    """A hint for a path that was given as a design's text, or the other way round."""
    if text is None:
        is_text = re.search(r"\n|\b(shape|rule|path)\s.*\{", name) and not os.path.exists(name)
        return "that looks like a design's text, which `cfdg.Design(text)` takes" if is_text else None
    line = text.strip()
    if len(line) > 1000 or re.search(r"[\n{}=]|^(import|include|startshape)\s", line):
        return None
    if line.lower().endswith(".cfdg") or os.path.isfile(line) or re.fullmatch(r"\S*[/\\]\S+", line):
        return f"a string is a design's text; for a file, give `pathlib.Path({line!r})` or call `cfdg.load`"
    return None


class Source:
    """A design and its imports as they were when they were read. It can be pickled."""

    def __init__(self, name: str, text: str | None, given: Keywords, like: str | None = None) -> None:
        """Reads the file with this name, unless there is a text. `like` is the JSON of a recipe."""
        self._name, self._home, self._hint = name, current_folder(), _mix_up(name, text)
        self._given = anchored(given, self._home)
        if like is not None:
            self._given.setdefault("generator", json.loads(like).get("generator"))
        with self.hinting():
            self.native = _native.Design(name, text, given, like)

    @classmethod
    def of(cls, source: str | os.PathLike[str], given: Keywords, like: str | None = None) -> Source:
        """Reads a design's text, or its file."""
        return cls(*name_and_text(source), given, like)

    def importing(self, given: Keywords) -> Source:
        """The same design, or the one that it is if these keywords say anew where its imports come from."""
        if not (own := {name: given[name] for name in IMPORTS & given.keys()}):
            return self
        name = self._name if self._home == current_folder() else os.path.join(self._home, self._name)
        return Source(name, self.native.text(), self._given | own)

    @contextmanager
    def hinting(self) -> Iterator[None]:
        """Adds a hint to a mistake in it, if a path and a text seem to be mixed up."""
        try:
            yield
        except DesignError as error:
            add_hint(error, self._hint)
            raise

    def draw(self, given: Keywords, like: str | None) -> _native.Drawing:
        """Draws its still picture, or one frame."""
        with self.hinting():
            return self.native.draw(given, like)

    def stats(self, given: Keywords, like: str | None) -> Stats:
        """Counts what each rule does in that picture."""
        with self.hinting():
            return read_stats(*self.native.stats(given, like))

    def shape_at(self, x: int, y: int, given: Keywords, like: str | None) -> Hit | None:
        """The top shape at one of its pixels."""
        with self.hinting():
            return read_hit(self.native.shape_at(x, y, given, like))

    def animate(self, given: Keywords, like: str | None) -> _native.Reel:
        """Prepares its animation."""
        with self.hinting():
            return self.native.animate(given, like)

    def __getstate__(self) -> tuple[Any, ...]:
        return _PICKLE_VERSION, self._name, self._home, self._hint, self._given, self.native.parts()

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if state[0] != _PICKLE_VERSION:
            raise pickle.UnpicklingError(f"the pickle has version {state[0]}, which needs a later cfdg")
        _, self._name, self._home, self._hint, self._given, parts = state
        self.native = _native.Design.restore(parts, self._home, self._given.get("generator"), self._given)
