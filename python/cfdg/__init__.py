"""Draws CFDG designs, the language of Context Free Art.

>>> import cfdg
>>> cfdg.render("shape Dot { CIRCLE [] }", variation="ABC", size=200).size
(200, 200)
"""

from ._collections import Case, Gallery, Results, check_goldens, gallery
from ._coverage import Coverage, Gap
from ._design import Design, Variable, animate, find, load, pick, render, stats
from ._drawing import Animation, Drawing
from ._errors import DesignError, Diagnostic, Error, LimitError, OptionsError
from ._find import Candidate, Search, SearchInterrupted
from ._lint import Edit, Finding, Fix, Fixed, fix, lint
from ._native import VERSION as __version__
from ._pick import Choice, Picks
from ._settings import Options
from ._stats import Bounds, Call, Hit, Rule, Stats
from ._tidy import Upgrade, upgrade
from ._tidy import format as format

# `format` is left out, so that `from cfdg import *` does not hide Python's own.
__all__ = [
    "Animation",
    "Bounds",
    "Call",
    "Candidate",
    "Case",
    "Choice",
    "Coverage",
    "Design",
    "DesignError",
    "Diagnostic",
    "Drawing",
    "Edit",
    "Error",
    "Finding",
    "Fix",
    "Fixed",
    "Gallery",
    "Gap",
    "Hit",
    "LimitError",
    "Options",
    "OptionsError",
    "Picks",
    "Results",
    "Rule",
    "Search",
    "SearchInterrupted",
    "Stats",
    "Upgrade",
    "Variable",
    "__version__",
    "animate",
    "check_goldens",
    "find",
    "fix",
    "gallery",
    "lint",
    "load",
    "pick",
    "render",
    "stats",
    "upgrade",
]
