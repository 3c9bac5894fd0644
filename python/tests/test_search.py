"""Choosing among variations, finding a picture's code, and old generators."""

import io
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import cfdg

SKY = """startshape Sky
shape Sky { loop 30 [] CIRCLE [x 0..20 y 0..20 s 1..3] Guest [x 10 y 10] }
shape Guest
rule 9 { }
rule { Moon [] }
shape Moon { SQUARE [s 9 sat 1 b 1] }
"""


@pytest.fixture
def sky():
    Path("sky.cfdg").write_text(SKY)
    return cfdg.load("sky.cfdg")


def names(folder):
    return sorted(path.name for path in Path(folder).glob("*.png"))


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, ""),
        ({"near": "C"}, "--near C"),
        ({"with_": "Moon"}, "--with Moon"),
        ({"without": ["Moon"], "seed": "oak", "definitions": {"n": 1}}, "--without Moon --seed oak -D n=1"),
    ],
)
def test_a_choice_is_the_commands_with_or_without_a_gallery(sky, options, flags, command):
    command(f"batch sky.cfdg --out theirs --variations 60 --pick 3 -s 60 {flags}")
    made = cfdg.gallery("sky.cfdg", "ours", variations=60, pick=3, size=60, **options)
    picks = pickle.loads(pickle.dumps(sky.pick(3, variations=60, size=60, **options)))
    assert names("ours") == names("theirs") == sorted(f"sky@{code}.png" for code in picks.chances)
    assert [choice.chances for choice in made.choices.values()] == [picks.chances]
    assert (len(picks), picks.tried) == (3, 60)
    for code, drawing in zip(picks.chances, picks, strict=True):
        assert drawing.to_bytes() == Path(f"theirs/sky@{code}.png").read_bytes()


def test_shapes_alone_keep_all_that_pass_and_a_list_of_codes_is_tried_as_it_is(sky):
    with_moon = cfdg.pick(SKY, None, variations=40, with_="Moon", size=40)
    without = sky.pick(None, variations=40, without="Moon", size=40)
    assert with_moon and len(with_moon) + len(without) == 40
    assert all("Moon" in drawing.stats().shown for drawing in with_moon[:2])
    listed = sky.pick(variations=["B", "ZZ"], size=40)
    assert listed.chances == ("B", "ZZ") and "`variations=`" in listed.warnings[0].hint


def test_a_notebook_shows_a_choice_with_its_seeds_as_text(sky):
    page = sky.pick(2, seed=["<b>", "oak"], size="A3", margin="3cm")._repr_html_()
    assert page.count("<img") == 2 and "<figcaption>&lt;b&gt;</figcaption>" in page and len(page) < 100_000


def test_a_wrong_choice_is_refused(sky):
    for count, options in [(0, {}), ("1", {}), (1, {"with_": 1}), (1, {"with_": "Moons"}), (1, {"frames": 2})]:
        with pytest.raises(cfdg.OptionsError):
            sky.pick(count, **options)
    with pytest.raises(TypeError, match="did you mean 'with_'"):
        sky.pick(**{"with": "Moon"})


def without_recipe(drawing, format="PNG"):
    file = io.BytesIO()
    drawing.to_pillow().convert("RGB").save(file, format)
    return file.getvalue()


def test_a_code_is_found_and_draws_again(sky):
    lost = sky.render(variation="Q", size=300)
    Path("1.jpg").write_bytes(without_recipe(lost, "JPEG"))
    for search in [cfdg.find(Path("sky.cfdg"), "1.jpg", letters=1), sky.find(without_recipe(lost), letters=1)]:
        found = pickle.loads(pickle.dumps(search)).found
        assert search and (found.variation, found.generator, search.clue) == ("Q", "standard", None)
        assert found.render(size=300, border=2).to_rgba() == lost.to_rgba()
        assert repr(search).startswith("Found variation Q") and search._repr_html_().count("<img") == 1
    by_recipe = sky.find(sky.render(seed="oak", size=100, definitions={"n": 1}).to_bytes())
    assert (by_recipe.found.seed, by_recipe.clue) == ("oak", "recipe")
    assert by_recipe.found.render().recipe["definitions"] == ["n=1"]


def test_no_match_is_invented(sky):
    search = sky.find(without_recipe(sky.render(variation="QQQ")), letters=1, generator="standard", shard=(1, 2))
    assert not search and search.tried == 13 and search.nearest and repr(search).startswith("No match among 13")
    for options in [{"letters": 0}, {"letters": 7}, {"letters": None}, {"generator": "1.0"}, {"shard": (3, 2)}]:
        with pytest.raises(cfdg.OptionsError):
            sky.find(sky.render(size=50).to_bytes(), **options)
    with pytest.raises(cfdg.Error, match="gone.png"):
        sky.find("gone.png")


@pytest.mark.skipif(sys.platform == "win32", reason="it needs signals")
@pytest.mark.parametrize(
    ("call", "raised"),
    [
        ("find('1.png', letters=6)", b"cfdg.SearchInterrupted: No match"),
        ("pick(variations=10**6)", b"KeyboardInterrupt"),
    ],
)
def test_another_thread_can_run_and_ctrl_c_ends_a_search(sky, call, raised):
    Path("1.png").write_bytes(without_recipe(sky.render(seed="oak", size=100)))
    code = f"""
import cfdg, os, signal, threading
design = cfdg.load("sky.cfdg")
threading.Timer(2, os.kill, [os.getpid(), signal.SIGINT]).start()
design.{call}
"""
    assert raised in subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=120).stderr


OLD = "startshape Sky\nrule Sky { CIRCLE { } Sky { x 1 r 40 s 0.8 } }\nrule Sky { SQUARE { } Sky { x 1 s 0.9 } }\n"


@pytest.mark.parametrize("generator", ["3.0.9", "3.0.8", "2.2"])
def test_an_old_generator_has_the_commands_bytes_and_can_be_a_designs_own(generator, command):
    Path("old.cfdg").write_text(OLD)
    expected = command(f"-v ABC -s 60 --generator {generator} old.cfdg")
    assert cfdg.render(OLD, variation="ABC", size=60, generator=generator).to_bytes() == expected
    design = pickle.loads(pickle.dumps(cfdg.load("old.cfdg", generator=generator)))
    assert design.render(variation="ABC", size=60).to_bytes() == expected
    assert design.render(size=9, generator="standard").recipe["generator"] == "standard"


def test_a_design_that_only_2_2_reads_is_drawn_pickled_and_found():
    stray = OLD.replace("CIRCLE { }", "CIRCLE { } ;;@")
    with pytest.raises(cfdg.DesignError):
        cfdg.Design(stray)
    cfdg.Design(stray, generator="2.2").render(size=60).save("1.png")
    assert pickle.loads(pickle.dumps(cfdg.render(stray, like="1.png"))).to_bytes() == Path("1.png").read_bytes()
    assert cfdg.find(stray, "1.png").found.generator == "2.2"
    with pytest.raises(cfdg.Error, match="version 3"):
        cfdg.render(SKY, generator="2.2")
