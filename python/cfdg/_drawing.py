"""Pictures and animations."""

from __future__ import annotations

import base64
import json
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, SupportsIndex, TypeVar, overload

from . import _arguments as arguments
from . import _native
from ._errors import Diagnostic, read_diagnostics
from ._kept import Kept
from ._settings import Path
from ._stats import Hit, Stats, pixel, read_hit, read_stats

if TYPE_CHECKING:
    import numpy
    from numpy.typing import DTypeLike, NDArray
    from PIL.Image import Image

Native = TypeVar("Native", _native.Drawing, _native.Reel)


class _Made(Generic[Native]):
    """What a drawing and an animation share: their files, and their warnings."""

    def __init__(self, make: Callable[[], Native]) -> None:
        self._kept: Kept[Native] = Kept(make)
        self._warnings: dict[Diagnostic, None] = {}

    def _read_facts(self) -> dict[str, Any]:
        with self._kept.use() as native:
            facts: dict[str, Any] = json.loads(native.facts())
        self._note(facts["warnings"])
        return facts

    def _note(self, warnings: list[dict[str, Any]]) -> None:
        self._warnings.update(dict.fromkeys(read_diagnostics(warnings)))

    def _save(self, path: Path, format: str | None) -> None:
        with self._kept.use() as native:
            self._note(json.loads(native.save(arguments.path("path", path), arguments.text("format", format))))

    def _encode(self, format: str | None) -> bytes:
        with self._kept.use() as native:
            data, warnings = native.encode(arguments.text("format", format))
        self._note(json.loads(warnings))
        return data

    def _shown(self, format: str) -> bytes:
        """The file that a notebook shows. The user did not choose its format, so it adds no warnings."""
        with self._kept.use() as native:
            return native.encode(format)[0]

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        """What the command would warn of: in the design, the options, the picture, and the files made so far."""
        return tuple(self._warnings)


class Drawing(_Made[_native.Drawing]):
    """The finished shapes of a picture. A notebook shows it, and `numpy.asarray` takes it.

    Its pickle holds the design and the options. The shapes are made again when they are next needed.
    """

    size: tuple[int, int]
    """Its width and height in pixels."""
    shapes: int
    """How many shapes the design finished."""
    recipe: dict[str, Any]
    """What draws it again, as every saved picture carries it."""

    def __init__(self, make: Callable[[], _native.Drawing]) -> None:
        super().__init__(make)
        facts = self._read_facts()
        self.size = (facts["size"][0], facts["size"][1])
        self.shapes = facts["shapes"]
        self.recipe = json.loads(facts["recipe"])

    def save(self, path: Path, format: str | None = None) -> None:
        """Writes a PNG, SVG, PDF, JPEG, WebP, TIFF or GIF, by the extension or by `format`.

        The file is either whole or as it was, and a design is never written over.
        """
        self._save(path, format)

    def to_bytes(self, format: str | None = None) -> bytes:
        """The bytes of the file that `save` would write, a PNG by default. They count against `max_memory`."""
        return self._encode(format)

    def to_rgba(self) -> bytes:
        """Red, green, blue and alpha of each pixel, row by row from the top."""
        with self._kept.use() as native:
            return native.rgba()

    def to_numpy(self) -> NDArray[numpy.uint8]:
        """An array of rows, columns, and red, green, blue and alpha. This needs NumPy."""
        import numpy

        width, height = self.size
        return numpy.frombuffer(bytearray(self.to_rgba()), numpy.uint8).reshape(height, width, 4)

    def to_pillow(self) -> Image:
        """An RGBA image. This needs Pillow."""
        import PIL.Image

        return PIL.Image.frombytes("RGBA", self.size, self.to_rgba())

    def stats(self) -> Stats:
        """Counts what each rule does in this picture. The rules run once more for that."""
        with self._kept.use() as native:
            return read_stats(*native.stats())

    def shape_at(self, x: int, y: int) -> Hit | None:
        """The top shape at a pixel, counted from 0 at the top left, with the calls that made it.

        The background gives None. The rules run once more for this.
        """
        with self._kept.use() as native:
            return read_hit(native.shape_at(*pixel(x, y)))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return self.to_numpy() if dtype is None else self.to_numpy().astype(dtype)

    def _repr_png_(self) -> bytes:
        return self._shown("png")

    def __repr__(self) -> str:
        shapes = "1 shape" if self.shapes == 1 else f"{self.shapes:,} shapes"
        return f"<cfdg.Drawing of {self.size[0]} × {self.size[1]} pixels, {shapes}>"


def _frame(reel: Kept[_native.Reel], number: int) -> _native.Drawing:
    with reel.use() as native:
        return native.frame(number)


class Animation(_Made[_native.Reel]):
    """The frames of a film, each drawn when it is asked for. They count from 0, and a notebook plays them.

    A slice gives a list of drawings. It is pickled as a `Drawing` is.
    """

    def __init__(self, make: Callable[[], _native.Reel]) -> None:
        super().__init__(make)
        self._numbers = range(1, self._read_facts()["frames"] + 1)

    def __len__(self) -> int:
        return len(self._numbers)

    @overload
    def __getitem__(self, index: SupportsIndex) -> Drawing: ...
    @overload
    def __getitem__(self, index: slice) -> list[Drawing]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Drawing | list[Drawing]:
        if isinstance(index, slice):
            return [self[number - 1] for number in self._numbers[index]]
        try:
            number = self._numbers[index]
        except IndexError:
            raise IndexError(f"the animation has frames 0 to {len(self) - 1}") from None
        except TypeError:
            raise TypeError(f"a frame's index must be a whole number or a slice, not {index!r}") from None
        drawing = Drawing(partial(_frame, self._kept, number))
        # Where the rules run for each frame, only that shows whether a frame is cut short.
        self._read_facts()
        return drawing

    def __iter__(self) -> Iterator[Drawing]:
        return (self[index] for index in range(len(self)))

    def save(self, path: Path, format: str | None = None) -> None:
        """Writes a GIF or an APNG, or with `ffmpeg` an MP4, MOV or WebM, by the extension or by `format`."""
        self._save(path, format)

    def to_bytes(self, format: str | None = None) -> bytes:
        """The bytes of the file that `save` would write, a GIF by default. They count against `max_memory`."""
        return self._encode(format)

    def _repr_html_(self) -> str:
        data = base64.b64encode(self._shown("apng")).decode()
        return f'<img alt="An animation" src="data:image/png;base64,{data}">'

    def __repr__(self) -> str:
        return f"<cfdg.Animation of {len(self)} frames>"
