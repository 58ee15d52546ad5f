"""Chromium, and what axe finds in it."""

import os
import shutil
from contextlib import contextmanager
from functools import cache

import pytest

from tests.support.site import PATIENCE


@contextmanager
def chromium():
    """Playwright runs an event loop, and while that lasts Django's database cannot be used."""
    from playwright.sync_api import expect, sync_playwright

    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("Chromium is not installed")
    expect.set_options(timeout=1000 * PATIENCE)
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=path) as made:
        yield made


@cache
def _axe():
    from axe_playwright_python.sync_playwright import Axe

    return Axe().axe_script


def violations(page):
    page.evaluate(_axe())
    # Carrying the rest of the result out of the browser would take longer than finding it.
    # To preload an imported style sheet, axe would itself breach the content security policy.
    options = "{resultTypes: ['violations'], preload: false}"
    return page.evaluate(f"axe.run({options}).then(all => all.violations)")
