"""Checks of the arguments that are no settings. Each refuses a value of the wrong type by its name."""

from __future__ import annotations

import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import wrong_option, wrong_type


def scalar(value: object) -> Any:
    """Python's own value for a single one of NumPy's. Any other value stays as it is."""
    return value.tolist() if getattr(value, "ndim", None) == 0 and hasattr(value, "tolist") else value


def is_list(value: object) -> bool:
    """Whether it is a list of values, or the like. Text, bytes and mappings are not."""
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | bytearray | memoryview | Mapping)


def switch(name: str, value: object) -> bool:
    """True or False."""
    if not isinstance(plain := scalar(value), bool):
        raise wrong_type(name, "True or False", value)
    return plain


def text(name: str, value: object) -> str | None:
    """Text, or None."""
    if not isinstance(value, str | None):
        raise wrong_type(name, "text", value)
    return value


def number(name: str, value: object, most: int, *, is_whole: bool = False) -> float | None:
    """A number from 0 to `most`, or None."""
    if value is None:
        return None
    expected = f"a {'whole ' if is_whole else ''}number from 0 to {most}"
    if isinstance(plain := scalar(value), bool) or not isinstance(plain, numbers.Real):
        raise wrong_type(name, expected, value)
    if not 0 <= float(plain) <= most or (is_whole and plain % 1):
        raise wrong_option(f"`{name}` must be {expected}, not {value}")
    return int(float(plain)) if is_whole else float(plain)


def path(name: str, value: object) -> str:
    """The text of a path."""
    plain = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(plain, str):
        raise wrong_type(name, "a path", value)
    return plain


def optional_path(name: str, value: object) -> str | None:
    """The text of a path, or None."""
    return None if value is None else path(name, value)


def paths(name: str, value: Any) -> list[str]:
    """The texts of one path or of several."""
    is_several = is_list(value) and not isinstance(value, os.PathLike)
    return [path(name, one) for one in (value if is_several else [value])]
