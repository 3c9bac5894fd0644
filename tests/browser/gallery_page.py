"""The gallery's page."""

from pathlib import Path

from playwright.sync_api import Page, expect
from support import FAN, MARKUP, PHONE, box, cfdg, clipboard, finish

BAR = "shape Main { loop 3 [] SQUARE [x 0..3 r 0..90 b 0..0.9] }"


def visit(page: Page, folder: Path, designs: dict[str, str], flags: str, code: int = 0) -> str:
    """Draws a gallery of these designs and opens it. Gives its address."""
    (folder / "in").mkdir(exist_ok=True)
    for name, text in designs.items():
        (folder / "in" / f"{name}.cfdg").write_text(text)
    cfdg(folder, "batch", "in", "--out", "out", *flags.split(), code=code)
    address = (folder / "out/index.html").as_uri()
    page.goto(address)
    return address


def shown(page: Page) -> list[str]:
    """The names of the cards that the filter leaves."""
    return page.locator(".card:visible").evaluate_all("cards => cards.map(card => card.ariaLabel)")


def test_names_and_sources_stay_text(page: Page, folder: Path) -> None:
    odd = "é #1 <b>&%20"
    visit(page, folder, {"fan": FAN, odd: FAN, "broken": f"shape Broken {{ {MARKUP}"}, "--variations 3 --sheet", 1)
    expect(page.locator(".card")).to_have_count(6)
    expect(page.locator("header #problems")).to_contain_text(MARKUP)
    expect(page.get_by_text("1 picture could not be drawn")).to_be_in_viewport()
    finish(page, "gallery")

    page.keyboard.press("/")
    page.keyboard.type("#1")
    expect(page.locator(".card:visible")).to_have_count(3)
    for key in ["ArrowDown", "Enter", "ArrowRight"]:
        page.keyboard.press(key)
    expect(page.locator("#name")).to_have_text(odd)
    expect(page.locator("#source")).to_contain_text(MARKUP)
    expect(page.locator("#command")).to_contain_text("-v B")
    finish(page, "viewer")
    assert page.evaluate("document.getElementById('picture').naturalWidth") == 500
    page.keyboard.press("Escape")
    expect(page.locator("#viewer")).to_be_hidden()


def test_a_project_is_a_portfolio(page: Page, folder: Path) -> None:
    (folder / "fan.cfdg").write_text(FAN)
    (folder / "blank.cfdg").write_text("shape Main { SQUARE [b 1] }")
    (folder / "cfdg.toml").write_text(f"""
        version = 1
        gallery = "site"
        work = [
            {{ name = "z", design = "fan.cfdg", title = "{MARKUP}", credit = "After Ōkyo", description = "Nine ribs" }},
            {{ name = "a", design = "blank.cfdg", title = "{"Snow" * 40}", seed = ["1", "2"], size = "40x400" }},
        ]
    """)
    cfdg(folder, "batch")
    page.goto((folder / "site/index.html").as_uri())
    expect(page.locator(".card b")).to_have_text([MARKUP, "Snow" * 40])
    page.set_viewport_size(PHONE)
    finish(page, "portfolio")
    page.fill("#filter", "okyo")
    expect(page.locator(".card:visible")).to_have_text(f"{MARKUP}After ŌkyoNine ribs")
    page.fill("#filter", "")
    page.locator(".card").first.click()
    for name, text in [("name", MARKUP), ("credit", "After Ōkyo"), ("description", "Nine ribs")]:
        expect(page.locator(f"#{name}")).to_have_text(text)
    expect(page.locator("#where")).to_contain_text("project file")
    expect(page.locator("#warnings")).to_be_hidden()
    page.click("#next")
    expect(page.locator("#warnings")).to_contain_text("warning")
    expect(page.locator("#credit")).to_be_hidden()
    finish(page, "portfolio-viewer")


def test_the_theme_outlasts_a_reload(page: Page, folder: Path) -> None:
    visit(page, folder, {"fan": FAN}, "-s 20")
    background = "getComputedStyle(document.body).backgroundColor"
    light = page.evaluate(background)
    page.click("#theme")
    dark = page.evaluate(background)
    page.reload()
    assert page.evaluate(background) == dark != light


def test_the_filter_tells_a_variation_from_a_letter_of_a_name(page: Page, folder: Path) -> None:
    visit(page, folder, {"frost": FAN, "Café": FAN}, "-s 20 -v A,C,F --sweep turn=1..14:2")
    for words, wanted in [
        ("frost C", ["frost C turn=1", "frost C turn=14"]),
        ("frost f", ["frost F turn=1", "frost F turn=14"]),
        ("F turn=1", ["Café F turn=1", "frost F turn=1"]),
        ("cafe.cfdg A =14", ["Café A turn=14"]),
        ("cfdg", []),
    ]:
        page.fill("#filter", words)
        assert sorted(shown(page)) == wanted, words
    expect(page.locator("#nothing")).to_be_visible()
    page.fill("#filter", "")
    expect(page.locator("#count")).to_have_text("12 pictures of 2 designs")


