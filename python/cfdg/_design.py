"""Loading designs, and drawing them."""

from __future__ import annotations

import json
import os
import pathlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

from . import _arguments as arguments
from ._drawing import Animation, Drawing
from ._errors import DesignError, Diagnostic, read_diagnostics
from ._find import Search, find_arguments, find_in
from ._options import Keywords, anchored, keywords
from ._pick import Picks, pick_from, pick_request
from ._request import OF_RENDER, draw, request
from ._settings import LimitOptions, Options, Path, RenderOptions, SeriesOptions, SourceOptions
from ._source import Source, current_folder
from ._stats import Hit, Stats, pixel

if TYPE_CHECKING:
    from typing_extensions import Unpack

_OF_FIND = LimitOptions.__annotations__.keys()
_OF_ANIMATE = [*Options.__annotations__, "frames"]


@dataclass(frozen=True)
class Variable:
    """A global variable, with its value if that is one constant number.

    `range` comes from a comment such as `// 0..90` after its definition.
    """

    value: float | None
    range: tuple[float, float] | None
    is_derived: bool = field(default=False, compare=False)
    """Whether it is worked out from others or by chance, so that a number in its place would replace a formula."""
    is_color: bool = field(default=False, compare=False)
    """Whether its value is the number of a colour, as `rgb` takes it."""


def _animate(source: Source, given: Keywords, like: str | None) -> Animation:
    return Animation(partial(source.animate, anchored(given, current_folder()), like))


class Design:
    """A design that has been read and checked, and can be drawn many times.

    `source` is its text, or a `pathlib.Path`. Imports are looked for beside the file, or for a text in the
    current folder, and then in `import_folders`. With `sandbox` they can come from nowhere else. They are read
    once, now. It also takes `definitions`, and `timeout` and `max_memory` for the reading.

    `generator` is that of its pictures, unless a call names another. An old one also lets a design load that only
    its version of Context Free reads.
    """

    variables: dict[str, Variable]
    """Its global variables, by their names."""
    diagnostics: tuple[Diagnostic, ...]
    """Its warnings, and notes on what Context Free would refuse."""
    _generator: str | None = None

    def __init__(
        self, source: str | os.PathLike[str], *, generator: str | None = None, **options: Unpack[SourceOptions]
    ) -> None:
        given = keywords(options, SourceOptions.__annotations__) | keywords({"generator": generator}, ["generator"])
        self._source, self._generator = Source.of(source, given), generator
        facts = json.loads(self._source.native.facts())
        self.diagnostics = read_diagnostics(facts["diagnostics"])
        self.variables = {
            name: Variable(value, ends and tuple(ends), *flags) for name, value, ends, *flags in facts["variables"]
        }

    def _with_generator(self, options: Mapping[str, Any]) -> Mapping[str, Any]:
        """The keywords of a call, with the design's generator unless they or a recipe name another."""
        is_open = options.get("generator") is None and options.get("like") is None
        return {**options, "generator": self._generator} if is_open else options

    def render(self, **options: Unpack[RenderOptions]) -> Drawing:
        """Draws the design, or with `frames` and `frame` one frame of it. `cfdg.Options` describes the keywords."""
        given, like = request(self._with_generator(options), OF_RENDER)
        return draw(self._source.importing(given), given, like)

    def animate(self, frames: int | None = None, **options: Unpack[Options]) -> Animation:
        """Animates the design. A film that it is to be `like` can give the number of frames."""
        given, like = request(self._with_generator({**options, "frames": frames}), _OF_ANIMATE)
        return _animate(self._source.importing(given), given, like)

    def stats(self, **options: Unpack[RenderOptions]) -> Stats:
        """Counts what each rule does in the picture with these keywords, as `cfdg stats` does.

        It keeps no shape of a still picture. A design that fails or meets a limit among its rules gives the counts up
        to there, with the error as their `failure`.
        """
        given, like = request(self._with_generator(options), OF_RENDER)
        return self._source.importing(given).stats(given, like)

    def shape_at(self, x: int, y: int, **options: Unpack[RenderOptions]) -> Hit | None:
        """As `Drawing.shape_at` for the picture with these keywords, but it keeps no shape of a still picture."""
        given, like = request(self._with_generator(options), OF_RENDER)
        return self._source.importing(given).shape_at(*pixel(x, y), given, like)

    def pick(self, count: int | None = 12, **options: Unpack[SeriesOptions]) -> Picks:
        """Tries many variations small, and keeps the `count` that differ most, as `cfdg batch --pick` does.

        `variations` is how many to try, 200 by default, or a list of codes. `near` keeps those most like one code or
        seed. `with_` and `without` name shapes, and with a `count` of None all are kept that pass those. The other
        keywords are those of each picture.
        """
        given, like, warnings = pick_request(count, self._with_generator(options))
        return pick_from(self._source.importing(given), given, like, warnings)

    def find(
        self,
        picture: Path | bytes,
        *,
        letters: int = 3,
        generator: str | None = None,
        shard: tuple[int, int] | str | None = None,
        **options: Unpack[LimitOptions],
    ) -> Search:
        """Recovers the variation code of a PNG or a JPEG, given as its path or its bytes, as `cfdg find` does.

        Ctrl-C raises `SearchInterrupted`, which holds the best so far. `timeout` is for each picture that is tried.

        letters: Tries every code of up to so many letters, from 1 to 6.
        generator: Tries only this one, and not each that fits the design.
        shard: Tries only the K-th of N shares of the codes.
        """
        only = self._generator if generator is None else generator
        own, given = find_arguments(picture, letters, only, shard), keywords(options, _OF_FIND)
        return find_in(self._source.importing(given), own, given)


