"""Pictures and animations."""

from __future__ import annotations

import base64
import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import Diagnostic, read_diagnostics
from ._options import Path

if TYPE_CHECKING:
    import numpy
    from numpy.typing import DTypeLike, NDArray
    from PIL.Image import Image


class Drawing:
    """The finished shapes of a picture. A notebook shows it, and `numpy.asarray` takes it."""

    size: tuple[int, int]
    """Its width and height in pixels."""
    shapes: int
    """How many shapes the design finished."""
    recipe: dict[str, Any]
    """What draws it again, as every saved picture carries it."""

    def __init__(self, native: _native.Drawing) -> None:
        self._native = native
        facts = json.loads(native.facts())
        self.size = (facts["size"][0], facts["size"][1])
        self.shapes = facts["shapes"]
        self.recipe = json.loads(facts["recipe"])

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """What may be wrong with the design or the picture, such as that it is blank."""
        return read_diagnostics(json.loads(self._native.facts())["warnings"])

    def save(self, path: Path, format: str | None = None) -> None:
        """Writes a PNG, SVG, PDF, JPEG, WebP, TIFF or GIF, by the extension or by `format`.

        The file is either whole or as it was, and a design is never written over.
        """
        self._native.write(path, format)

    def to_bytes(self, format: str = "png") -> bytes:
        """The bytes of the file that `save` would write."""
        return self._native.write(None, format)

    def to_rgba(self) -> bytes:
        """Red, green, blue and alpha of each pixel, row by row from the top."""
        return self._native.rgba()

    def to_numpy(self) -> NDArray[numpy.uint8]:
        """An array of rows, columns, and red, green, blue and alpha. This needs NumPy."""
        import numpy

        width, height = self.size
        return numpy.frombuffer(bytearray(self.to_rgba()), numpy.uint8).reshape(height, width, 4)

    def to_pillow(self) -> Image:
        """An RGBA image. This needs Pillow."""
        import PIL.Image

        return PIL.Image.frombytes("RGBA", self.size, self.to_rgba())

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return self.to_numpy() if dtype is None else self.to_numpy().astype(dtype)

    def _repr_png_(self) -> bytes:
        return self.to_bytes()

    def __repr__(self) -> str:
        shapes = "1 shape" if self.shapes == 1 else f"{self.shapes:,} shapes"
        return f"<cfdg.Drawing of {self.size[0]} × {self.size[1]} pixels, {shapes}>"


class Animation:
    """The frames of a film, each drawn when it is asked for. They count from 0, and a notebook plays them."""

    def __init__(self, native: _native.Reel, frames: int) -> None:
        self._native = native
        self._numbers = range(1, frames + 1)

    def __len__(self) -> int:
        return len(self._numbers)

    def __getitem__(self, index: int) -> Drawing:
        return Drawing(self._native.frame(self._numbers[index]))

    def __iter__(self) -> Iterator[Drawing]:
        return (self[index] for index in range(len(self)))

    def save(self, path: Path, format: str | None = None) -> None:
        """Writes a GIF or an APNG, or with `ffmpeg` an MP4, MOV or WebM, by the extension or by `format`."""
        self._native.write(path, format)

    def to_bytes(self, format: str = "gif") -> bytes:
        """The bytes of the file that `save` would write."""
        return self._native.write(None, format)

    def _repr_html_(self) -> str:
        data = base64.b64encode(self.to_bytes("apng")).decode()
        return f'<img alt="An animation" src="data:image/png;base64,{data}">'

    def __repr__(self) -> str:
        return f"<cfdg.Animation of {len(self)} frames>"
