"""Drives the gallery and the test report in headless Chromium.

Usage: pages.py CFDG [WORD...], where words choose among the tests. It needs `chromium`, `ffmpeg` and
`pip install playwright`. With `SCREENSHOTS=FOLDER`, it saves what the pages look like.
"""

import pathlib
import shutil
import sys
import tempfile

sys.dont_write_bytecode = True


def main() -> None:
    """Runs each chosen test in a new folder and a new window."""
    import gallery_page
    import report_page
    from playwright.sync_api import expect, sync_playwright

    tests = [
        test
        for module in (gallery_page, report_page)
        for name, test in vars(module).items()
        if name.startswith("test_") and all(word in f"{module.__name__}.{name}" for word in sys.argv[2:])
    ]
    assert tests, "no test has those words"
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for test in tests:
            permissions = ["clipboard-read", "clipboard-write"]
            page, errors = browser.new_page(viewport={"width": 1200, "height": 750}, permissions=permissions), []
            page.on("pageerror", lambda error, errors=errors: errors.append(error))
            with tempfile.TemporaryDirectory() as folder:
                test(page, pathlib.Path(folder))
            page.close()
            assert not errors, errors
    print(f"browser: {len(tests)} passed, 0 failed")


main()