def load(path: Path, *, generator: str | None = None, **options: Unpack[SourceOptions]) -> Design:
    """Reads a design from a file. The keywords are those of `Design`."""
    return Design(pathlib.Path(arguments.path("path", path)), generator=generator, **options)


def render(source: str | os.PathLike[str], **options: Unpack[RenderOptions]) -> Drawing:
    """Draws a design, given as its text or as a `pathlib.Path`. `cfdg.Options` describes the keywords."""
    given, like = request(options, OF_RENDER)
    return draw(Source.of(source, given, like), given, like)


def animate(source: str | os.PathLike[str], frames: int | None = None, **options: Unpack[Options]) -> Animation:
    """Animates a design, given as its text or as a `pathlib.Path`, as `Design.animate` does."""
    given, like = request({**options, "frames": frames}, _OF_ANIMATE)
    return _animate(Source.of(source, given, like), given, like)


def stats(source: str | os.PathLike[str], **options: Unpack[RenderOptions]) -> Stats:
    """Counts what each rule does in a design, given as its text or as a `pathlib.Path`, as `Design.stats` does."""
    given, like = request(options, OF_RENDER)
    return Source.of(source, given, like).stats(given, like)


def pick(source: str | os.PathLike[str], count: int | None = 12, **options: Unpack[SeriesOptions]) -> Picks:
    """Chooses among the variations of a design, given as its text or as a `pathlib.Path`, as `Design.pick` does."""
    given, like, warnings = pick_request(count, options)
    return pick_from(Source.of(source, given, like), given, like, warnings)


def find(
    source: str | os.PathLike[str],
    picture: Path | bytes,
    *,
    letters: int = 3,
    generator: str | None = None,
    shard: tuple[int, int] | str | None = None,
    **options: Unpack[LimitOptions],
) -> Search:
    """Recovers the code of a picture of a design, given as its text or as a `pathlib.Path`, as `Design.find` does."""
    own, given = find_arguments(picture, letters, generator, shard), keywords(options, _OF_FIND)
    # Each old version of Context Free reads some designs that today's refuses.
    try:
        design = Source.of(source, given | {"generator": generator or "2.2"})
    except DesignError:
        if generator is not None:
            raise
        design = None
    return find_in(design or Source.of(source, given | {"generator": "3.0.9"}), own, given)
