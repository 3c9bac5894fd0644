"""The report of a golden test."""

import contextlib
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Page, expect
from support import CFDG, FAN, PHONE, box, cfdg, clipboard, finish


def store_and_change(folder: Path, flags: str, old: dict[str, str], new: dict[str, str]) -> None:
    """Stores the goldens of the first of the old files, and then writes the new ones."""
    for name, text in old.items():
        (folder / name).write_text(text)
    cfdg(folder, "test", next(iter(old)), "--goldens", "goldens", "--update", *flags.split())
    for name, text in new.items():
        (folder / name).write_text(text)


def visit(page: Page, folder: Path, flags: str, old: dict[str, str], new: dict[str, str]) -> None:
    """Opens the report on such a change."""
    store_and_change(folder, flags, old, new)
    cfdg(folder, "test", next(iter(old)), "--goldens", "goldens", "--report", "report", code=1)
    page.goto((folder / "report/index.html").as_uri())


def test_keys_and_sliders(page: Page, folder: Path) -> None:
    visit(page, folder, "-v A,B -a 2 -s 100", {"a #fan.cfdg": FAN}, {"a #fan.cfdg": FAN.replace("20", "21")})
    for role in ["expected", "actual", "difference"]:
        expect(page.get_by_alt_text(role).first).to_be_visible()
    finish(page, "report")
    for key in ["j", "j", "ArrowLeft"]:
        page.keyboard.press(key)
    second = page.locator(".case").nth(1)
    expect(second).to_be_focused()
    expect(second.get_by_role("slider").first).to_have_value("40")
    before = second.locator(".pair").first.screenshot()
    page.keyboard.press("Space")
    assert second.locator(".pair").first.screenshot() != before
    expect(second.locator(".diff ins")).to_contain_text("turn = 21")
    page.keyboard.press("k")
    expect(page.locator(".case").first).to_be_focused()
    page.set_viewport_size(PHONE)
    finish(page, "report-phone")


def test_keys_act_on_the_case_in_view(page: Page, folder: Path) -> None:
    visit(page, folder, "--variations 6 -s 40", {"fan.cfdg": FAN}, {"fan.cfdg": FAN.replace("20", "21")})
    cases = page.locator(".case")
    page.keyboard.press("j")
    cases.nth(3).evaluate("it => it.scrollIntoView()")
    expect(page.locator("#current")).to_have_text("fan.cfdg@D")
    page.keyboard.press("c")
    expect(page.locator("#said")).to_have_text("Copied the command that accepts fan.cfdg@D")
    assert "fan@D.png" in clipboard(page)
    page.keyboard.press("ArrowRight")
    assert [slider.input_value() for slider in page.get_by_role("slider").all()] == [*["50"] * 3, "60", "50", "50"]
    expect(page.locator("#said")).to_be_empty()
    page.keyboard.press("j")
    expect(cases.nth(4)).to_be_focused()

    for width in [800, 1024, 1440]:
        page.set_viewport_size({"width": width, "height": 700})
        finish(page, f"report-{width}")
        page.keyboard.press("k")
        assert box(page.locator(".case:focus h2"))["top"] >= box(page.locator("header"))["bottom"], width


def test_pictures_of_two_sizes_keep_their_proportions_and_one_scale(page: Page, folder: Path) -> None:
    design = "CF::Size = [s {}] shape Main {{ CIRCLE [] }}"
    for old, new in [("4 4", "8 4"), ("4 8", "8 4")]:
        visit(page, folder, "-s 100", {"a.cfdg": design.format(old)}, {"a.cfdg": design.format(new)})
        finish(page, "report-sizes")
        scales = page.locator(".row img").evaluate_all(
            "all => all.flatMap(it => [it.width / it.naturalWidth, it.height / it.naturalHeight])"
        )
        assert len(scales) == 8 and max(scales) / min(scales) < 1.03, scales


def test_a_changed_import_is_named_with_its_own_line(page: Page, folder: Path) -> None:
    part = "\n" * 6 + "turn = 20\n"
    old = {"a.cfdg": "import part.cfdg\nshape Main { SQUARE [r turn] }\n", "part.cfdg": part}
    visit(page, folder, "-s 40", old, {"part.cfdg": part.replace("20", "30")})
    expect(page.locator("h4")).to_have_text("part.cfdg imported")
    expect(page.locator(".diff ins")).to_have_text("7 + turn = 30")


@contextlib.contextmanager
def review(page: Page, folder: Path, design: str) -> Iterator[subprocess.Popen[str]]:
    """Opens the review of a design's goldens. Gives the running command."""
    words = [CFDG, "test", design, "--goldens", "goldens", "--review", "--port", "0"]
    with subprocess.Popen(words, cwd=folder, stdout=subprocess.PIPE, text=True) as command:
        try:
            page.goto(next(found[0] for line in command.stdout if (found := re.search(r"http:\S+", line))))
            yield command
        finally:
            command.terminate()


def test_a_review_accepts_skips_and_refuses(page: Page, folder: Path) -> None:
    name = "é #fan.cfdg"
    store_and_change(folder, "-v A,B,C -s 100", {name: FAN}, {name: FAN.replace("20", "21")})
    with review(page, folder, name) as command:
        cases = page.locator(".case")
        page.keyboard.press("a")
        expect(cases.nth(1)).to_be_focused()
        page.reload()
        expect(page.locator("#counts")).to_contain_text("2 changed, 1 updated")
        cases.nth(1).get_by_role("button", name="Skip").click()
        expect(page.locator("#progress")).to_have_text("1 accepted, 1 skipped, 1 to go")
        (folder / name).write_text(FAN.replace("20", "22"))
        cases.nth(2).get_by_role("button", name="Accept").click()
        expect(cases.nth(2).get_by_role("alert")).to_contain_text("the design has changed")
        finish(page, "review")
        page.set_viewport_size(PHONE)
        finish(page, "review-phone")
        page.click("#finish")
        expect(page.locator("#progress")).to_contain_text("over, with 1 of 3 accepted")
        assert command.wait(timeout=60) == 1
