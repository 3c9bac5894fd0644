"""Drives the gallery and the test report in headless Chromium.

Usage: pages.py CFDG [FOLDER FOR SCREENSHOTS]. It needs `chromium` on the path, and `pip install playwright`.
"""

import pathlib
import shutil
import subprocess
import sys
import tempfile
import time

from playwright.sync_api import expect, sync_playwright

CFDG = str(pathlib.Path(sys.argv[1]).resolve())
SCREENSHOTS = pathlib.Path(sys.argv[2]) if len(sys.argv) > 2 else None
MARKUP = "</pre><script>window.hacked = 1</script>"
FAN = f"""turn = 20 // 0..90
// {MARKUP}
shape Fan {{ loop 9 [r turn] SQUARE [x 3 s 2..5 0.3 hue 0..90 sat 1 b 0.9] }}
"""


def cfdg(folder, *args, code=0):
    done = subprocess.run([CFDG, *args], cwd=folder, capture_output=True, text=True, timeout=60)
    assert done.returncode == code, done.stderr


def finish(page, name):
    deadline = time.monotonic() + 30
    while not page.evaluate("[...document.images].every(i => !i.checkVisibility() || i.naturalWidth > 0)"):
        assert time.monotonic() < deadline, f"a picture of the {name} page did not load"
        page.wait_for_timeout(50)
    assert page.evaluate("window.hacked") is None
    if SCREENSHOTS:
        page.screenshot(path=SCREENSHOTS / f"{name}.png")


def gallery(page, folder):
    odd = "é #1 <b>&%20"
    (folder / "in").mkdir()
    for name, text in [("fan", FAN), (odd, FAN), ("broken", f"shape Broken {{ {MARKUP}")]:
        (folder / "in" / f"{name}.cfdg").write_text(text)
    cfdg(folder, "batch", "in", "--out", "out", "--variations", "3", "--sheet", code=1)
    page.goto((folder / "out/index.html").as_uri())
    expect(page.locator(".card")).to_have_count(6)
    expect(page.locator("#problems")).to_contain_text(MARKUP)
    finish(page, "gallery")

    background = "getComputedStyle(document.body).backgroundColor"
    light = page.evaluate(background)
    page.click("#theme")
    assert page.evaluate(background) != light

    page.keyboard.press("/")
    page.keyboard.type("#1")
    expect(page.locator(".card:visible")).to_have_count(3)
    for key in ["ArrowDown", "Enter", "ArrowRight"]:
        page.keyboard.press(key)
    expect(page.locator("#name")).to_contain_text(odd)
    expect(page.locator("#source")).to_contain_text(MARKUP)
    expect(page.locator("#command")).to_contain_text("-v B")
    finish(page, "viewer")
    assert page.evaluate("document.getElementById('picture').naturalWidth") == 500
    page.keyboard.press("Escape")
    expect(page.locator("#viewer")).to_be_hidden()


def report(page, folder):
    design = folder / "a #fan.cfdg"
    design.write_text(FAN)
    cfdg(folder, "test", design.name, "--goldens", "goldens", "--update")
    design.write_text(FAN.replace("20", "21"))
    cfdg(folder, "test", design.name, "--goldens", "goldens", "--report", "report", code=1)
    page.goto((folder / "report/index.html").as_uri())
    for role in ["expected", "actual", "difference"]:
        expect(page.get_by_alt_text(role).first).to_be_visible()
    finish(page, "report")
    before = page.locator(".pair").screenshot()
    page.get_by_role("slider").fill("5")
    assert page.locator(".pair").screenshot() != before


def main():
    tests = [gallery, report]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for test in tests:
            page, errors = browser.new_page(viewport={"width": 1200, "height": 750}), []
            page.on("pageerror", lambda error: errors.append(error))
            with tempfile.TemporaryDirectory() as folder:
                test(page, pathlib.Path(folder))
            assert not errors, errors
    print(f"browser: {len(tests)} passed, 0 failed")


main()
