"""Statistics, the shape at a pixel, highlights and coverage."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import cfdg

ROW = """startshape Row
shape Row { loop 3 [x 2] Dot [] Speck [s 1e-6] }
shape Dot { CIRCLE [hue 0..360 sat 1 b 1] }
shape Speck { SQUARE [] }
"""
ENDLESS = "shape A { SQUARE [] A [r 1] A [r 2] }"


@pytest.fixture
def row():
    Path("row.cfdg").write_text(ROW)
    return cfdg.load("row.cfdg")


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, ""),
        ({"seed": "oak", "view": (0.1, 0.5, 4)}, "--seed oak --view 0.1,0.5,4"),
        ({"frames": 3, "frame": 1}, "-a 3 -f 1"),
    ],
)
def test_statistics_are_the_commands(row, options, flags, command):
    stats = row.stats(**options)
    assert f"{stats}\n" == command(f"stats row.cfdg {flags}").decode()
    expected = json.loads(command(f"stats row.cfdg --json {flags}"))
    assert [rule.work for rule in stats.rules] == [rule["work"] for rule in expected["rules"]]
    assert stats.bounds._asdict() == expected["bounds"]
    assert stats == cfdg.stats(Path("row.cfdg"), **options) == pickle.loads(pickle.dumps(stats))
    assert stats.drawn == row.render(**options).stats().drawn


def test_rules_have_their_counts_and_a_notebook_gets_them_as_text(row):
    stats = row.stats()
    assert [(own.shape, own.line, own.runs, own.drawn, own.too_small) for own in stats.rules] == [
        ("Row", 2, 1, 0, 0),
        ("Dot", 3, 3, 3, 0),
        ("Speck", 4, 1, 0, 1),
    ]
    assert stats.shown == {"Row", "Dot", "CIRCLE"}
    page = cfdg.stats(f"{ROW}import i_polygons.cfdg")._repr_html_()
    assert "<td>Dot</td><td>&lt;text&gt;:3</td><td>3</td>" in page
    assert page.count("<tr>") == 4 and "3 shapes drawn" in page


def test_a_runaway_is_counted_up_to_its_limit():
    stats = pickle.loads(pickle.dumps(cfdg.stats(ENDLESS, max_memory="20M")))
    assert stats.rules[0].runs > 1000
    assert isinstance(stats.failure, cfdg.LimitError)
    assert "`max_memory=`" in repr(stats)


@pytest.mark.skipif(sys.platform == "win32", reason="it needs signals")
@pytest.mark.parametrize("call", ["stats()", "shape_at(0, 0)"])
def test_another_thread_can_run_and_ctrl_c_stops_the_counting(call):
    code = f"""
import cfdg, os, signal, threading
design = cfdg.Design("shape A {{ loop 1e15 [] SQUARE [] }}")
threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
design.{call}
"""
    assert b"KeyboardInterrupt" in subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=60).stderr


def test_the_shape_at_a_pixel_comes_with_its_calls(row, command):
    drawing = pickle.loads(pickle.dumps(row.render()))
    hit = drawing.shape_at(250, 250)
    assert hit == row.shape_at(250, 250) == pickle.loads(pickle.dumps(hit))
    assert (hit.shape, hit.calls[0]) == ("CIRCLE", cfdg.Call("Dot", "row.cfdg", 3, 13, 1))
    assert command("stats row.cfdg --at 250,250").decode().endswith(f": {hit}\n")
    assert drawing.shape_at(250, 0) is None
    frames = list(row.animate(3))
    are_white = [frame.to_numpy()[250, 440].min() == 255 for frame in frames]
    assert [frame.shape_at(440, 250) is None for frame in frames] == are_white == [True, False, False]
    for wrong in [500, -1, 1.5, None, "1", True]:
        with pytest.raises(cfdg.OptionsError):
            drawing.shape_at(wrong, 0)


def test_a_highlight_has_the_commands_bytes(row, command):
    assert row.render(highlight="Speck").to_bytes() == command("-v A --highlight Speck row.cfdg -")
    assert row.render(highlight="Speck").to_rgba() != row.render().to_rgba()


def test_variables_say_whether_they_are_derived_or_colours():
    variables = cfdg.Design("n = 6\nturn = 360 / n\nink = 255 // colour\nshape A { }").variables.values()
    assert [(own.is_derived, own.is_color) for own in variables] == [(False, False), (True, False), (False, True)]


def test_coverage_lists_a_rare_rule_with_a_code_that_runs_it():
    Path("rare.cfdg").write_text("shape A\nrule 50 { SQUARE [] }\nrule { CIRCLE [] }\n")
    assert cfdg.check_goldens("rare.cfdg", "goldens", update=True, variation="A", size=9).coverage is None
    results = cfdg.check_goldens("rare.cfdg", "goldens", coverage=True, lcov="rare.info")
    (gap,) = pickle.loads(pickle.dumps(results)).coverage.gaps
    assert results and not results.coverage
    assert (gap.file, gap.line, results.coverage.rules) == ("rare.cfdg", 3, (1, 2))
    assert "not run: rare.cfdg:3: " in repr(results) and "DA:3,0" in Path("rare.info").read_text()
    assert "CIRCLE" in cfdg.stats(Path("rare.cfdg"), **gap.suggestion).shown
    codes = ["A", gap.suggestion["variation"]]
    assert cfdg.check_goldens("rare.cfdg", "goldens", update=True, variations=codes, size=9, coverage=True).coverage
