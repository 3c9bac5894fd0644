"""From the keywords of a call to what the library is asked for."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from functools import partial
from typing import Any

from . import _arguments as arguments
from . import _native
from ._drawing import Drawing
from ._errors import Diagnostic, plain_diagnostic, wrong_option, wrong_type
from ._options import Keywords, anchored, keywords
from ._settings import RenderOptions
from ._source import Source, current_folder

OF_RENDER = RenderOptions.__annotations__.keys()


def take_like(given: Keywords) -> str | None:
    """Takes `like` out of some keywords, and gives the JSON of the recipe that it names."""
    like = arguments.optional_path("like", given.pop("like", None))
    return None if like is None else _native.read_recipe(like)


def request(options: Mapping[str, Any], known: Collection[str]) -> tuple[Keywords, str | None]:
    """The keywords of a picture, and the JSON of the recipe that `like` names."""
    given = keywords(options, known)
    return given, take_like(given)


def draw(source: Source, given: Keywords, like: str | None) -> Drawing:
    """The drawing for such a request."""
    return Drawing(partial(source.draw, anchored(given, current_folder()), like))


def series(options: Mapping[str, Any], known: Collection[str]) -> tuple[Keywords, tuple[Diagnostic, ...]]:
    """The keywords of many pictures, and warnings about them. Here `variations` may also list codes."""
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


def shard_text(shard: object) -> str | None:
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
