"""Pickles, forks, threads and signals."""

import contextlib
import copy
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import cfdg

only_posix = pytest.mark.skipif(os.name != "posix", reason="it needs signals or fork")


def test_a_design_keeps_its_imports_when_they_change_and_in_a_pickle(dots, monkeypatch):
    Path("main.cfdg").write_text("startshape Dots import dots.cfdg")
    design = cfdg.load("main.cfdg", definitions={"count": 3})
    stored, own = pickle.dumps(design), Path("main.cfdg").absolute()
    own.rename("main.txt")
    Path("dots.cfdg").write_text("?")
    Path("other").mkdir()
    monkeypatch.chdir("other")
    for same in [design, pickle.loads(stored), copy.deepcopy(design)]:
        assert [same.render().shapes, same.render(definitions={"count": 4}).shapes] == [3, 4]
        assert same.variables == design.variables


def test_an_unpickled_design_still_spares_its_files(dots, monkeypatch):
    Path("part.txt").write_text(dots)
    stored = pickle.dumps(cfdg.render('startshape Dots import "part.txt"', size=9))
    Path("other").mkdir()
    monkeypatch.chdir("other")
    with pytest.raises(cfdg.OptionsError, match="refusing"):
        pickle.loads(stored).save("../part.txt", "png")


def test_drawings_frames_and_films_pickle_with_all_their_files(dots):
    cfdg.render(dots, seed="oak", size=30).save("first.png")
    film = cfdg.animate(dots, 3, like="first.png", fps=2)
    drawings = [cfdg.render(dots + " other = 1", like="first.png", definitions={"count": 2}), film[1]]
    Path("first.png").unlink()
    assert drawings[0].warnings
    for drawing in drawings:
        again = pickle.loads(pickle.dumps(drawing))
        assert (again.size, again.recipe, again.warnings) == (drawing.size, drawing.recipe, drawing.warnings)
        assert (again.to_rgba(), again.to_bytes("svg")) == (drawing.to_rgba(), drawing.to_bytes("svg"))
    assert pickle.loads(pickle.dumps(film)).to_bytes() == film.to_bytes()


def test_a_worker_takes_a_design_and_gives_a_drawing(dots):
    design = cfdg.Design(dots)
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply_async(design.render).get(timeout=60).to_bytes() == design.render().to_bytes()


@pytest.mark.skipif(sys.platform != "linux", reason="it lists threads in /proc")
def test_no_thread_outlives_its_call():
    code = """
import os, time, cfdg
kept = [cfdg.load("dots.cfdg").render(threads=threads) for threads in (None, 3, 3)]
kept += [kept[0].to_bytes(), kept[1].to_bytes(), cfdg.gallery("dots.cfdg", "out", size=9, variations=2)]
while len(os.listdir("/proc/self/task")) > 1:
    time.sleep(0.01)
"""
    subprocess.run([sys.executable, "-c", code], check=True, timeout=60)


@contextlib.contextmanager
def saving(film):
    """Another thread is in the middle of saving a film, into a pipe that is full."""
    os.mkfifo("pipe")
    thread = threading.Thread(target=film.save, args=("pipe", "apng"), daemon=True)
    thread.start()
    with open("pipe", "rb") as pipe:
        try:
            yield
            assert thread.is_alive()
        finally:
            pipe.read()
    thread.join()


NOISE = "shape Noise { loop 60 [x 1] loop 60 [y 1] SQUARE [hue 0..360 sat 1 b 0..1] }"


@only_posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_uses_what_another_thread_was_using():
    film = cfdg.animate(NOISE, 30, size=100, threads=2)
    drawing = film[1]
    expected = drawing.to_bytes()

    def check():
        assert film[1].to_bytes() == drawing.to_bytes() == expected

    with saving(film):
        child = multiprocessing.get_context("fork").Process(target=check, daemon=True)
        child.start()
        child.join(60)
        assert child.exitcode == 0


@only_posix
def test_ctrl_c_ends_the_wait_for_a_film_that_another_thread_saves():
    film = cfdg.animate(NOISE, 30, size=100)
    with saving(film), pytest.raises(KeyboardInterrupt):
        threading.Timer(0.2, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
        film[1]
    assert film[1].size == (100, 100)
