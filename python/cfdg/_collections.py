"""Galleries and golden checks."""

from __future__ import annotations

import json
import os
import pathlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from . import _arguments as arguments
from . import _native
from ._coverage import Coverage, read_coverage
from ._errors import Diagnostic, Error, make_error, read_diagnostics, wrong_option, wrong_type
from ._pick import Choice, choice_fields
from ._request import series, shard_text
from ._settings import Path, SeriesOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack

_OF_GALLERY = SeriesOptions.__annotations__.keys()
# A golden is always a PNG.
_OF_SUITE = [name for name in _OF_GALLERY if name != "format"]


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
    libraries: list[str] = field(default_factory=list)
    """The designs that were skipped, since they have nothing to draw."""
    choices: dict[str, Choice] = field(default_factory=dict)
    """What was kept of each design, by its name, if the keywords ask to choose."""


@dataclass(frozen=True)
class Case:
    """How one golden fared."""

    name: str
    status: Literal["same", "changed", "missing", "moved", "updated", "added", "skipped", "failed"]
    detail: str
    golden: str = field(default="", compare=False)
    """Its path from the folder of goldens."""
    pixels: int = field(default=0, compare=False)
    """How many pixels differ."""
    largest: float = field(default=0, compare=False)
    """The largest difference of a channel, in 255ths."""
    warnings: tuple[Diagnostic, ...] = field(default=(), compare=False)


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
    coverage: Coverage | None = None
    """What the goldens leave untested, if that was asked for. It does not bear on whether they passed."""

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        lines = [f"{case.status}: {case.name}: {case.detail}" for case in self.cases if case.status != "same"]
        coverage = [] if self.coverage is None else [repr(self.coverage)]
        return "\n".join([*lines, *coverage, self.summary])


def _places(inputs: object, project: object, name: str, folder: object) -> dict[str, Any]:
    """Where the designs come from, and the folder with this name that their pictures go to."""
    if project is None:
        return {"inputs": arguments.paths("inputs", inputs), "project": None, name: arguments.path(name, folder)}
    file = arguments.path("project", project)
    if inputs is not None:
        raise wrong_option("give `inputs` or `project=`, not both")
    return {"inputs": [], "project": file, name: arguments.optional_path(name, folder)}


def _switches(**switches: object) -> dict[str, bool]:
    return {name: arguments.switch(name, value) for name, value in switches.items()}


def gallery(
    inputs: Path | Iterable[Path] | None = None,
    out: Path | None = None,
    *,
    project: Path | None = None,
    root: Path | None = None,
    description: str | None = None,
    url: str | None = None,
    source: bool = True,
    sheets: bool = False,
    shard: tuple[int, int] | str | None = None,
    prune: bool = False,
    force: bool = False,
    **options: Unpack[SeriesOptions],
) -> Gallery:
    """Draws designs, and all in folders, into the folder `out` with a page, as `cfdg batch` does.

    `variations` is a count or a list of codes, and `seed` may be a list. `sweep` gives a variable its first value,
    its last, and their number. With `frames`, each picture is an animation. `cfdg.Options` describes the others.
    `pick`, `near`, `with_` and `without` keep only some of each design's pictures.
    A design that fails raises nothing, and is among the result's `errors`.

    project: A `cfdg.toml` or its folder, whose works stand for the inputs. `out` is then the project's by default.
    root: The folder of designs that the gallery mirrors. By default it is the deepest that holds them all.
    title, description: The words at the top of the page.
    url: The address at which the folder is published, for previews of links to it.
    source: Whether the page holds the designs' text.
    sheets: Whether each design also gets a contact sheet.
    shard: Draws only the K-th of N shares of the pictures.
    prune: Deletes the pictures of earlier runs that this one does not have.
    force: Also replaces or prunes files that are not as cfdg wrote them.
    """
    # Here the title is that of the page, and not that of each file.
    title: Any = options.pop("title", None)
    given, warnings = series(options, _OF_GALLERY)
    own = {
        **_places(inputs, project, "out", out),
        "root": arguments.optional_path("root", root),
        "title": arguments.text("title", title),
        "description": arguments.text("description", description),
        "url": arguments.text("url", url),
        "shard": shard_text(shard),
        **_switches(source=source, sheets=sheets, prune=prune, force=force),
    }
    page, summary = _native.gallery(own, given)
    found = json.loads(summary)
    found["errors"] = {name: make_error(*parts) for name, parts in found["errors"]}
    found["warnings"] = warnings + read_diagnostics(found["warnings"])
    found["choices"] = {name: Choice(**choice_fields(own)) for name, own in found["choices"]}
    return Gallery(page=pathlib.Path(page), **found)


