"""Galleries and golden checks."""

from __future__ import annotations

import json
import numbers
import os
import pathlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._errors import Diagnostic, Error, make_error, read_diagnostics
from ._options import Options, Path, request, to_json

if TYPE_CHECKING:
    from typing_extensions import Unpack

Sweeps = Mapping[str, tuple[float, float, int]]


@dataclass(frozen=True)
class Gallery:
    """What drawing a gallery did. The counts are of pictures, and `page` is its `index.html`."""

    page: pathlib.Path
    drawn: int
    unchanged: int
    skipped: int
    failed: int
    errors: dict[str, Error]
    """Each error once, by the first picture that it stopped."""
    stale: list[str]
    """The pictures of earlier runs that this one does not have."""
    pruned: list[str]
    warnings: tuple[Diagnostic, ...]


@dataclass(frozen=True)
class Case:
    """How one golden fared."""

    name: str
    status: Literal["same", "changed", "missing", "updated", "added", "skipped", "failed"]
    detail: str


@dataclass(frozen=True)
class Results:
    """The results of a golden check. They are true if it passed, so `assert results, results` is a test."""

    passed: bool
    summary: str
    cases: list[Case]
    orphans: list[str]
    """The goldens whose design is gone."""
    pruned: list[str]
    warnings: tuple[Diagnostic, ...]

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        lines = [f"{case.status}: {case.name}: {case.detail}" for case in self.cases if case.status != "same"]
        return "\n".join([*lines, self.summary])


def _paths(inputs: Path | Iterable[Path]) -> list[Path]:
    return [inputs] if isinstance(inputs, str | os.PathLike) else list(inputs)


def _series(variations: int | Sequence[str], sweep: Sweeps | None) -> dict[str, Any]:
    sweeps = [f"{name}={first}..{last}:{count}" for name, (first, last, count) in (sweep or {}).items()]
    if isinstance(variations, int | numbers.Integral):
        return {"variations": variations, "sweeps": sweeps}
    codes = variations.split(",") if isinstance(variations, str) else list(map(str, variations))
    return {"variations": 1, "codes": codes, "sweeps": sweeps}


def gallery(
    inputs: Path | Iterable[Path],
    out: Path,
    *,
    variations: int | Sequence[str] = 1,
    sweep: Sweeps | None = None,
    frames: int | None = None,
    fps: int = 15,
    format: str | None = None,
    title: str | None = None,
    source: bool = True,
    sheets: bool = False,
    prune: bool = False,
    force: bool = False,
    import_folders: Iterable[Path] = (),
    sandbox: bool = False,
    **options: Unpack[Options],
) -> Gallery:
    """Draws designs, and all in folders, into the folder `out` with a page, as `cfdg batch` does.

    `variations` is a count or a list of codes. `sweep` gives a variable its first value, its last, and
    their number. With `frames`, each picture is an animation. Without `source`, the page does not hold the
    designs' text. A design that fails raises nothing, and is among the result's `errors`.
    """
    settings = _series(variations, sweep) | {
        "options": request(options) | {"frames": frames, "fps": fps},
        "format": format or ("png" if frames is None else "gif"),
        "title": title,
        "shows_source": source,
        "sheets": sheets,
        "prune": prune,
        "force": force,
        "import_folders": list(import_folders),
        "sandbox": sandbox,
    }
    found = json.loads(_native.gallery(_paths(inputs), out, to_json(settings)))
    found["errors"] = {name: make_error(kind, diagnostics) for name, kind, diagnostics in found["errors"]}
    found["warnings"] = read_diagnostics(found["warnings"])
    return Gallery(page=pathlib.Path(out, "index.html"), **found)


def check_goldens(
    inputs: Path | Iterable[Path],
    goldens: Path,
    *,
    update: bool = False,
    variations: int | Sequence[str] = 1,
    sweep: Sweeps | None = None,
    frames: int | None = None,
    fps: int = 15,
    exact: bool = False,
    strict: bool = False,
    prune: bool = False,
    root: Path | None = None,
    report: Path | None = None,
    junit: Path | None = None,
    force: bool = False,
    import_folders: Iterable[Path] = (),
    sandbox: bool = False,
    **options: Unpack[Options],
) -> Results:
    """Compares designs with their stored pictures in the folder `goldens`, as `cfdg test` does.

    With `update`, those that are changed or missing are written. `variations`, `sweep` and `frames` are
    as in `gallery`, and the other keywords are the command's flags.
    """
    settings = _series(variations, sweep) | {
        "options": request(options) | {"frames": frames, "fps": fps},
        "update": update,
        "exact": exact,
        "strict": strict,
        "prune": prune,
        "root": root,
        "report": report,
        "junit": junit,
        "force": force,
        "import_folders": list(import_folders),
        "sandbox": sandbox,
    }
    found = json.loads(_native.suite(_paths(inputs), goldens, to_json(settings)))
    found["cases"] = [Case(*case) for case in found["cases"]]
    found["warnings"] = read_diagnostics(found["warnings"])
    return Results(**found)
