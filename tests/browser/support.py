"""What the tests of the pages share."""

import os
import pathlib
import subprocess
import sys

from playwright.sync_api import Locator, Page

CFDG = str(pathlib.Path(sys.argv[1]).resolve())
MARKUP = "</pre><script>window.hacked = 1</script>"
FAN = f"""turn = 20 // 0..90
// {MARKUP}
shape Fan {{ loop 9 [r turn] SQUARE [x 3 s 2..5 0.3 hue 0..90 sat 1 b 0.9] }}
"""
PHONE = {"width": 360, "height": 740}


def cfdg(folder: pathlib.Path, *args: str, code: int = 0) -> None:
    """Runs the command in a folder, and checks its exit code."""
    done = subprocess.run([CFDG, *args], cwd=folder, capture_output=True, text=True, timeout=600)
    assert done.returncode == code, done.stderr


def finish(page: Page, name: str) -> None:
    """Checks that the pictures in view load, that the page fits its window, and that no text ran as code."""
    in_view = "i.checkVisibility() && i.getBoundingClientRect().top < innerHeight"
    in_view += " && i.getBoundingClientRect().bottom > 0"
    page.wait_for_function(f"() => [...document.images].every(i => !({in_view}) || i.naturalWidth > 0)")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert page.evaluate("window.hacked") is None
    if "SCREENSHOTS" in os.environ:
        page.screenshot(path=pathlib.Path(os.environ["SCREENSHOTS"], f"{name}.png"))


def box(element: Locator) -> dict[str, float]:
    """Where an element lies in the window."""
    return element.evaluate("it => it.getBoundingClientRect().toJSON()")


def clipboard(page: Page) -> str:
    """What was last copied."""
    return page.evaluate("navigator.clipboard.readText()")
