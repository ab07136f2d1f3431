"""With GBM_REQUIRE_BROWSER=1, any skipped test fails the run."""

import os

import pytest


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("GBM_REQUIRE_BROWSER") == "1" and reporter and reporter.stats.get("skipped"):
        reporter.write_line("\nGBM_REQUIRE_BROWSER=1 allows no skipped test.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