def test_the_filter_outlasts_another_page_and_a_reload(page: Page, folder: Path) -> None:
    visit(page, folder, {"frost": FAN, "tide": FAN}, "-s 20 -v A,B")
    page.fill("#filter", "tide")
    page.locator(".card:visible").first.click()
    page.click("#full")
    page.wait_for_url("**/tide%40A.png")
    page.go_back()
    expect(page.locator("#place")).to_have_text("1 of 2")
    page.keyboard.press("Escape")
    page.wait_for_url("**/index.html")
    assert shown(page) == ["tide A", "tide B"]
    page.reload()
    expect(page.locator("#filter")).to_have_value("tide")
    assert shown(page) == ["tide A", "tide B"]


def test_a_link_leads_to_a_picture_and_copying_says_so(page: Page, folder: Path) -> None:
    address = visit(page, folder, {"é #fan": FAN}, "-s 40 -v A,F,K")
    page.locator(".card").first.click()
    page.keyboard.press("ArrowRight")
    page.click("#copy")
    expect(page.locator("#said")).to_have_text("Copied the command")
    assert clipboard(page).startswith("cfdg -v F ")
    page.click("#link")
    expect(page.locator("#said")).to_have_text("Copied the link")
    expect(page.locator("#said")).to_be_empty()
    link = clipboard(page)
    page.go_back()
    expect(page.locator("#viewer")).to_be_hidden()
    assert page.url == address
    page.goto("about:blank")
    page.goto(link)
    expect(page.locator("#name")).to_have_text("é #fan")
    expect(page.locator("#facts")).to_contain_text("F · ")
    page.click("#close")
    expect(page).to_have_url(address)


def test_the_keys_stay_with_what_is_in_view(page: Page, folder: Path) -> None:
    address = visit(page, folder, {"bar": BAR}, "-s 24 --variations 200")
    page.keyboard.press("ArrowDown")
    page.evaluate("scrollTo(0, 3000)")
    for _ in range(2):
        page.keyboard.press("ArrowDown")
        expect(page.locator(".card:focus")).to_be_in_viewport(ratio=0.99)
        assert page.evaluate("scrollY") > 2900
    page.keyboard.press("Enter")
    for _ in range(40):
        page.keyboard.press("ArrowRight")
    last = page.get_attribute("#full", "href")
    page.keyboard.press("Escape")
    expect(page).to_have_url(address)
    page.evaluate("new Promise(resume => requestAnimationFrame(() => requestAnimationFrame(resume)))")
    expect(page.locator(f".card[href='{last}']:focus")).to_be_in_viewport(ratio=0.99)


def test_no_picture_shrinks_when_it_is_opened(page: Page, folder: Path) -> None:
    for flags, is_preview in [
        ("-s 64", False),
        ("-s 64 --format svg", False),
        ("-s 700 --format pdf", True),
        ("-s 700 --format tiff", True),
        ("-s 64 -a 2 --format prores", True),
    ]:
        visit(page, folder, {"fan": FAN}, flags)
        card = box(page.locator(".card img"))
        page.click(".card")
        finish(page, "opened")
        assert box(page.locator("img#picture"))["width"] >= max(card["width"], 500) - 1, flags
        expect(page.locator("#preview")).to_be_visible(visible=is_preview)
        if "700" in flags:
            assert page.evaluate("document.getElementById('picture').naturalWidth") == 700


def test_a_long_source_leaves_the_picture_its_room(page: Page, folder: Path) -> None:
    visit(page, folder, {"fan": FAN + "// More\n" * 200}, "-s 40")
    page.click(".card")
    for size in [PHONE, {"width": 740, "height": 360}, {"width": 1024, "height": 700}]:
        page.set_viewport_size(size)
        picture, text = box(page.locator("#picture")), box(page.locator("aside"))
        assert picture["top"] >= 0 and picture["height"] >= 300, size
        assert picture["bottom"] <= text["top"] or picture["right"] <= text["left"], size


def test_a_movie_plays_or_gives_way_to_its_preview(page: Page, folder: Path) -> None:
    visit(page, folder, {"fan": FAN}, "-a 9 -s 64 --format webm")
    page.click(".card")
    page.wait_for_function("document.getElementById('movie').currentTime > 0")
    (folder / "out/fan.webm").write_text("no movie")
    page.reload()
    expect(page.locator("#preview")).to_be_visible()
    expect(page.locator("video")).to_have_count(0)


