"""The options of a picture, and the form in which they reach the library."""

from __future__ import annotations

import json
import numbers
import os
from collections.abc import Mapping, Sequence
from typing import Any, TypedDict

from ._errors import wrong_option

Path = str | os.PathLike[str]
Definitions = Mapping[str, float | str | Sequence[float]]


class Options(TypedDict, total=False):
    """What every function that draws takes as keywords. Each is a flag of the command.

    variation: The variation code, such as "ABC". The default is "A".
    seed: Any text, in place of a variation code. Its random choices survive edits to the design.
    size: Pixels, 500 by default, or a size on paper such as "A4" or "20x30cm".
    definitions: Values that replace the design's own variables or settings. Text is read as CFDG.
    like: A picture whose recipe gives the defaults.
    generator: The generator behind variation codes: "standard", or "3.4.0".
    border: From -1 to 2, which is the default.
    minimum_size: Shapes smaller than this many pixels are left out. The default is 0.3.
    max_shapes: The rules stop at about this many shapes.
    crop: Whether the side that the design does not fill is trimmed.
    tile: How often a tiled design is repeated.
    dpi: The print resolution. It is 300 for a size on paper.
    quality: The quality of a JPEG, from 1 to 100.
    threads: The number of threads, which changes no pixel.
    timeout: Seconds that drawing may take, and then each saving.
    max_memory: Bytes that a picture may hold. Further shapes go to disk.
    max_disk: Bytes of shapes that may go to disk. The default is two to four times `max_memory`.
    temp_dir: The folder that takes them.
    max_work: Instructions that may run without finishing or queueing a shape.
    """

    variation: str | int
    seed: str | int
    size: int | tuple[int, int] | str
    definitions: Definitions
    like: Path
    generator: str
    border: float
    minimum_size: float
    max_shapes: int
    crop: bool
    tile: int | tuple[int, int]
    dpi: float
    quality: int
    threads: int
    timeout: float
    max_memory: int
    max_disk: int
    temp_dir: Path
    max_work: int


def _expression(value: Any) -> str:
    """A value as CFDG writes it."""
    if isinstance(value, str):
        return value
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value)).replace("inf", "∞")
    return ", ".join(map(_expression, value))


def request(options: Mapping[str, Any]) -> dict[str, Any]:
    """Checks the names of options, and gives each the one form that the library takes."""
    if unknown := sorted(options.keys() - Options.__annotations__.keys()):
        raise TypeError(f"there is no option {unknown[0]!r}; they are: {', '.join(Options.__annotations__)}")
    given = {name: value for name, value in options.items() if value is not None}
    if "variation" in given and "seed" in given:
        raise wrong_option("give a variation or a seed, not both")
    if not given.get("timeout", 1) > 0:
        raise wrong_option("the timeout must be a positive number of seconds")
    if isinstance(given.get("size"), str):
        given["print_size"] = given.pop("size")
    for name in given.keys() & {"variation", "seed"}:
        given[name] = str(given[name])
    for name in given.keys() & {"size", "tile"}:
        given[name] = [given[name]] * 2 if isinstance(given[name], numbers.Number) else list(given[name])
    for name in given.keys() & {"max_shapes", "max_memory", "max_disk", "max_work"}:
        given[name] = int(given[name])
    values = given.get("definitions", {})
    return given | {"definitions": [f"{name}={_expression(value)}" for name, value in values.items()]}


def to_json(value: object) -> str:
    """JSON in which paths and NumPy's numbers are plain values."""

    def plain(odd: Any) -> Any:
        if isinstance(odd, os.PathLike):
            return os.fspath(odd)
        if hasattr(odd, "tolist"):
            return odd.tolist()
        raise TypeError(f"{odd!r} cannot be an option")

    return json.dumps(value, default=plain, allow_nan=False)
