"""Lints and their fixes."""

import pickle
from pathlib import Path

import pytest

import cfdg

UNTIDY = "startshape Dot\r\nspare = 3\r\nshape Dot { CIRCLE [] } // café\r\n"
TIDY = UNTIDY.replace("spare = 3\r\n", "")


def test_a_finding_has_its_lint_and_its_fix():
    (finding,) = pickle.loads(pickle.dumps(cfdg.lint(UNTIDY)))
    assert (finding.severity, finding.lint, finding.line) == ("warning", "unused-variable", 2)
    assert finding.fix == cfdg.Fix("Remove the variable `spare`", True, (cfdg.Edit(2, 1, 3, 1, ""),))
    assert str(finding) == repr(finding) and "[unused-variable]" in str(finding)
    assert cfdg.lint(TIDY) == cfdg.lint(UNTIDY.replace("= 3", "= 3 // allow(unused-variable)")) == []


def test_a_mistake_is_a_finding_but_a_missing_file_is_an_error():
    (finding,) = cfdg.lint("shape A { SQUARE [rotat 1] }")
    assert (finding.severity, finding.lint, finding.hint) == ("error", None, "did you mean `rotate`?")
    for call in (cfdg.lint, cfdg.fix):
        with pytest.raises(cfdg.DesignError, match="cannot read"):
            call(Path("gone.cfdg"))
        with pytest.raises(TypeError):
            call(1)


def test_a_fix_is_written_only_when_asked_and_keeps_the_encoding():
    file = Path("dot.cfdg")
    file.write_bytes(UNTIDY.encode("latin-1"))
    fixed = cfdg.fix(file)
    assert (fixed.text, fixed.titles) == (TIDY.replace("\r", ""), ("Remove the variable `spare`",))
    assert "\n-spare = 3\n" in repr(fixed)
    assert file.read_bytes() == UNTIDY.encode("latin-1")
    assert cfdg.fix(file, write=True) == fixed
    assert file.read_bytes() == TIDY.encode("latin-1")
    assert cfdg.fix(UNTIDY).text == TIDY
    with pytest.raises(cfdg.OptionsError, match="no file"):
        cfdg.fix(UNTIDY, write=True)


def test_what_a_neighbour_uses_is_not_unused():
    Path("dot.cfdg").write_text(UNTIDY, encoding="utf-8")
    Path("row.cfdg").write_text("startshape Row import dot.cfdg shape Row { loop spare [x 1] Dot [] }")
    assert cfdg.lint(Path("dot.cfdg")) == []
    assert cfdg.fix(Path("dot.cfdg")).titles == ()
