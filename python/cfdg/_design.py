"""Loading designs, and drawing them."""

from __future__ import annotations

import json
import os
import pathlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from . import _arguments as arguments
from . import _native
from ._drawing import Animation, Drawing
from ._errors import Diagnostic, read_diagnostics
from ._options import Keywords, anchored, keywords
from ._settings import Options, Path, RenderOptions, SourceOptions
from ._source import Source, current_folder

if TYPE_CHECKING:
    from typing_extensions import Unpack

_OF_RENDER = RenderOptions.__annotations__.keys()
_OF_ANIMATE = [*Options.__annotations__, "frames"]


@dataclass(frozen=True)
class Variable:
    """A global variable, with its value if that is one constant number.

    `range` comes from a comment such as `// 0..90` after its definition.
    """

    value: float | None
    range: tuple[float, float] | None


def _request(options: Mapping[str, Any], known: Collection[str]) -> tuple[Keywords, str | None]:
    """The keywords of a picture, and the JSON of the recipe that `like` names."""
    given = keywords(options, known)
    like = arguments.optional_path("like", given.pop("like", None))
    return given, None if like is None else _native.read_recipe(like)


def _draw(source: Source, given: Keywords, like: str | None) -> Drawing:
    return Drawing(partial(source.draw, anchored(given, current_folder()), like))


def _animate(source: Source, given: Keywords, like: str | None) -> Animation:
    return Animation(partial(source.animate, anchored(given, current_folder()), like))


class Design:
    """A design that has been read and checked, and can be drawn many times.

    `source` is its text, or a `pathlib.Path`. Imports are looked for beside the file, or for a text in the
    current folder, and then in `import_folders`. With `sandbox` they can come from nowhere else. They are read
    once, now. It also takes `definitions`, and `timeout` and `max_memory` for the reading.
    """

    variables: dict[str, Variable]
    """Its global variables, by their names."""
    diagnostics: tuple[Diagnostic, ...]
    """Its warnings, and notes on what Context Free would refuse."""

    def __init__(self, source: str | os.PathLike[str], **options: Unpack[SourceOptions]) -> None:
        self._source = Source.of(source, keywords(options, SourceOptions.__annotations__))
        facts = json.loads(self._source.native.facts())
        self.diagnostics = read_diagnostics(facts["diagnostics"])
        self.variables = {
            found["name"]: Variable(found["value"], found["range"] and tuple(found["range"]))
            for found in facts["variables"]
        }

    def render(self, **options: Unpack[RenderOptions]) -> Drawing:
        """Draws the design, or with `frames` and `frame` one frame of it. `cfdg.Options` describes the keywords."""
        given, like = _request(options, _OF_RENDER)
        return _draw(self._source.importing(given), given, like)

    def animate(self, frames: int | None = None, **options: Unpack[Options]) -> Animation:
        """Animates the design. A film that it is to be `like` can give the number of frames."""
        given, like = _request({**options, "frames": frames}, _OF_ANIMATE)
        return _animate(self._source.importing(given), given, like)


def load(path: Path, **options: Unpack[SourceOptions]) -> Design:
    """Reads a design from a file. The keywords are those of `Design`."""
    return Design(pathlib.Path(arguments.path("path", path)), **options)


def render(source: str | os.PathLike[str], **options: Unpack[RenderOptions]) -> Drawing:
    """Draws a design, given as its text or as a `pathlib.Path`. `cfdg.Options` describes the keywords."""
    given, like = _request(options, _OF_RENDER)
    return _draw(Source.of(source, given, like), given, like)


def animate(source: str | os.PathLike[str], frames: int | None = None, **options: Unpack[Options]) -> Animation:
    """Animates a design, given as its text or as a `pathlib.Path`, as `Design.animate` does."""
    given, like = _request({**options, "frames": frames}, _OF_ANIMATE)
    return _animate(Source.of(source, given, like), given, like)
