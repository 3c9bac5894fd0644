"""The settings, as keywords. `cargo test generated` writes this file from the library's table of settings."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, TypedDict

Path = str | os.PathLike[str]


class SourceOptions(TypedDict, total=False):
    """The keywords that bear on reading a design."""

    definitions: Mapping[str, float | str | bool | Sequence[float]] | Sequence[str] | None
    import_folders: Path | Iterable[Path] | None
    sandbox: bool | None
    timeout: float | None
    max_memory: float | str | None


class LimitOptions(SourceOptions, total=False):
    """Those keywords, and the limits of a render."""

    threads: int | None
    max_disk: float | str | None
    temp_dir: Path | None
    max_work: int | None


class Options(LimitOptions, total=False):
    """What the functions that draw take as keywords. Each is a flag of the command, and None leaves it out.

    variation: The variation code: letters, or a number. A gallery or a suite takes a list. Default: A, but random for
        the plain command.
    seed: Any text, in place of a variation code; its choices survive edits to the design. A gallery or a suite takes a
        list.
    like: Take the defaults from the recipe in this picture.
    size: The size: N or WxH pixels, a paper such as A4 or letter-landscape, or lengths such as 30cm or 20x30in.
        `CF::Size`, `CF::Tile` and cropping shrink one side, unless there is a fit or a margin. Default: 500.
    format: The format of the file: png, svg, pdf, jpg, webp, tiff, gif, apng, mp4, mov, prores or webm. Default: by the
        file's extension, or png; gif for a film.
    definitions: Define a variable, function or setting, in place of the design's own.
    import_folders: Look for imports in this folder too.
    sandbox: Import only from the design's own folder, the folders for imports and the built-in libraries.
    frames: Make an animation of so many frames.
    fps: The frames a second of a film. Default: 15.
    frame: Make only this frame, counted from 1.
    zoom: Follow the growth with the framing.
    plays: How many times a GIF plays, or for ever at 0. Default: 0.
    variations: So many variations, counting up from the code or the seed. Default: 1.
    sweep: Evenly spaced values of a global variable, or a list of values such as `ink=#264653,#2a9d8f`; several make a
        grid.
    pick: Try all of a design's pictures small, and keep so many that differ most. Those that are blank, fail or are cut
        short are dropped.
    near: Pick those most like the picture of this code, or of this seed among seeds. It picks 12, unless it is told how
        many.
    with_: Keep the pictures in which this shape is drawn.
    without: Keep the pictures in which this shape is not drawn.
    generator: The Context Free that a variation code was made with: standard, 3.4.0, 3.0.9, 3.0.8, 2.2 or 2.2-ppc.
        Debian 12 has 3.4.0. Codes from before 2019 need one of the older ones. Default: standard.
    painter: What paints the pixels: exact, or skia for tiny-skia. Default: exact.
    width: The width in pixels. Default: 500.
    height: The height in pixels. Default: 500.
    border: From -1 to 1, a border of 8 times as many pixels; up to 2, one that grows with the shapes. A design's own
        setting for the border wins. Default: 2.
    minimum_size: Leave out shapes smaller than this many pixels. A design's own `CF::MinimumSize` wins. Default: 0.3.
    max_shapes: Stop before the next rule once this many shapes are finished or queued, and draw the finished ones. It
        wins over `CF::MaxShapes`. As in Context Free, one rule's loop runs to its end.
    crop: Trim the side that the design does not fill.
    tile: Repeat a tiled or frieze design: N times each way, or NxM across and down.
    fit: Give exactly the size asked: contain pads with the background, and cover crops or repeats a tile.
    margin: Blank space inside the size, in pixels, mm, cm, in or %: one, two or four lengths, as in CSS. It implies the
        fit `contain`. A percentage is of the shorter side.
    bleed: Extend the picture by this much beyond each edge, to be cut off after printing.
    marks: Add crop marks outside the bleed.
    background: The background, in place of the design's own: a colour such as '#2a9d8f', or none.
    stop_after: Stop at exactly this many shapes, even inside a loop, as Ctrl-C does. An interrupted picture's recipe
        has it. Such a render expands on one thread.
    view: Show the place at the fractions X and Y of the picture, ZOOM times closer; an animation can fly from one view
        to another, as in A..B. With @WxH after it, the fractions are of the picture at that size.
    highlight: Fade all that this shape did not make. Such a render expands on one thread. An empty name fades nothing.
    morph: Take a global variable evenly from its first value to its last over the frames.
    bounce: Play the frames there and back.
    hold: Rest on the last frame for this many seconds. Default: 0.
    dpi: The print resolution, in dots an inch. A PNG, JPEG or TIFF states it, and it gives an SVG or PDF its size.
        Default: 300 for a size on paper.
    quality: The quality of a JPEG or a movie, from 1 to 100. Default: 90.
    icc: Convert a TIFF, JPEG or PDF to this ICC profile of CMYK or RGB, and embed it. With none, a file is sRGB.
        Default: none.
    title: The title that the file states.
    author: The author that the file states.
    copyright: The copyright notice that the file states.
    threads: The number of threads, which changes no byte of the picture. Default: one for each core.
    timeout: Give up on a picture after this many seconds. It is for all stages together, and loading counts too if it
        had a limit.
    max_memory: Give shapes and pixels this much memory, such as 500M. Where there is a disk, the shapes of a still
        picture that do not fit go there. Default: 3/5 of what the process can have.
    max_disk: Give up at this many bytes of shapes on disk; 0 keeps all in memory. Default: 2 to 4 times the memory, but
        at most half of the free space.
    temp_dir: Keep the shapes that go to disk in this folder. Default: the system's for temporary files, unless it is
        held in memory.
    max_work: Give up after this many instructions that neither finish nor queue a shape. Default: 2000000000.
    """

    variation: str | int | Sequence[str | int] | None
    seed: str | int | Sequence[str | int] | None
    like: Path | None
    size: int | tuple[int, int] | str | None
    format: (
        Literal["png", "svg", "jpg", "webp", "tiff", "pdf", "gif", "apng", "mp4", "mov", "prores", "webm"] | str | None
    )
    fps: int | None
    zoom: bool | None
    plays: int | None
    generator: Literal["standard", "3.4.0", "3.0.9", "3.0.8", "2.2", "2.2-ppc"] | str | None
    painter: Literal["exact", "skia"] | str | None
    width: int | None
    height: int | None
    border: float | None
    minimum_size: float | None
    max_shapes: int | None
    crop: bool | None
    tile: int | tuple[int, int] | str | None
    fit: Literal["contain", "cover"] | str | None
    margin: str | float | Sequence[str | float] | None
    bleed: str | float | None
    marks: bool | None
    background: str | None
    stop_after: int | None
    view: tuple[float, float, float] | str | None
    highlight: str | None
    morph: Mapping[str, tuple[float, float] | str] | Sequence[str] | None
    bounce: bool | None
    hold: float | None
    dpi: float | None
    quality: int | None
    icc: Path | None
    title: str | int | None
    author: str | int | None
    copyright: str | int | None


class RenderOptions(Options, total=False):
    """The keywords of one picture, which may be a frame."""

    frames: int | None
    frame: int | None


class SeriesOptions(RenderOptions, total=False):
    """The keywords of a gallery, a suite or a choice."""

    variations: int | Sequence[str] | None
    sweep: Mapping[str, tuple[float, float, float] | str | Sequence[str]] | Sequence[str] | None
    pick: int | None
    near: str | int | None
    with_: str | Sequence[str] | None
    without: str | Sequence[str] | None


LISTS = frozenset(["variation", "seed", "definitions", "import_folders", "sweep", "with_", "without", "morph"])
"""The settings that may be lists of any length."""
PATHS = frozenset(["like", "import_folders", "icc", "temp_dir"])
"""The settings whose values are paths."""
IMPORTS = frozenset(["import_folders", "sandbox"])
"""The settings that say where imports come from."""
