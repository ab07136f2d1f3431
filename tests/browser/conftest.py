"""Fixtures of the browser tests."""

import os
from functools import partial

import pytest

from tests.support import harness

collect_ignore = ["hub"]  # `make test-hub` installs what it needs, and names it.


# Not for the whole session: Playwright holds the thread's event loop, which other tests need.
@pytest.fixture(scope="module")
def browser():
    firefox = os.environ.get("GBM_FIREFOX")
    if not (firefox or harness.find_chromium()):
        pytest.skip(harness.NO_CHROMIUM)
    with harness.firefox(firefox) if firefox else harness.chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    with harness.offline_page(browser) as page:
        yield page


@pytest.fixture(scope="session")
def dashboard_server():
    # This seed sends held traits in the order that bqplot copes with worst.
    with harness.dashboard("--spare", "1", env={"PYTHONHASHSEED": "2"}) as server:
        yield server


@pytest.fixture(scope="session")
def dashboard_url(dashboard_server):
    return dashboard_server.url


@pytest.fixture(scope="session")
def lab_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("lab")


@pytest.fixture(scope="session")
def lab_url(lab_folder):
    with harness.lab(lab_folder) as server:
        yield server.url


@pytest.fixture
def run_in_lab(page, lab_url):
    """``run_in_lab("explorer.ipynb")`` opens that notebook in `page` and runs all its cells."""
    return partial(harness.run_in_lab, page, lab_url)
