"""Holds the command's files against Little CMS, Pillow, Poppler and ffmpeg. It writes into the current folder.

    python3 tests/color.py target/debug/cfdg
"""

import io
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
from PIL import Image, ImageCms

PROFILES = Path("/usr/share/color/icc/ghostscript")
SRGB = ImageCms.createProfile("sRGB")
CREDITS = ["--title", "Oak <&> 夜", "--author", "Zoe", "--copyright", "(c) 2026"]
CHART = """CF::Size = [s 40]
shape A { loop 40 [x 1] loop 40 [y 1] SQUARE [x -19.5 -19.5 hue 0..360 sat 0..1.2 b 0..1.2] }"""


def run(*words: object) -> str:
    return subprocess.run([str(word) for word in words], check=True, stdout=subprocess.PIPE, text=True).stdout


def draw(*words: object) -> None:
    run(sys.argv[1], "-q", "-v", "A", *([] if "-s" in words else ["-s", "320"]), *words)


def assert_near(name: str, found: Image.Image, expected: Image.Image, mean: float, most: int) -> None:
    """Compares the middles of the chart's cells."""
    assert found.mode == expected.mode, name
    first, second = (np.asarray(image)[4::8, 4::8].astype(int) for image in (found, expected))
    off = np.abs(first - second)
    print(f"{name}: off by {off.mean():.3f} levels on average, and by {off.max()} at most")
    assert off.mean() <= mean and off.max() <= most, name


def check_conversions() -> None:
    draw("chart.cfdg", "plain.png")
    plain = Image.open("plain.png").convert("RGB")
    for name in ["default_cmyk", "ps_cmyk", "a98", "rommrgb", "srgb"]:
        profile, mode = PROFILES / f"{name}.icc", "CMYK" if "cmyk" in name else "RGB"
        # Pillow's own `apply` also saves the profile, which fails for one of these.
        expected = Image.new(mode, plain.size)
        transform = ImageCms.buildTransform(SRGB, str(profile), "RGB", mode, ImageCms.Intent.PERCEPTUAL)
        transform.transform.apply(plain.getim(), expected.getim())
        for extension, mean, most in [("tiff", 0.2, 3), ("jpg", 1.0, 6)]:
            draw("--icc", profile, "--quality", "100", "chart.cfdg", f"{name}.{extension}")
            found = Image.open(f"{name}.{extension}")
            assert found.info["icc_profile"] == profile.read_bytes()
            assert_near(f"{name}.{extension}", found, expected, mean, most)
    for name, flag in [("default_cmyk", "-jpegcmyk"), ("a98", "-jpeg")]:
        draw("--icc", PROFILES / f"{name}.icc", "chart.cfdg", f"{name}.pdf")
        run("qpdf", "--check", f"{name}.pdf")
        run("pdftoppm", flag, "-jpegopt", "quality=100", "-r", "72", "-singlefile", f"{name}.pdf", "page")
        expected = Image.open("default_cmyk.tiff") if "cmyk" in name else plain
        assert_near(f"{name}.pdf", Image.open("page.jpg"), expected, 1.5, 12)


def check_srgb_and_credits() -> None:
    Path("grey.cfdg").write_text("CF::Size = [s 40] shape A { loop 40 [x 1] SQUARE [x -19.5 s 1 40 b 0..1] }")
    for name in ["chart.jpg", "chart.tiff", "chart.webp", "grey.jpg", "grey.tiff"]:
        draw(*CREDITS, Path(name).with_suffix(".cfdg"), name)
        image = Image.open(name)
        shown = ImageCms.profileToProfile(image, io.BytesIO(image.info["icc_profile"]), SRGB, outputMode="RGB")
        assert_near(name, shown, image.convert("RGB"), 0.1, 1)
        assert (image.getexif()[315], image.getexif()[33432]) == ("Zoe", "(c) 2026"), name
    draw(*CREDITS, "chart.cfdg", "chart.png")
    assert Image.open("chart.png").info.items() >= {"srgb": 0, "Title": CREDITS[1], "Author": "Zoe"}.items()
    draw(*CREDITS, "chart.cfdg", "credited.gif")
    draw("chart.cfdg", "plain.gif")
    assert Image.open("credited.gif").tobytes() == Image.open("plain.gif").tobytes()
    draw(*CREDITS, "chart.cfdg", "chart.pdf")
    run("qpdf", "--check", "chart.pdf")
    assert CREDITS[1] in run("pdfinfo", "chart.pdf")


def check_movies() -> None:
    for kind in ["mp4", "webm", "prores"]:
        sizes = []
        for quality in [10, 90, 100]:
            draw(*CREDITS, "-s", "64", "-a", "2", "--quality", quality, "--format", kind, "chart.cfdg", "movie")
            sizes.append(Path("movie").stat().st_size)
        assert sizes[0] < sizes[1] < sizes[2], (kind, sizes)
        facts = json.loads(run("ffprobe", "-v", "error", "-of", "json", "-show_format", "-show_streams", "movie"))
        tags = {key.lower(): text for key, text in facts["format"]["tags"].items()}
        assert [tags[key] for key in ("title", "artist", "copyright")] == CREDITS[1::2], kind
        assert facts["streams"][0]["color_transfer"] == "iec61966-2-1", kind


if __name__ == "__main__":
    Path("chart.cfdg").write_text(CHART)
    check_conversions()
    check_srgb_and_credits()
    check_movies()
