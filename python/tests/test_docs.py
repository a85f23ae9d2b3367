"""The examples of the manual and the docstrings."""

import doctest
from importlib.metadata import metadata
from pathlib import Path

import pytest

import wordsieve.flashtext

MANUAL = Path(__file__).parents[2] / "docs" / "python.md"


def check_examples(markdown, name):
    test = doctest.DocTestParser().get_doctest(markdown.replace("```", ""), {}, name, name, 0)
    results = doctest.DocTestRunner().run(test)
    assert results.attempted > 0
    assert results.failed == 0


def test_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    check_examples(MANUAL.read_text(encoding="utf-8"), MANUAL.name)


def test_the_readme():
    readme = MANUAL.parents[1].joinpath("README.md").read_text(encoding="utf-8")
    check_examples(readme, "README.md")


def test_the_long_description():
    description = metadata("wordsieve")["Description"]
    assert "wordsieve.pandas" in description
    check_examples(description, "the long description")


@pytest.mark.parametrize("module", [wordsieve, wordsieve.flashtext])
def test_the_docstrings(module):
    results = doctest.testmod(module)
    assert results.attempted > 0
    assert results.failed == 0