def check_goldens(
    inputs: Path | Iterable[Path] | None = None,
    goldens: Path | None = None,
    *,
    project: Path | None = None,
    root: Path | None = None,
    update: bool | Literal["all", "missing"] = False,
    only: Path | Iterable[Path] = (),
    shard: tuple[int, int] | str | None = None,
    exact: bool = False,
    threshold: float | None = None,
    max_pixels: int | None = None,
    strict: bool = False,
    prune: bool = False,
    report: Path | None = None,
    junit: Path | None = None,
    coverage: bool = False,
    lcov: Path | None = None,
    force: bool = False,
    **options: Unpack[SeriesOptions],
) -> Results:
    """Compares designs with their stored pictures in the folder `goldens`, as `cfdg test` does.

    `variations`, `seed`, `sweep` and `frames` are as in `gallery`, and `cfdg.Options` describes the others.

    project: A `cfdg.toml` or its folder, whose works stand for the inputs. `goldens` is then the project's by default.
    root: The folder of designs that the goldens mirror. By default it is the one recorded with them.
    update: Writes the goldens that are changed or missing, or with "missing" only adds.
    only: Checks or updates only these goldens, designs or folders, or those that fit a pattern such as "trees/*".
    shard: Takes only the K-th of N shares of the goldens.
    exact: Allows no difference at all.
    threshold: A pixel differs if a channel is off by more than this many 255ths. The default is 4.
    max_pixels: How many pixels may differ. The default is 0.
    strict: Fails if a golden has no design any more.
    prune: Deletes such goldens.
    report: A folder for a page that shows each difference.
    junit: A file for the results as JUnit XML.
    coverage: Lists each rule and branch that no golden runs, as the result's `coverage`.
    lcov: A file for that coverage in the format of lcov.
    force: Also replaces or prunes files that are not as cfdg wrote them.
    """
    given, warnings = series(options, _OF_SUITE)
    if not isinstance(mode := arguments.scalar(update), bool | str) or mode not in (True, False, "all", "missing"):
        raise wrong_type("update", 'True, False or "missing"', update)
    own = {
        **_places(inputs, project, "goldens", goldens),
        "root": arguments.optional_path("root", root),
        "update": mode in (True, "all"),
        "add_missing": mode == "missing",
        "only": [name.replace(os.sep, "/") for name in arguments.paths("only", () if only is None else only)],
        "shard": shard_text(shard),
        "threshold": arguments.number("threshold", threshold, 255),
        "max_pixels": arguments.number("max_pixels", max_pixels, 2**53, is_whole=True),
        "report": arguments.optional_path("report", report),
        "junit": arguments.optional_path("junit", junit),
        "lcov": arguments.optional_path("lcov", lcov),
        **_switches(exact=exact, strict=strict, prune=prune, coverage=coverage, force=force),
    }
    if exact and (threshold is not None or max_pixels is not None):
        raise wrong_option("`exact=True` allows no difference, so it cannot go with `threshold=` or `max_pixels=`")
    found = json.loads(_native.suite(own, given))
    found["cases"] = [Case(**case | {"warnings": read_diagnostics(case["warnings"])}) for case in found["cases"]]
    found["warnings"] = warnings + read_diagnostics(found["warnings"])
    found["coverage"] = found["coverage"] and read_coverage(found["coverage"])
    return Results(**found)
