"""Galleries and golden checks."""

from __future__ import annotations

import json
import os
import pathlib
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from . import _arguments as arguments
from . import _native
from ._errors import Diagnostic, Error, make_error, plain_diagnostic, read_diagnostics, wrong_option, wrong_type
from ._options import Keywords, keywords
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

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        lines = [f"{case.status}: {case.name}: {case.detail}" for case in self.cases if case.status != "same"]
        return "\n".join([*lines, self.summary])


def _series(options: Mapping[str, Any], known: Collection[str]) -> tuple[Keywords, tuple[Diagnostic, ...]]:
    """The keywords of a gallery or a suite, and warnings about them. Here `variations` may also list codes."""
    codes: Any = arguments.scalar(options.get("variations"))
    if not isinstance(codes, str) and not arguments.is_list(codes):
        return keywords(options, known), ()
    given = keywords({**options, "variations": None}, known)
    listed = keywords({"variation": codes}, known)
    if listed["variation"] == []:
        return given, ()
    lost = [name for name in ("variation", "seed") if given.pop(name, None) is not None]
    warnings = (plain_diagnostic("warning", f"the codes in `variations=` win over `{name}=`") for name in lost)
    return given | listed, tuple(warnings)


def _shard(shard: object) -> str | None:
    """A shard as the command's text."""
    if shard is None:
        return None
    text = "/".join(map(str, shard)) if isinstance(shard, tuple | list) else shard
    expected = 'the K-th of N shares, as (K, N) or "K/N"'
    if not isinstance(text, str):
        raise wrong_type("shard", expected, shard)
    if not (parts := re.fullmatch(r"([0-9]{1,9})/([0-9]{1,9})", text)) or not 1 <= int(parts[1]) <= int(parts[2]):
        raise wrong_option(f"`shard` must be {expected}, not {shard!r}")
    return text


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
    given, warnings = _series(options, _OF_GALLERY)
    own = {
        **_places(inputs, project, "out", out),
        "root": arguments.optional_path("root", root),
        "title": arguments.text("title", title),
        "description": arguments.text("description", description),
        "url": arguments.text("url", url),
        "shard": _shard(shard),
        **_switches(source=source, sheets=sheets, prune=prune, force=force),
    }
    page, summary = _native.gallery(own, given)
    found = json.loads(summary)
    found["errors"] = {name: make_error(*parts) for name, parts in found["errors"]}
    found["warnings"] = warnings + read_diagnostics(found["warnings"])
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
    force: Also replaces or prunes files that are not as cfdg wrote them.
    """
    given, warnings = _series(options, _OF_SUITE)
    if not isinstance(mode := arguments.scalar(update), bool | str) or mode not in (True, False, "all", "missing"):
        raise wrong_type("update", 'True, False or "missing"', update)
    own = {
        **_places(inputs, project, "goldens", goldens),
        "root": arguments.optional_path("root", root),
        "update": mode in (True, "all"),
        "add_missing": mode == "missing",
        "only": [name.replace(os.sep, "/") for name in arguments.paths("only", () if only is None else only)],
        "shard": _shard(shard),
        "threshold": arguments.number("threshold", threshold, 255),
        "max_pixels": arguments.number("max_pixels", max_pixels, 2**53, is_whole=True),
        "report": arguments.optional_path("report", report),
        "junit": arguments.optional_path("junit", junit),
        **_switches(exact=exact, strict=strict, prune=prune, force=force),
    }
    if exact and (threshold is not None or max_pixels is not None):
        raise wrong_option("`exact=True` allows no difference, so it cannot go with `threshold=` or `max_pixels=`")
    found = json.loads(_native.suite(own, given))
    found["cases"] = [Case(**case | {"warnings": read_diagnostics(case["warnings"])}) for case in found["cases"]]
    found["warnings"] = warnings + read_diagnostics(found["warnings"])
    return Results(**found)
