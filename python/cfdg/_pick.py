"""Choosing among a design's variations."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, SupportsIndex, overload

from . import _arguments as arguments
from ._drawing import Drawing
from ._errors import Diagnostic, read_diagnostics, wrong_option
from ._notebook import contact_sheet
from ._options import Keywords, anchored
from ._request import OF_RENDER, draw, series, take_like
from ._settings import SeriesOptions
from ._source import Source, current_folder

_OF_PICK = [name for name in SeriesOptions.__annotations__ if name not in ("pick", "sweep")]
_USUAL_VARIATIONS = 200
_MOST_SHOWN = 60
"""A notebook shows no more pictures than this."""


@dataclass(frozen=True)
class Choice:
    """Which of a design's pictures were kept, and why others were dropped."""

    chances: tuple[str, ...]
    """The code or the seed of each: the nearest first, or else in the order in which they were tried."""
    tried: int
    blank: int
    failed: int
    """How many were dropped because they fail, or meet a limit."""
    cut_short: int
    """How many because a maximum of shapes ends them."""
    warnings: tuple[Diagnostic, ...]
    summary: str

    def __repr__(self) -> str:
        kept = f"{self.summary}: {' '.join(self.chances)}" if self.chances else self.summary
        return "\n".join([kept, *map(str, self.warnings)])


@dataclass(frozen=True, repr=False)
class Picks(Choice):
    """A choice that also gives its pictures, as a list would. Each is drawn when it is asked for.

    A notebook shows them small, with their codes.
    """

    _source: Source = field(compare=False)
    _requests: tuple[Keywords, ...] = field(compare=False)
    _like: str | None = field(compare=False)

    def __len__(self) -> int:
        return len(self.chances)

    @overload
    def __getitem__(self, index: SupportsIndex) -> Drawing: ...
    @overload
    def __getitem__(self, index: slice) -> list[Drawing]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Drawing | list[Drawing]:
        if isinstance(index, slice):
            return [draw(self._source, given, self._like) for given in self._requests[index]]
        return draw(self._source, self._requests[index], self._like)

    def __iter__(self) -> Iterator[Drawing]:
        return (self[index] for index in range(len(self)))

    def _repr_html_(self) -> str:
        thumbnails = (self._source.native.thumbnail(given, self._like) for given in self._requests[:_MOST_SHOWN])
        return contact_sheet(zip(self.chances, thumbnails, strict=False), repr(self))


def choice_fields(found: dict[str, Any]) -> dict[str, Any]:
    """The fields of a choice, from the JSON in which it crosses."""
    chances = tuple(text for chance in found["chances"] for text in chance.values())
    return found | {"chances": chances, "warnings": read_diagnostics(found["warnings"])}


def pick_request(count: object, options: Mapping[str, Any]) -> tuple[Keywords, str | None, tuple[Diagnostic, ...]]:
    """The keywords of a choice, the JSON of the recipe that `like` names, and warnings about them."""
    given, warnings = series(options, _OF_PICK)
    if (wanted := arguments.number("count", count, 1_000_000, is_whole=True)) == 0:
        raise wrong_option("`count` must be at least 1")
    if wanted is not None:
        given["pick"] = wanted
    if not any(isinstance(given.get(name), list) for name in ("variation", "seed")):
        given.setdefault("variations", _USUAL_VARIATIONS)
    return given, take_like(given), warnings


def pick_from(source: Source, given: Keywords, like: str | None, warnings: tuple[Diagnostic, ...]) -> Picks:
    """Tries a design's variations, and chooses."""
    with source.hinting():
        found = json.loads(source.native.pick(given, like))
    shared = {name: value for name, value in given.items() if name in OF_RENDER - {"variation", "seed"}}
    requests = tuple(anchored(shared, current_folder()) | chance for chance in found["chances"])
    fields = choice_fields(found)
    fields["warnings"] = warnings + fields["warnings"]
    return Picks(**fields, _source=source, _requests=requests, _like=like)
