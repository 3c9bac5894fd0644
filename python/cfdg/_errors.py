"""Diagnostics, and the exceptions that carry them."""

from __future__ import annotations

import json
import reprlib
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal


@dataclass(frozen=True)
class Diagnostic:
    """An error, a warning or a note. Printing it gives what the command prints.

    Lines and columns count from 1. One that has no place in a design has None for those and for `file`.
    """

    severity: Literal["error", "warning", "note"]
    message: str
    hint: str | None
    file: str | None
    line: int | None
    column: int | None
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


def read_diagnostics(found: list[dict[str, Any]]) -> tuple[Diagnostic, ...]:
    """Diagnostics from the JSON in which they cross."""
    missing: dict[str, Any] = {part.name: None for part in fields(Diagnostic)}
    return tuple(Diagnostic(**{name: (missing | one)[name] for name in missing}) for one in found)


class Error(Exception):
    """Why a design could not be loaded, drawn or saved.

    `kind` is "Design", "Options", "Timeout", "Memory", "Render", "Io", "Movie", "Setting", "NotTiled" or
    "NoStartShape". `diagnostics` holds each mistake, with its place and a hint.
    """

    def __init__(self, kind: str, diagnostics: tuple[Diagnostic, ...]) -> None:
        super().__init__(kind, diagnostics)
        self.kind = kind
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class DesignError(Error):
    """The design has a mistake, which shows as it is read or as it runs."""


class OptionsError(Error, ValueError):
    """An option is out of range, or options contradict each other."""


class OptionsTypeError(OptionsError, TypeError):
    """An argument has the wrong type."""


class LimitError(Error):
    """The limit on time or on memory was reached."""


_CLASSES: dict[str, type[Error]] = {
    **dict.fromkeys(["Design", "NoStartShape", "Setting", "Render"], DesignError),
    **dict.fromkeys(["Options", "NotTiled"], OptionsError),
    **dict.fromkeys(["Timeout", "Memory"], LimitError),
}


def make_error(kind: str, diagnostics: str) -> Error:
    """The exception for one of the library's errors."""
    return _CLASSES.get(kind, Error)(kind, read_diagnostics(json.loads(diagnostics)))


def _with_hint(diagnostic: Diagnostic, hint: str | None) -> Diagnostic:
    return replace(diagnostic, hint=hint, text=f"{diagnostic.text}\n  = hint: {hint}") if hint else diagnostic


def plain_diagnostic(severity: Literal["error", "warning"], message: str, hint: str | None = None) -> Diagnostic:
    """A diagnostic that has no place in a design."""
    return _with_hint(Diagnostic(severity, message, None, None, None, None, f"{severity}: {message}"), hint)


def add_hint(error: Error, hint: str | None) -> None:
    """Gives an error's first diagnostic a hint, if there is one to give."""
    first, *others = error.diagnostics
    error.diagnostics = (_with_hint(first, hint), *others)
    error.args = (error.kind, error.diagnostics)


def wrong_option(message: str, hint: str | None = None) -> OptionsError:
    """The exception for an option that is refused before the library sees it."""
    return OptionsError("Options", (plain_diagnostic("error", message, hint),))


def wrong_type(name: str, expected: str, value: object) -> OptionsTypeError:
    """The exception for an argument of the wrong type."""
    message = f"`{name}` must be {expected}, not {reprlib.repr(value)}"
    return OptionsTypeError("Options", (plain_diagnostic("error", message),))


for _class in (Error, DesignError, OptionsError, LimitError):
    _class.__module__ = "cfdg"
