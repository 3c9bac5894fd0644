"""Formatting and upgrading a design's text."""

from __future__ import annotations

import os
import pathlib
from dataclasses import dataclass
from typing import TYPE_CHECKING

from . import _native
from ._errors import wrong_type
from ._options import keywords
from ._settings import Options
from ._source import name_and_text

if TYPE_CHECKING:
    from typing_extensions import Unpack

# An upgrade chooses the seeds of its pictures itself.
_OF_UPGRADE = [name for name in Options.__annotations__ if name not in ("variation", "seed", "like")]


@dataclass(frozen=True)
class Upgrade:
    """A design in version 3 that draws, with a seed, what it drew in version 2."""

    text: str
    keeps_codes: bool
    """Whether variation codes draw the same pictures too."""
    remarks: tuple[str, ...]
    """A sentence for each change that its author may not expect, such as a new name."""
    old_imports: tuple[pathlib.Path, ...]
    """The files that it imports and that are in version 2, which Context Free does not mix with version 3."""


def format(text: str) -> str:
    """A design's text in the one style of `cfdg fmt`. A syntax error raises `DesignError`."""
    if not isinstance(text, str):
        raise wrong_type("text", "a design's text", text)
    return _native.format(text)


def upgrade(source: str | os.PathLike[str], **options: Unpack[Options]) -> Upgrade | None:
    """Rewrites a design of version 2, given as its text or as a `pathlib.Path`. One of version 3 gives None.

    No file is written. Both versions are drawn with the options, and what cannot be converted raises `DesignError`.
    """
    if (found := _native.upgrade(*name_and_text(source), keywords(options, _OF_UPGRADE))) is None:
        return None
    new, keeps_codes, remarks, old_imports = found
    return Upgrade(new, keeps_codes, tuple(remarks), tuple(map(pathlib.Path, old_imports)))
