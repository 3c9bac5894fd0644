"""Drawings, films, errors, galleries, the README and the wheel."""

import base64
import inspect
import multiprocessing
import os
import pickle
import re
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import nbclient
import nbformat
import numpy
import PIL.Image
import pytest

import cfdg

PROJECT = Path(__file__).parents[2]
DOTS = "count = 5 // 1..9\nshape Dots { loop count [x 1] CIRCLE [y 0..3 hue 0..360 sat 1 b 1] }"
ENDLESS = "shape Main { loop 1e15 [] { SQUARE [] loop 1e6 [] if (0) SQUARE [] } }"
only_posix = pytest.mark.skipif(os.name != "posix", reason="it needs signals or fork")


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"variation": "ABC", "size": 200}, "-v ABC -s 200"),
        ({"seed": 7, "size": (90, 40), "border": -0.5, "crop": True}, "--seed 7 -s 90x40 -b -0.5 -c"),
        ({"variation": 77, "generator": "3.4.0", "minimum_size": 0.7}, "-v 77 --generator 3.4.0 -x 0.7"),
        ({"size": "A6", "dpi": 30, "quality": 20, "max_shapes": 9}, "-v A -s A6 --dpi 30 --quality 20 -m 9"),
        ({"definitions": {"count": numpy.int64(8)}, "size": numpy.int32(50)}, "-v A -D count=8 -s 50"),
        ({"definitions": {"CF::Tile": "[s(4)]"}, "tile": 2, "size": 50}, "-v A -D CF::Tile=[s(4)] -T 2 -s 50"),
    ],
)
def test_every_format_has_the_commands_bytes(options, flags, command):
    drawing = cfdg.render(DOTS, **options)
    for extension in ["png", "svg", "pdf", "jpg", "webp", "tiff", "gif"]:
        drawing.save(f"a.{extension}")
        expected = command(f"{flags} --format {extension} dots.cfdg")
        assert Path(f"a.{extension}").read_bytes() == drawing.to_bytes(extension) == expected


def test_a_file_finds_its_imports_and_none_is_written_over():
    Path("art").mkdir()
    Path("art/main.cfdg").write_text("startshape Dots import dots.cfdg")
    design = cfdg.load("art/main.cfdg", import_folders=["."], definitions={"count": 3})
    assert [design.render().shapes, design.render(definitions={"count": 4}).shapes] == [3, 4]
    assert cfdg.Design(Path("dots.cfdg")).variables == {"count": cfdg.Variable(5, (1, 9))}
    with pytest.raises(cfdg.OptionsError, match="refusing"):
        design.render().save("dots.cfdg", "png")
    with pytest.raises(cfdg.DesignError, match="no such file"):
        cfdg.render(Path("art/main.cfdg"))
    assert Path("dots.cfdg").read_text() == DOTS


def test_frames_and_films_are_the_commands(command):
    film = cfdg.animate(DOTS, 4, fps=2, plays=3, size=40)
    assert len(list(film)) == len(film) == 4
    assert film[-1].to_bytes() == command("-v A -s 40 -a 4 -f 4 dots.cfdg")
    assert film.to_bytes() == command("-v A -s 40 -a 2x2 -G 3 dots.cfdg")
    with pytest.raises(IndexError, match="0 to 3"):
        film[4]
    numbers = [[frame.recipe["frame"]["number"] for frame in part] for part in (film[1:3], film[::-2], film[9:])]
    assert numbers == [[2, 3], [4, 2], []]
    assert cfdg.render(DOTS, frames=4, frame=2, size=40).to_bytes() == film[numpy.int8(1)].to_bytes()

    film.save("film.gif")
    assert cfdg.animate(DOTS, like="film.gif").to_bytes() == film.to_bytes()
    assert cfdg.animate(DOTS, 6, like="film.gif").to_bytes() == command("--like film.gif -a 6 --format gif dots.cfdg")
    assert cfdg.render(DOTS, like="film.gif").to_bytes() == film[0].to_bytes()
    for contradiction in [lambda: cfdg.animate(DOTS), lambda: cfdg.render(DOTS, frames=2)]:
        with pytest.raises(cfdg.OptionsError, match="hint: give `frames?=`"):
            contradiction()


def test_arrays_and_images_hold_the_pixels():
    drawing = cfdg.render(DOTS, size=(60, 40))
    drawing.save("a.png")
    expected = numpy.asarray(PIL.Image.open("a.png").convert("RGBA"))
    for found in [drawing.to_numpy(), numpy.asarray(drawing), numpy.asarray(drawing.to_pillow())]:
        assert found.shape == (40, 60, 4) and (found == expected).all()


