"""What the tests share. They hold the installed package against the command that Cargo built, which CFDG names."""

import os
import signal
import subprocess
from pathlib import Path

import pytest

COMMAND = Path(os.environ.get("CFDG", Path(__file__).parents[2] / "target/debug/cfdg")).absolute()
DOTS = "count = 5 // 1..9\nshape Dots { loop count [x 1] CIRCLE [y 0..3 hue 0..360 sat 1 b 1] }"

# A job that a shell starts in the background ignores Ctrl-C, and the tests that send it would wait for ever.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test runs in a folder of its own, with a design in `dots.cfdg`."""
    monkeypatch.chdir(tmp_path)
    Path("dots.cfdg").write_text(DOTS)


@pytest.fixture
def dots():
    """The text of that design."""
    return DOTS


@pytest.fixture
def command():
    """Runs the command with a line or a list of words, and gives its standard output."""

    def run(words, program=COMMAND):
        words = words.split() if isinstance(words, str) else words
        result = subprocess.run([program, *words, "-q"], capture_output=True)
        assert result.returncode == 0, (words, result.stderr)
        return result.stdout

    return run