def test_a_sweep_keeps_its_values_in_view(page: Page, folder: Path) -> None:
    designs = {
        "fan": FAN,
        "wide": "CF::Size = [s 4 2] shape Main { CIRCLE [x -1..1] }",
        "clear": "CF::Background = [a -1] shape Main { CIRCLE [] }",
    }
    visit(page, folder, designs, "-s 80 --variations 6 --sweep turn=10..24:4")
    expect(page.get_by_role("columnheader")).to_have_text([f"turn = {n}" for n in [10, 14.67, 19.33, 24]])
    expect(page.get_by_role("rowheader")).to_have_text(list("ABCDEF"))
    expect(page.locator("[href^=clear]")).to_have_text("clearA and 5 more")
    for name, background in [("wide", False), ("clear", True)]:
        picture = page.locator(f"[href^={name}] img").first
        assert (picture.evaluate("it => getComputedStyle(it).backgroundImage") != "none") == background
    for size in [page.viewport_size, PHONE]:
        page.set_viewport_size(size)
        page.get_by_role("rowheader").nth(3).evaluate("it => it.scrollIntoView()")
        expect(page.get_by_role("columnheader").last).to_be_in_viewport(ratio=0.99)
        finish(page, f"sweep-{size['width']}")

    visit(page, folder, {}, "-s 20 --sweep turn=10..21:12")
    expect(page.get_by_role("cell").get_by_text("turn = 21")).to_be_visible()
    finish(page, "sweep-wrapped")


def test_many_pictures(page: Page, folder: Path) -> None:
    fetched = []
    page.on("request", lambda request: fetched.append(request.url))
    visit(page, folder, {"bar": BAR}, "--variations 10000 -s 24 -b 0")
    laid_out = "cards => cards.filter(card => card.checkVisibility({contentVisibilityAuto: true})).length"
    assert page.locator(".card").count() == 10000
    assert page.locator(".card").evaluate_all(laid_out) <= 360 and len(fetched) <= 360
    page.fill("#filter", "NTP")
    expect(page.locator("#count")).to_have_text("1 of 10,000 pictures")
    page.locator(".card").click()
    expect(page.locator("#command")).to_contain_text("-v NTP")


RING = """startshape Ring
tint = 0
count = 1
shape Ring { loop count [r (360 / count)] CIRCLE [x 2 hue tint sat 1 b 0.9] }
"""


def test_stars_outlast_a_reload_and_become_works(page: Page, folder: Path) -> None:
    visit(page, folder, {"fan": FAN}, "-s 200 --variations 8")
    expect(page.locator("#works")).to_be_hidden()
    page.locator(".star").nth(1).click()
    expect(page.locator("#viewer")).to_be_hidden()
    page.locator(".card").nth(4).click()
    page.click("#star")
    for key in ["ArrowRight", "s", "s", "ArrowRight", "s"]:
        page.keyboard.press(key)
    expect(page.locator("#star")).to_have_attribute("aria-pressed", "true")
    page.keyboard.press("Escape")
    page.wait_for_url("**/index.html")
    finish(page, "stars")
    page.click("#starred")
    page.reload()
    expect(page.locator("#count")).to_have_text("3 of 8 pictures")
    assert shown(page) == ["fan B", "fan E", "fan G"]
    page.click("#works")
    expect(page.locator("#said")).to_have_text("Copied 3 works")
    expect(page.locator("#said")).to_be_visible()
    page.set_viewport_size(PHONE)
    finish(page, "stars-phone")

    (folder / "cfdg.toml").write_text(clipboard(page))
    cfdg(folder, "batch")
    for code in "BEG":
        assert (folder / f"gallery/fan-{code}.png").read_bytes() == (folder / f"out/fan@{code}.png").read_bytes()
    page.goto((folder / "gallery/index.html").as_uri())
    expect(page.locator("[data-starred]")).to_have_count(0)


def test_pictures_are_sorted_and_return_to_their_grid(page: Page, folder: Path) -> None:
    visit(page, folder, {"ring": RING}, "-s 120 --sweep tint=240,10,120 --sweep count=9,3")
    values = lambda: [label.removeprefix("ring A ") for label in shown(page)]  # noqa: E731
    first = values()
    page.select_option("#order", "colour")
    assert [label.split()[0] for label in values()] == ["tint=10"] * 2 + ["tint=120"] * 2 + ["tint=240"] * 2
    page.select_option("#order", "fewest")
    assert values() == first[1::2] + first[::2]
    finish(page, "sorted")
    page.locator(".card").first.click()
    page.keyboard.press("ArrowRight")
    expect(page.locator("#facts")).to_contain_text("tint=10 count=3")
    page.click("#alike")
    expect(page.locator("#viewer")).to_be_hidden()
    page.reload()
    expect(page.locator("#order")).to_have_value("likeness")
    assert values()[0] == "tint=10 count=3"
    page.locator("[aria-label$='tint=120 count=9'] .star").click()
    page.select_option("#order", "")
    assert values() == first
    expect(page.get_by_role("columnheader")).to_have_count(2)
    page.select_option("#order", "likeness")
    assert values()[0] == "tint=120 count=9"