def test_errors_carry_their_diagnostics_even_between_processes():
    with pytest.raises(cfdg.DesignError) as raised:
        cfdg.render("shape A {\n SQUARE [rotat 1] }")
    error = pickle.loads(pickle.dumps(raised.value))
    [found] = error.diagnostics
    assert (error.kind, found.line, found.column, found.hint) == ("Design", 2, 10, "did you mean `rotate`?")
    assert "^^^^^" in str(error)
    for wrong in [{"size": 0}, {"size": -1}, {"size": "B5"}, {"variation": "?"}, {"timeout": -1}]:
        with pytest.raises(ValueError):
            cfdg.render(DOTS, **wrong)
    with pytest.raises(TypeError, match="colour"):
        cfdg.render(DOTS, colour=1)
    with pytest.raises(cfdg.LimitError, match="time limit"):
        cfdg.render(ENDLESS, timeout=0.05)
    assert "blank" in cfdg.render("shape A { }").warnings[0].message


def test_shapes_past_the_memory_go_to_disk(tmp_path):
    many = "shape Main { loop 2e5 [r 1] SQUARE [x 1..99 b rand()] }"
    cramped = cfdg.render(many, size=100, max_memory=4 << 20, temp_dir=tmp_path)
    assert cramped.to_bytes() == cfdg.render(many, size=100).to_bytes()
    with pytest.raises(cfdg.LimitError, match="disk limit of 5 MB"):
        cfdg.render(many, size=100, max_memory=4 << 20, max_disk=5 << 20)
    with pytest.raises(cfdg.OptionsError, match="nowhere"):
        cfdg.render(many, size=100, max_memory=4 << 20, temp_dir="nowhere")


def test_a_kept_drawing_has_its_time_again():
    drawing = cfdg.render(DOTS, size=20, timeout=1)
    threading.Event().wait(1.1)
    assert drawing.to_bytes().startswith(b"\x89PNG")


@only_posix
def test_another_thread_can_run_and_ctrl_c_stops_a_render():
    # The timer is Python code, so it can send the signal only if the render has let go of the lock.
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        cfdg.render(ENDLESS, timeout=60)
    assert cfdg.render(DOTS).shapes == 5


def drawn(code):
    return cfdg.render(DOTS, variation=code).to_bytes(), cfdg.gallery("dots.cfdg", code).drawn


@only_posix
def test_a_forked_worker_can_draw():
    expected, _ = drawn("B")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(drawn, ["2"]).get(timeout=60) == (expected, 1)


def test_galleries_and_goldens():
    Path("broken.cfdg").write_text("shape {")
    made = cfdg.gallery(".", "out", variations=["A", "F"], sweep={"count": (1, 3, 3)}, size=20, title="Mine")
    assert (made.drawn, made.failed, [error.kind for error in made.errors.values()]) == (6, 1, ["Design"])
    assert "<h1>Mine</h1>" in made.page.read_text() and Path("out/dots@F@count=2.png").exists()

    assert not cfdg.check_goldens("dots.cfdg", "gold")
    assert cfdg.check_goldens("dots.cfdg", "gold", update=True, variations=2, frames=2, size=30)
    Path("dots.cfdg").write_text(DOTS.replace("5", "6"))
    results = cfdg.check_goldens([Path("dots.cfdg")], "gold", report=Path("report"))
    assert not results and [case.status for case in results.cases] == ["changed", "changed"]


def test_a_gallery_takes_lists_shards_and_frames(command):
    assert cfdg.gallery("dots.cfdg", "seeds", seed=["5", 9], size=20).drawn == 2
    assert [cfdg.gallery("dots.cfdg", "parts", variations=3, shard=(k, 2), size=20).drawn for k in (1, 2)] == [2, 1]
    made = cfdg.gallery("dots.cfdg", "frame", frames=3, frame=2, zoom=True, size=20, description="Some dots")
    assert Path("frame/dots.png").read_bytes() == command("-v A -s 20 -a 3 -f 2 -z dots.cfdg")
    assert "Some dots" in made.page.read_text()
    cfdg.gallery("dots.cfdg", "film", frames=5, fps=2, plays=3, size=20)
    assert Path("film/dots.gif").read_bytes() == command("-v A -s 20 -a 5 --fps 2 -G 3 dots.cfdg")
    made = cfdg.gallery("dots.cfdg", "both", variations=["B"], seed=1, quality=5, size=20)
    assert [warning.hint for warning in made.warnings] == [None, "leave out `quality=`"]


