"""The installed package carries its licences, and those of what it links."""

from importlib.metadata import distribution


def test_the_wheel_has_its_licences_and_notices() -> None:
    package = distribution("cfdg")
    texts = {name: package.read_text(f"licenses/{name}") or "" for name in package.metadata.get_all("License-File", [])}
    assert "The cfdg developers" in texts["LICENSE-MIT"]
    assert "Apache License" in texts["LICENSE-APACHE"]
    for wanted in ("- tiny-skia: BSD-3-Clause", "- pyo3: ", "- clap: ", "SIL OPEN FONT LICENSE", "Rust's standard"):
        assert wanted in texts["THIRD-PARTY-NOTICES.txt"]
