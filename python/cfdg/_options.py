"""Keywords as plain values, which the library then reads by its table of settings."""

from __future__ import annotations

import difflib
import numbers
import os
from collections.abc import Collection, Mapping, Set
from typing import Any

from ._arguments import is_list, scalar
from ._errors import wrong_type
from ._settings import LISTS, PATHS

Keywords = dict[str, Any]

_DEEPEST = 4
"""No setting has its values nested deeper than this."""


def keywords(options: Mapping[str, Any], known: Collection[str]) -> Keywords:
    """Checks the names of options, and makes their values plain. None leaves an option out."""
    for name in options:
        if name not in known:
            near = difflib.get_close_matches(name, known, 1, 0.75)
            hint = f"did you mean {near[0]!r}?" if near else f"they are: {', '.join(known)}"
            raise TypeError(f"there is no option {name!r} here; {hint}")
    given = {name: value for name, value in options.items() if value is not None}
    return {name: _SPELLED.get(name, _setting)(name, value) for name, value in given.items()}


def anchored(given: Keywords, folder: str) -> Keywords:
    """The same keywords, with paths that stay right when the current folder changes."""

    def anchor(value: Any) -> Any:
        if isinstance(value, list):
            return [anchor(one) for one in value]
        return os.path.join(folder, value) if value and isinstance(value, str) else value

    def is_path(name: str, value: Any) -> bool:
        return name in PATHS and (name, value) != ("icc", "none")

    return {name: anchor(value) if is_path(name, value) else value for name, value in given.items()}


def _setting(name: str, value: Any) -> Any:
    # A set has no order, so it cannot be a width and a height.
    if isinstance(value, Set) and name in LISTS:
        value = sorted(value, key=str)
    return _plain(value)


def _plain(value: Any, depth: int = _DEEPEST) -> Any:
    """A value in Python's own types. One that has no such form stays as it is, and the library refuses it."""
    value = scalar(value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, bool):
        return value
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    if isinstance(value, Mapping) and depth:
        return {key: _plain(member, depth - 1) for key, member in value.items()}
    if is_list(value) and not isinstance(value, Set) and depth:
        return [_plain(member, depth - 1) for member in value]
    return ... if isinstance(value, list | dict) else value


def _chances(name: str, value: Any) -> Any:
    """Codes or seeds as text. A number counts as it prints, and so does a date or the like."""

    def printed(one: Any) -> Any:
        has_text = any("__str__" in vars(kind) for kind in type(one).__mro__[:-1]) or isinstance(one, numbers.Real)
        is_other = isinstance(scalar(one), bool | bytes | bytearray | Mapping)
        if is_other or not has_text or (is_list(scalar(one)) and not isinstance(one, os.PathLike)):
            raise wrong_type(name, "text or a number", one)
        return str(one)

    if not is_list(scalar(value)):
        return printed(value)
    return sorted(map(printed, value)) if isinstance(value, Set) else list(map(printed, value))


def _definitions(name: str, value: Any) -> Any:
    """Definitions as CFDG's text. That text is stored in pictures, so its spelling must never change."""

    def expression(term: Any, depth: int = _DEEPEST) -> str:
        term = scalar(term)
        if isinstance(term, str):
            return term
        if isinstance(term, numbers.Integral):
            return str(int(term))
        if isinstance(term, numbers.Real):
            return repr(float(term)).replace("inf", "∞")
        if is_list(term) and not isinstance(term, Set) and depth:
            return ", ".join(expression(member, depth - 1) for member in term)
        raise wrong_type(name, "names with their values, each a number, a list of numbers or CFDG's text", term)

    def definition(one: Any) -> Any:
        is_pair = isinstance(one, tuple | list) and len(one) == 2 and isinstance(one[0], str)
        return f"{one[0]}={expression(one[1])}" if is_pair else _plain(one)

    if isinstance(value, Mapping):
        return list(map(definition, value.items()))
    return list(map(definition, value)) if is_list(scalar(value)) else _plain(value)


def _sweeps(name: str, value: Any) -> Any:
    """Sweeps, in which a range is the command's text, with each number as it prints."""

    def values(given: Any) -> Any:
        members = list(given) if is_list(scalar(given)) and not isinstance(given, Set) else given
        match members:
            case [first, last, count] if any(isinstance(one, numbers.Number) for one in members):
                return f"{first}..{last}:{count}"
        return _plain(members)

    return {variable: values(own) for variable, own in value.items()} if isinstance(value, Mapping) else _plain(value)


_SPELLED = {"variation": _chances, "seed": _chances, "near": _chances, "definitions": _definitions, "sweep": _sweeps}
"""The settings whose values become text in Python's own way."""