def test_a_golden_check_takes_one_code_a_part_and_a_tolerance():
    Path("other.cfdg").write_text(DOTS)
    Path("dots.cfdg").write_text("shape Box { SQUARE [b 0.5] }")
    added = cfdg.check_goldens(".", "gold", update="missing", variations=["F"], only="dots.cfdg", size=30)
    assert [(case.status, case.golden) for case in added.cases] == [("added", "dots.png")]
    assert cfdg.render(DOTS, like="gold/dots.png").recipe["variation"] == "F"
    Path("dots.cfdg").write_text("shape Box { SQUARE [b 0.6] }")
    [case] = cfdg.check_goldens("dots.cfdg", "gold", update="missing").cases
    assert case.status == "changed" and case.pixels > 0 and 20 < case.largest < 30
    assert cfdg.check_goldens("dots.cfdg", "gold", threshold=30)
    assert cfdg.check_goldens("dots.cfdg", "gold", max_pixels=case.pixels)
    assert not cfdg.check_goldens("dots.cfdg", "gold", max_pixels=case.pixels - 1)
    with pytest.raises(cfdg.OptionsError, match="exact"):
        cfdg.check_goldens("dots.cfdg", "gold", exact=True, threshold=1)


def test_a_project_stands_for_the_inputs(command):
    Path("cfdg.toml").write_text('title = "Mine"\n[[work]]\ndesign = "dots.cfdg"\nseed = "oak"\nsize = 20\n')
    made = cfdg.gallery(project=".", border=0)
    assert made.page.samefile("gallery/index.html") and "<h1>Mine</h1>" in made.page.read_text()
    assert Path("gallery/dots.png").read_bytes() == command("--seed oak -s 20 -b 0 dots.cfdg")
    assert cfdg.check_goldens(project="cfdg.toml", update=True)
    assert Path("goldens/dots.png").exists() and cfdg.check_goldens(project=".", exact=True)
    with pytest.raises(cfdg.OptionsError, match="not both"):
        cfdg.gallery("dots.cfdg", "out", project=".")


def test_the_readme_runs_as_a_notebook_that_shows_its_drawings():
    cells = re.findall(r"```python\n(.*?)```", (PROJECT / "python/README.md").read_text(), re.DOTALL)
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code) for code in [*cells, "film"]])
    nbclient.NotebookClient(notebook, timeout=120).execute()
    assert base64.b64decode(notebook.cells[0].outputs[0].data["image/png"]) == Path("spiral.png").read_bytes()
    assert notebook.cells[-1].outputs[0].data["text/html"].startswith("<img")


def test_all_that_is_public_is_described():
    public = [getattr(cfdg, name) for name in cfdg.__all__ if name != "__version__"]
    methods = [vars(one).items() for one in public if inspect.isclass(one)]
    public += [one for items in methods for name, one in items if inspect.isfunction(one) and name[0] != "_"]
    assert [one for one in public if not one.__doc__] == []


def test_the_wheel_works_with_no_rust_and_no_other_package(command):
    subprocess.run([sys.executable, "-m", "venv", "fresh"], check=True)
    scripts = str(Path("fresh", "Scripts" if os.name == "nt" else "bin").absolute())
    bare = os.environ | {"PATH": scripts}
    python, program = (shutil.which(name, path=scripts) for name in ["python", "pip"])
    [wheel] = (PROJECT / "target/wheels").glob("cfdg-*-abi3-*.whl")
    subprocess.run([program, "install", "--quiet", "--no-index", wheel], env=bare, check=True)
    code = "import cfdg; cfdg.load('dots.cfdg').render(variation='ABC').save('a.png')"
    subprocess.run([python, "-c", code], env=bare, check=True)
    installed = shutil.which("cfdg", path=scripts)
    assert Path("a.png").read_bytes() == command("-v ABC dots.cfdg", installed) == command("-v ABC dots.cfdg")
    assert subprocess.run([installed, "absent.cfdg", "a.png"], capture_output=True).returncode == 3


@only_posix
def test_the_command_draws_what_there_is_on_ctrl_c():
    Path("endless.cfdg").write_text(ENDLESS)
    line = [sys.executable, "-m", "cfdg", "endless.cfdg", "a.png"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as running:
        assert running.stdout.readline().startswith("Variation")
        running.send_signal(signal.SIGINT)
        assert "Traceback" not in running.communicate(timeout=60)[1]
    assert running.returncode == 0 and PIL.Image.open("a.png").size == (500, 500)
