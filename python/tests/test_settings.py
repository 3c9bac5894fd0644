"""Every setting reaches the library as the command's flag does, and no wrong value gets past."""

import datetime
import inspect
import json
import random
import re
import typing
from pathlib import Path

import numpy
import pytest

import cfdg

PROJECT = Path(__file__).parents[2]
SAMPLES = json.loads((PROJECT / "tests/settings.json").read_text("utf-8"))
MANUAL = (PROJECT / "docs/settings.md").read_text("utf-8")
ROW = r"^\| `(\w+)` \| (?:`-\w`, )?`(-[-\w]+)` \|"
FLAGS = dict(re.findall(ROW, MANUAL, re.MULTILINE))
OF_ANIMATION = dict(re.findall(ROW, MANUAL.split("## Animation")[1].split("##")[0], re.MULTILINE))


def words(name, value):
    """The command's words for a setting."""
    if isinstance(value, bool):
        return [FLAGS[name]] * value
    if isinstance(value, dict):
        spelled = {key: "..".join(map(str, own)) if isinstance(own, list) else own for key, own in value.items()}
        return [f"{FLAGS[name]}={key}={own}" for key, own in spelled.items()]
    value = int(value) if isinstance(value, float) and value.is_integer() else value
    separator = "x" if name in ("size", "tile") else ","
    return [f"{FLAGS[name]}={separator.join(map(str, value)) if isinstance(value, list) else value}"]


def sample(chance):
    """A few settings that do not contradict each other, and a format for them."""
    options = {name: chance.choice(values) for name, values in SAMPLES["values"].items() if chance.random() < 0.4}
    is_film = "frames" in options and "frame" not in options
    format = chance.choice(["gif", "apng"] + ([] if is_film else ["png", "svg", "pdf", "jpg", "webp", "tiff"]))
    unwanted = {"variation": "seed" in options, "painter": format in ("svg", "pdf"), "zoom": options.get("crop")}
    unwanted["plays"] = format != "gif"
    unwanted |= {} if "frames" in options else dict.fromkeys(OF_ANIMATION, True)
    options = {name: value for name, value in options.items() if not unwanted.get(name)}
    usual = {} if "seed" in options else {"variation": "A"}
    usual |= {} if "width" in options and "height" in options else {"size": 30}
    return usual | options | {"format": format}


def test_any_settings_give_the_commands_bytes_and_a_recipe_that_gives_them_again(command):
    Path("t.cfdg").write_text(SAMPLES["design"])
    chance, seen = random.Random(1), set()
    for _ in range(80):
        options = sample(chance)
        seen |= options.keys()
        make = cfdg.animate if "frames" in options and "frame" not in options else cfdg.render
        made = make(SAMPLES["design"], **options)
        expected = command([*(word for entry in options.items() for word in words(*entry)), "t.cfdg"])
        assert made.to_bytes() == expected, options
        made.save("first")
        assert make(Path("t.cfdg"), like="first").to_bytes(options["format"]) == expected, options
    assert seen >= SAMPLES["values"].keys()


def test_numbers_and_definitions_keep_their_released_spelling(dots):
    values = {"A": 2.0, "B": 1e-7, "C": 1e22, "D": (1, 2.5), "E": True, "F": float("inf"), "G": numpy.float32(0.5)}
    spelled = ["A=2.0", "B=1e-07", "C=1e+22", "D=1, 2.5", "E=1", "F=∞", "G=0.5"]
    assert cfdg.render(dots, definitions=values, size=9).recipe["definitions"] == spelled
    for seed in [1.5, 1e16, 2**70, numpy.float32(0.1), datetime.date(2020, 1, 2), Path("a")]:
        assert cfdg.render(dots, seed=seed, size=9).recipe["seed"] == str(seed)


def test_the_definitions_of_a_call_win_over_the_designs_and_those_over_a_recipes(dots):
    cfdg.render(dots, definitions={"count": 2, "other": 1}).save("a.png")
    design = cfdg.Design(dots, definitions={"count": 3})
    assert design.render(like="a.png").recipe["definitions"] == ["count=3", "other=1"]
    assert design.render(like="a.png", definitions={"count": 4}).shapes == 4


def cyclic():
    members = []
    members.append(members)
    return members


ABSURD = [object(), b"dots.cfdg", print, 1j, {1: 2}, [[object()]], cyclic()]


