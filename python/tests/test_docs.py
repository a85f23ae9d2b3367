"""The examples of the manual and the docstrings."""

import doctest
from pathlib import Path

import pytest

import wordsieve.flashtext

MANUAL = Path(__file__).parents[2] / "docs" / "python.md"


def test_the_manual():
    examples = MANUAL.read_text(encoding="utf-8").replace("```", "")
    test = doctest.DocTestParser().get_doctest(examples, {}, MANUAL.name, str(MANUAL), 0)
    results = doctest.DocTestRunner().run(test)
    assert results.attempted > 0
    assert results.failed == 0


@pytest.mark.parametrize("module", [wordsieve, wordsieve.flashtext])
def test_the_docstrings(module):
    results = doctest.testmod(module)
    assert results.attempted > 0
    assert results.failed == 0
