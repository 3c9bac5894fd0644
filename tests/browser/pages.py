"""Drives the gallery and the test report in headless Chromium.

Usage: pages.py CFDG [FOLDER FOR SCREENSHOTS]. It needs `chromium`, `ffmpeg` and `pip install playwright`.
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
    done = subprocess.run([CFDG, *args], cwd=folder, capture_output=True, text=True, timeout=600)
    assert done.returncode == code, done.stderr


def finish(page, name):
    deadline = time.monotonic() + 30
    in_view = "i.checkVisibility() && i.getBoundingClientRect().top < innerHeight"
    while not page.evaluate(f"[...document.images].every(i => !({in_view}) || i.naturalWidth > 0)"):
        assert time.monotonic() < deadline, f"a picture of the {name} page did not load"
        page.wait_for_timeout(50)
    assert page.evaluate("window.hacked") is None
    if SCREENSHOTS:
        page.screenshot(path=SCREENSHOTS / f"{name}.png")


def no_sideways_scroll(page):
    assert page.evaluate("document.documentElement.scrollWidth") == page.viewport_size["width"]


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


def links(page, folder):
    (folder / "é #fan.cfdg").write_text(FAN)
    cfdg(folder, "batch", ".", "--out", "out", "-v", "A,F,K")
    address = (folder / "out/index.html").as_uri()
    page.goto(address)
    page.locator(".card").first.click()
    page.keyboard.press("ArrowRight")
    expect(page.locator("#name")).to_have_text("é #fan.cfdg F")
    link = page.url
    page.go_back()
    expect(page.locator("#viewer")).to_be_hidden()
    assert page.url == address
    page.goto("about:blank")
    page.goto(link)
    expect(page.locator("#name")).to_have_text("é #fan.cfdg F")
    page.click("#close")
    expect(page).to_have_url(address)


def sweep_on_a_phone(page, folder):
    (folder / "fan.cfdg").write_text(FAN)
    (folder / "wide.cfdg").write_text("CF::Size = [s 4 2] shape Main { CIRCLE [x -1..1] }")
    (folder / "clear.cfdg").write_text("CF::Background = [a -1] shape Main { CIRCLE [] }")
    cfdg(folder, "batch", ".", "--out", "out", "--variations", "3", "--sweep", "turn=10..24:4")
    page.goto((folder / "out/index.html").as_uri())
    expect(page.get_by_role("columnheader")).to_have_text([f"turn = {n}" for n in [10, 14.67, 19.33, 24]])
    expect(page.get_by_role("rowheader")).to_have_text(["A", "B", "C"])
    expect(page.locator("[href^=clear]")).to_have_text("clear.cfdgA, B, C")
    for name, background in [("wide", False), ("clear", True)]:
        picture = page.locator(f"[href^={name}] img").first
        assert (picture.evaluate("it => getComputedStyle(it).backgroundImage") != "none") == background
    finish(page, "sweep")
    page.set_viewport_size({"width": 360, "height": 740})
    first, second, _ = (card.bounding_box() for card in page.locator("[href^=wide]").all())
    assert first["y"] == second["y"]
    no_sideways_scroll(page)
    finish(page, "sweep-phone")


def many_pictures(page, folder):
    (folder / "bar.cfdg").write_text("shape Main { loop 3 [] SQUARE [x 0..3 r 0..90 b 0..0.9] }")
    cfdg(folder, "batch", ".", "--out", "out", "--variations", "10000", "-s", "24", "-b", "0")
    fetched = []
    page.on("request", lambda request: fetched.append(request.url))
    page.goto((folder / "out/index.html").as_uri())
    laid_out = "cards => cards.filter(card => card.checkVisibility({contentVisibilityAuto: true})).length"
    assert page.locator(".card").count() == 10000
    assert page.locator(".card").evaluate_all(laid_out) <= 360 and len(fetched) <= 360
    page.fill("#filter", "NTP")
    expect(page.locator("#count")).to_have_text("1 picture")
    page.locator(".card").click()
    expect(page.locator("#command")).to_contain_text("-v NTP")


def movie(page, folder):
    (folder / "fan.cfdg").write_text(FAN)
    cfdg(folder, "batch", ".", "--out", "out", "-a", "9", "-s", "64", "--format", "webm")
    page.goto((folder / "out/index.html").as_uri() + "#fan.webm")
    page.wait_for_function("document.getElementById('movie').currentTime > 0")


def report(page, folder):
    design = folder / "a #fan.cfdg"
    design.write_text(FAN)
    cfdg(folder, "test", design.name, "--goldens", "goldens", "--update", "-v", "A,B", "-a", "2")
    design.write_text(FAN.replace("20", "21"))
    cfdg(folder, "test", design.name, "--goldens", "goldens", "--report", "report", code=1)
    page.goto((folder / "report/index.html").as_uri())
    for role in ["expected", "actual", "difference"]:
        expect(page.get_by_alt_text(role).first).to_be_visible()
    finish(page, "report")
    for key in ["j", "j", "ArrowLeft", "c"]:
        page.keyboard.press(key)
    second = page.locator(".case").nth(1)
    expect(second).to_be_focused()
    expect(second.get_by_role("slider").first).to_have_value("40")
    assert "@B.png" in page.evaluate("getSelection().toString()")
    before = second.locator(".pair").first.screenshot()
    page.keyboard.press("Space")
    assert second.locator(".pair").first.screenshot() != before
    expect(second.locator(".diff ins")).to_contain_text("turn = 21")
    page.keyboard.press("k")
    expect(page.locator(".case").first).to_be_focused()
    page.set_viewport_size({"width": 360, "height": 740})
    no_sideways_scroll(page)
    finish(page, "report-phone")


def main():
    tests = [gallery, links, sweep_on_a_phone, many_pictures, movie, report]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for test in tests:
            page, errors = browser.new_page(viewport={"width": 1200, "height": 750}), []
            page.on("pageerror", lambda error, errors=errors: errors.append(error))
            with tempfile.TemporaryDirectory() as folder:
                test(page, pathlib.Path(folder))
            assert not errors, errors
    print(f"browser: {len(tests)} passed, 0 failed")


main()
