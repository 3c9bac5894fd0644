"""Loading designs, and drawing them."""

from __future__ import annotations

import json
import os
import pathlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _native
from ._drawing import Animation, Drawing
from ._errors import Diagnostic, read_diagnostics
from ._options import Definitions, Options, Path, request, to_json

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Variable:
    """A global variable, with its value if that is one constant number.

    `range` comes from a comment such as `// 0..90` after its definition.
    """

    value: float | None
    range: tuple[float, float] | None


class Design:
    """A design that has been read and checked, and can be drawn many times.

    `source` is its text, or a `pathlib.Path`. Imports are looked for beside the file, or for a text in the
    current folder, and then in `import_folders`. With `sandbox` they can come from nowhere else.
    """

    variables: dict[str, Variable]
    """Its global variables, by their names."""
    diagnostics: tuple[Diagnostic, ...]
    """Its warnings, and notes on what Context Free would refuse."""

    def __init__(
        self,
        source: str | os.PathLike[str],
        *,
        definitions: Definitions | None = None,
        import_folders: Iterable[Path] = (),
        sandbox: bool = False,
        timeout: float | None = None,
        max_memory: int | None = None,
    ) -> None:
        self._definitions = dict(definitions or {})
        settings = to_json(request({"definitions": definitions, "timeout": timeout, "max_memory": max_memory}))
        path, text = ("<text>", source) if isinstance(source, str) else (source, None)
        self._native = _native.Design(path, text, list(import_folders), sandbox, settings)
        facts = json.loads(self._native.facts())
        self.diagnostics = read_diagnostics(facts["diagnostics"])
        self.variables = {
            found["name"]: Variable(found["value"], found["range"] and tuple(found["range"]))
            for found in facts["variables"]
        }

    def _request(self, options: Mapping[str, Any]) -> dict[str, Any]:
        own = request({"definitions": self._definitions})["definitions"]
        asked = request({**options, "definitions": self._definitions | dict(options.get("definitions") or {})})
        # A request with definitions reads the design again, which its own do not need.
        return asked | {"definitions": []} if asked["definitions"] == own and "like" not in asked else asked

    def render(self, **options: Unpack[Options]) -> Drawing:
        """Draws the design. `cfdg.Options` describes the keywords."""
        return Drawing(self._native.draw(to_json(self._request(options))))

    def animate(
        self, frames: int, *, fps: int = 15, zoom: bool = False, plays: int = 0, **options: Unpack[Options]
    ) -> Animation:
        """Animates the design. With `zoom` the framing follows the growth.

        A GIF plays `plays` times, or for ever at 0.
        """
        film = {"frames": frames, "fps": fps, "zoom": zoom, "plays": plays}
        return Animation(self._native.animate(to_json(self._request(options) | film)), frames)


def load(
    path: Path,
    *,
    definitions: Definitions | None = None,
    import_folders: Iterable[Path] = (),
    sandbox: bool = False,
) -> Design:
    """Reads a design from a file. The keywords are those of `Design`."""
    return Design(pathlib.Path(path), definitions=definitions, import_folders=import_folders, sandbox=sandbox)


def _design(source: str | os.PathLike[str], options: Options) -> Design:
    limits: dict[str, Any] = {name: options.get(name) for name in ("definitions", "timeout", "max_memory")}
    return Design(source, **limits)


def render(source: str | os.PathLike[str], **options: Unpack[Options]) -> Drawing:
    """Draws a design, given as its text or as a `pathlib.Path`. `cfdg.Options` describes the keywords."""
    return _design(source, options).render(**options)


def animate(
    source: str | os.PathLike[str],
    frames: int,
    *,
    fps: int = 15,
    zoom: bool = False,
    plays: int = 0,
    **options: Unpack[Options],
) -> Animation:
    """Animates a design, given as its text or as a `pathlib.Path`, as `Design.animate` does."""
    return _design(source, options).animate(frames, fps=fps, zoom=zoom, plays=plays, **options)
