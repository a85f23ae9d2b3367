"""Expressions for Polars. These tests run with and without PyArrow."""

import doctest
import pickle

import numpy as np
import polars as pl
import pytest

import wordsieve.polars as ws
from wordsieve import Dictionary

PLACES = Dictionary({"paris": 75, "rome": 6})
FRAME = pl.LazyFrame({"text": ["😀 paris", None, "oslo"]})
MATCH = {"start": pl.Int64, "end": pl.Int64, "word": pl.String}
PARIS = {"start": 2, "end": 7, "word": "paris"}


def test_the_docstring():
    assert doctest.testmod(ws) == (0, 4)


@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
@pytest.mark.parametrize("text_type", [pl.String, pl.Categorical])
@pytest.mark.parametrize(
    ("expression", "dtype", "rows"),
    [
        (ws.is_match("text", PLACES), pl.Boolean, [True, None, False]),
        (ws.find("text", PLACES), pl.List(pl.Struct(MATCH)), [[PARIS], None, []]),
        (
            ws.find("text", PLACES, values=True),
            pl.List(pl.Struct({**MATCH, "value": pl.Int64})),
            [[{**PARIS, "value": 75}], None, []],
        ),
        (ws.find_words("text", PLACES, "all"), pl.List(pl.String), [["paris"], None, []]),
        (ws.find_values("text", PLACES), pl.List(pl.Int64), [[75], None, []]),
        (ws.replace("text", PLACES, lambda match: str(match.value)), pl.String, ["😀 75", None, "oslo"]),
        (ws.redact("text", PLACES, "#"), pl.String, ["😀 #", None, "oslo"]),
        (ws.mask(pl.col("text"), PLACES), pl.String, ["😀 *****", None, "oslo"]),
    ],
)
def test_each_query_declares_the_type_that_it_gives(engine, text_type, expression, dtype, rows):
    query = FRAME.cast({"text": text_type}).select(expression)
    assert query.collect_schema() == {"text": dtype}
    answer = query.collect(engine=engine)["text"]
    assert (answer.dtype, answer.to_list()) == (dtype, rows)


def test_filters_and_groups():
    frame = pl.LazyFrame({"group": [n % 2 for n in range(50_000)], "text": ["paris", "oslo"] * 25_000})
    assert frame.filter(ws.is_match("text", PLACES)).collect().height == 25_000
    counts = frame.group_by("group").agg(ws.is_match("text", PLACES).sum()).sort("group").collect()
    assert counts["text"].to_list() == [25_000, 0]


def test_a_bad_argument_is_refused_before_the_frame_is_collected():
    with pytest.raises(ValueError, match="kind must be"):
        ws.find("text", PLACES, "first")


def test_an_answer_of_another_type_than_the_declared_is_refused():
    with pytest.raises(TypeError, match="'text' is Binary"):
        FRAME.cast({"text": pl.Binary}).select(ws.mask("text", PLACES)).collect()
    changing = Dictionary({"paris": "PAR"})
    expression = ws.find_values("text", changing)
    changing["paris"] = 75
    with pytest.raises(TypeError, match="when the expression was made"):
        FRAME.select(expression).collect()


@pytest.mark.parametrize("table", [FRAME, FRAME.collect()])
def test_a_whole_frame_is_refused(table):
    with pytest.raises(TypeError, match="not a whole"):
        Dictionary(table)


def test_a_column_goes_to_numpy_and_through_a_pickle():
    column = PLACES.is_match_many(FRAME.collect()["text"])
    assert np.where(column, "bad", "ok").tolist() == ["bad", "ok", "ok"]
    assert pl.Series(pickle.loads(pickle.dumps(column))).to_list() == [True, None, False]
