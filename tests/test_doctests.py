"""The examples in docstrings, in the README and in the docs."""

import doctest
import importlib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def with_examples(folder, pattern):
    return [p for p in sorted(folder.glob(pattern)) if ">>> " in p.read_text(encoding="utf-8")]


MODULES = [
    ".".join(path.relative_to(top).with_suffix("").parts).removesuffix(".__init__")
    for top, package in ((ROOT, "gbm_core"), (ROOT / "widgets", "gbm_widgets"))
    for path in with_examples(top, f"{package}/**/*.py")
]
PAGES = with_examples(ROOT, "README.md") + with_examples(ROOT, "docs/*.md")


@pytest.mark.parametrize("name", MODULES)
def test_docstrings(name):
    failed, attempted = doctest.testmod(importlib.import_module(name))
    assert attempted and not failed


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_pages(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = path.read_text(encoding="utf-8").replace("\n```\n", "\n\n")
    test = doctest.DocTestParser().get_doctest(text, {}, path.name, str(path), 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert attempted and not failed


@pytest.mark.parametrize("package", ["gbm_core", "gbm_widgets"])
def test_every_public_name_is_in_the_manual(package):
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert [n for n in importlib.import_module(package).__all__ if f"`{n}" not in manual] == []
