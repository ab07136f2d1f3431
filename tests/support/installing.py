"""Clean environments outside the checkout, with the project installed as a user would do it.

By default an environment borrows its dependencies from the running one, which takes seconds and no
network. With GBM_FRESH_INSTALL=1 (`make test-install`), pip fetches them all anew.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from importlib.metadata import distribution
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]
FRESH = os.environ.get("GBM_FRESH_INSTALL") == "1"
BORROWING = [] if FRESH else ["--no-deps", "--no-index", "--no-build-isolation"]
#: Keeps a checkout on the caller's path from standing in for what was installed.
ISOLATED = {"PYTHONPATH": ""}


def run(*command, cwd=None):
    """The output of a command that must succeed."""
    env = os.environ | ISOLATED
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def repository(folder):
    """A new git repository that holds the project's files as they stand, committed or not."""
    folder.mkdir()
    for name in ("gbm_core", "widgets", "notebooks", "binder"):
        shutil.copytree(CHECKOUT / name, folder / name, ignore=shutil.ignore_patterns("*.pyc"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(CHECKOUT / name, folder)
    author = "-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false"
    for step in (["init"], ["add", "."], [*author, "commit", "-m", "Everything"]):
        run("git", *step, cwd=folder)
    return folder


def environment(prefix):
    """A virtual environment without the project. Returns the folder of its commands."""
    venv.create(prefix, with_pip=FRESH, symlinks=True)
    if not FRESH:
        _borrow(prefix)
    return prefix / "bin"


def pip(commands, verb, *arguments, cwd=None):
    run(commands / "python", "-m", "pip", verb, *BORROWING, *arguments, cwd=cwd)


def through_uvx(commands, url):
    """A script that stands for `uvx --from URL gbm-explorer`, with uv's files beside it."""
    pip(commands, "install", "uv")
    script, home = commands / "through-uvx", commands.parent
    script.write_text(
        f"#!/bin/sh\nexport UV_CACHE_DIR='{home}/cache' UV_PYTHON='{commands}/python'\n"
        f"exec '{commands}/uvx' --from '{url}' gbm-explorer \"$@\"\n"
    )
    script.chmod(0o755)
    run(script, "--version", cwd=home)  # The first run installs.
    return str(script)


def _borrow(prefix):
    """Link every package and all Jupyter data, but nothing that the project itself installed."""
    ours = {path.parts[0] for path in distribution("gbm-explorer").files}
    packages = Path(sysconfig.get_path("purelib"))
    for package in packages.iterdir():
        if package.name not in ours:
            (prefix / package.relative_to(sys.prefix)).symlink_to(package)
    for data in ("share/jupyter", "etc/jupyter"):
        # Copied, since a web server refuses to follow links out of its folders.
        shutil.copytree(Path(sys.prefix, data), prefix / data, ignore=shutil.ignore_patterns("gbm"))
