"""Formatting and upgrading."""

import pytest

import cfdg

OLD = "startshape A\nrule A { 3 * { x 1 } CIRCLE { y 0..1 } }\n"


def test_a_text_is_formatted_with_its_own_line_ends():
    assert cfdg.format("shape A{CIRCLE[]}\r\n") == "shape A { CIRCLE [] }\r\n"
    with pytest.raises(cfdg.DesignError):
        cfdg.format("shape A {")
    assert "format" not in cfdg.__all__


def test_an_upgrade_gives_text_and_writes_nothing(tmp_path):
    file = tmp_path / "old.cfdg"
    file.write_text(OLD)
    new = "startshape A\nshape A { loop 3 [x 1] CIRCLE [y 0..1] }\n"
    assert cfdg.upgrade(file, size=40) == cfdg.upgrade(OLD, size=40) == cfdg.Upgrade(new, False, (), ())
    assert file.read_text() == OLD
    assert cfdg.upgrade(new) is None
