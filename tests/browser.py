"""Chromium with no network, for the tests of pages."""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

# On macOS and Windows, Chrome is not on PATH.
_PLACES = (
    "chromium",
    "google-chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
)
BROWSER = next(filter(None, map(shutil.which, _PLACES)), None)
needs_browser = pytest.mark.skipif(not BROWSER, reason="neither Chromium nor Chrome was found")


@contextmanager
def browsing(file, width, height):
    """Gives a function that opens the file. A script's error or a dialog fails the tests."""
    with sync_playwright() as playwright:
        browser, faults = playwright.chromium.launch(executable_path=BROWSER), []

        def opened(**options):
            viewport = {"width": width, "height": height}
            page = browser.new_page(offline=True, viewport=viewport, **options)
            page.on("pageerror", lambda error: faults.append(error))
            page.on("dialog", lambda dialog: (faults.append(dialog), dialog.dismiss()))
            page.goto(file.as_uri())
            return page

        yield opened
        assert not faults, faults