@pytest.mark.parametrize("name", FLAGS)
def test_a_setting_refuses_a_value_of_the_wrong_type(name, dots):
    name = "with_" if name == "with" else name
    kinds = str(typing.get_type_hints(cfdg._settings.SeriesOptions)[name])
    wrong = ABSURD + ([1, "yes", [True]] if kinds.startswith("bool") else [True])
    wrong += [] if re.search(r"\b(int|float)\b", kinds) else [7, [7]]
    for value in wrong:
        with pytest.raises(cfdg.OptionsError, match=f"`{name}?` must be") as raised:
            if name not in cfdg._settings.RenderOptions.__annotations__:
                cfdg.gallery("dots.cfdg", "out", **{name: value})
            else:
                cfdg.render(dots, **{name: value})
        assert isinstance(raised.value, TypeError), value
    assert not Path("out").exists()


@pytest.mark.parametrize("function", [cfdg.gallery, cfdg.check_goldens])
def test_each_other_argument_refuses_one_too(function):
    parameters = [*inspect.signature(function).parameters.values()][:-1]
    for parameter in parameters:
        right = {"inputs": "dots.cfdg", parameters[1].name: "out"}
        for value in ABSURD + (["no", 1, None] if parameter.default is False else [] if parameter.default else [True]):
            with pytest.raises(cfdg.OptionsError, match=f"`{parameter.name}` must be"):
                function(**right | {parameter.name: value})
    assert not Path("out").exists()


def test_sources_paths_and_formats_refuse_one_too(dots):
    drawing, film = cfdg.render(dots, size=9), cfdg.animate(dots, 2, size=9)
    for function in [cfdg.render, cfdg.Design, cfdg.load, drawing.save, drawing.to_bytes, film.save, film.to_bytes]:
        for value in [*ABSURD, 3, True]:
            with pytest.raises(TypeError, match="must be"):
                function(value)
    with pytest.raises(TypeError, match="did you mean 'max_shapes'"):
        cfdg.render(dots, maxshapes=1)
    for options in [{"max_shapes": 2.5}, {"size": {3, 4}}, {"seed": ["a", "b"]}, {"border": float("nan")}]:
        with pytest.raises(cfdg.OptionsError):
            cfdg.render(dots, **options)


def test_one_import_folder_is_one_folder(dots, tmp_path):
    for name in ["lib", "theirs"]:
        Path(name).mkdir()
    Path("lib/l.cfdg").write_text(dots)
    Path("theirs/good.cfdg").write_text("startshape Dots import l.cfdg")
    Path("theirs/bad.cfdg").write_text(f'startshape Dots import "{(tmp_path / "dots.cfdg").as_posix()}"')
    closed = {"import_folders": str(tmp_path / "lib"), "sandbox": True}
    assert cfdg.render(Path("theirs/good.cfdg"), **closed).shapes == 5
    for draw in [lambda: cfdg.load("theirs/bad.cfdg", **closed), lambda: cfdg.load("theirs/bad.cfdg").render(**closed)]:
        with pytest.raises(cfdg.DesignError, match="sandbox"):
            draw()


def test_a_path_as_text_gets_a_hint_and_so_does_text_as_a_path(dots):
    for text in ["dots.cfdg", "./art/absent.cfdg", "/home/art/tree", "//server/a.cfdg", r"C:\art\a.CFDG"]:
        with pytest.raises(cfdg.DesignError, match="hint: .*pathlib.Path"):
            cfdg.render(text)
    with pytest.raises(cfdg.DesignError, match="hint: .*design's text"):
        cfdg.load(dots)
    with pytest.raises(cfdg.DesignError) as raised:
        cfdg.render("import absent.cfdg")
    assert "pathlib" not in str(raised.value)


def test_each_warning_of_the_command_arrives_with_pythons_spelling(dots):
    def said(made):
        return "\n".join(map(str, made.warnings))

    assert re.search("cut short.*`max_shapes=", said(cfdg.render("shape A { SQUARE [] A [x 1] }", max_shapes=9)), re.S)
    assert "cut short" in said(cfdg.animate("shape A { SQUARE [] A [x 1] }", 2, max_shapes=9, size=9))
    assert "leave out `size=`" in said(cfdg.render(dots, size=9, width=20))
    assert "give `frames=` too" in said(cfdg.render(dots, size=9, zoom=True))
    drawing = cfdg.render(dots, size=9, quality=5)
    drawing._repr_png_()
    drawing.save("a.jpg")
    assert drawing.warnings == ()
    drawing.save("a.png", "svg")
    assert "leave out `quality=`" in said(drawing) and "named as PNG" in said(drawing)
    assert "has changed" in said(cfdg.render(dots + " other = 1", like="a.jpg"))
    film = cfdg.animate(dots, 3, fps=500, size=9)
    film.to_bytes()
    assert "GIF" in said(film)
    with pytest.raises(cfdg.DesignError, match="^definitions:1:"):
        cfdg.render(dots, definitions={"count": "?"})
    with pytest.raises(cfdg.LimitError, match="`max_memory=`"):
        cfdg.render(dots, size=4000, max_memory="20M").to_bytes("tiff")
