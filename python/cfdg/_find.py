"""Recovering the variation code of a picture."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from . import _arguments as arguments
from ._drawing import Drawing
from ._errors import wrong_option
from ._notebook import contact_sheet
from ._options import Keywords
from ._request import OF_RENDER, draw, request, shard_text
from ._settings import RenderOptions
from ._source import Source

if TYPE_CHECKING:
    from typing_extensions import Unpack

_MOST_LETTERS = 6


@dataclass(frozen=True)
class Candidate:
    """A variation that is like the picture."""

    variation: str | None
    seed: str | None
    """Only a picture's recipe can give a seed, in place of a variation code."""
    generator: str
    likeness: float
    """From 0 for not at all to 1 for the same."""
    _source: Source = field(compare=False, repr=False)
    _recipe: str = field(repr=False)

    def render(self, **options: Unpack[RenderOptions]) -> Drawing:
        """Draws it as the picture has it, or with keywords such as `size` in another way."""
        given, _ = request(options, OF_RENDER - {"like"})
        return draw(self._source.importing(given), given, self._recipe)

    def __str__(self) -> str:
        which = f"variation {self.variation} with generator {self.generator}"
        return f"{which if self.seed is None else f'seed {self.seed}'}: likeness {self.likeness:.3f}"


@dataclass(frozen=True)
class Search:
    """What a search for a picture's code came to. It is true if the code was found."""

    found: Candidate | None
    nearest: tuple[Candidate, ...]
    """If none was found, the few that come nearest, the best first."""
    clue: Literal["recipe", "name"] | None
    """What in the file gave the code, if anything did."""
    tried: int
    """How many pairs of a code and a generator were tried."""
    failed: int
    """How many of those failed to draw."""
    is_random: bool
    """Whether the design's variations can differ. If not, only one was compared."""
    is_blank: bool
    """Whether the picture is all one colour, so that nothing was tried."""

    def __bool__(self) -> bool:
        return self.found is not None

    def __repr__(self) -> str:
        if self.found is not None:
            return f"Found {self.found}" + ("" if self.is_random else "\nEvery code draws this picture.")
        if self.is_blank:
            return "No match: the picture is blank."
        head = f"No match among {self.tried:,} codes." if self.is_random else "No match: the design has no randomness."
        return "\n".join([head, *(f"  {own}" for own in self.nearest)])

    def _repr_html_(self) -> str:
        shown = self.nearest if self.found is None else (self.found,)
        pictures = ((own.variation or own.seed or "", own._source.native.thumbnail({}, own._recipe)) for own in shown)
        return contact_sheet(pictures, repr(self))


class SearchInterrupted(KeyboardInterrupt):
    """What Ctrl-C raises during `find`. Its `search` has the best so far."""

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self.search = search


SearchInterrupted.__module__ = "cfdg"


def find_arguments(picture: object, letters: object, generator: object, shard: object) -> dict[str, Any]:
    """The arguments of a search that are no settings."""
    if not (count := arguments.number("letters", letters, 255, is_whole=True)) or count > _MOST_LETTERS:
        raise wrong_option(f"`letters` must be from 1 to {_MOST_LETTERS}, not {letters}")
    data = bytes(picture) if isinstance(picture, bytes | bytearray | memoryview) else None
    return {
        # This name has no letters, in which a code would be looked for.
        "picture": arguments.path("picture", picture) if data is None else "<>",
        "bytes": data,
        "letters": count,
        "generator": arguments.text("generator", generator),
        "shard": shard_text(shard),
    }


def find_in(source: Source, own: dict[str, Any], given: Keywords) -> Search:
    """Searches a design's variations."""

    def candidate(one: dict[str, Any]) -> Candidate:
        variation, seed = (one["chance"].get(name) for name in ("variation", "seed"))
        return Candidate(variation, seed, one["generator"], one["likeness"], source, one["recipe"])

    with source.hinting():
        answer, is_interrupted = source.native.find(own, given)
    found = json.loads(answer)
    found["found"] = found["found"] and candidate(found["found"])
    found["nearest"] = tuple(map(candidate, found["nearest"]))
    if is_interrupted:
        raise SearchInterrupted(Search(**found))
    return Search(**found)
