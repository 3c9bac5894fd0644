"""Draws CFDG designs, the language of Context Free Art.

>>> import cfdg
>>> cfdg.render("shape Dot { CIRCLE [] }", variation="ABC", size=200).size
(200, 200)
"""

from ._collections import Case, Gallery, Results, check_goldens, gallery
from ._design import Design, Variable, animate, load, render
from ._drawing import Animation, Drawing
from ._errors import DesignError, Diagnostic, Error, LimitError, OptionsError
from ._native import VERSION as __version__
from ._settings import Options
from ._tidy import Upgrade, upgrade
from ._tidy import format as format

# `format` is left out, so that `from cfdg import *` does not hide Python's own.
__all__ = [
    "Animation",
    "Case",
    "Design",
    "DesignError",
    "Diagnostic",
    "Drawing",
    "Error",
    "Gallery",
    "LimitError",
    "Options",
    "OptionsError",
    "Results",
    "Upgrade",
    "Variable",
    "__version__",
    "animate",
    "check_goldens",
    "gallery",
    "load",
    "render",
    "upgrade",
]
