"""pandas and numpy. These tests run with pandas 2 and 3, each with and without PyArrow."""

import doctest
from importlib.util import find_spec

import numpy as np
import pandas as pd
import pytest

import wordsieve.pandas
from wordsieve import Column, Dictionary, Match

PLACES = Dictionary({"paris": "PAR", "rome": "ROM"})
ROWS = ["😀 paris", None, "oslo", "rome, paris"]
INDEX = [9, 3, 3, 0]
DTYPES = [None, object, "category", "string[python]"]
if find_spec("pyarrow"):
    import pyarrow as pa

    DTYPES += ["string[pyarrow]", pd.ArrowDtype(pa.string()), pd.ArrowDtype(pa.large_string())]


@pytest.fixture(params=DTYPES, ids=str)
def texts(request):
    return pd.Series(ROWS, index=INDEX, name="text", dtype=request.param)


def rows_of(series):
    return [None if missing else row for row, missing in zip(series, series.isna(), strict=True)]


def test_the_docstring():
    assert doctest.testmod(wordsieve.pandas) == (0, 3)


def test_numpy_sees_each_row_of_a_column(texts):
    column = PLACES.is_match_many(texts)
    assert isinstance(column, Column)
    assert np.where(column, "bad", "ok").tolist() == ["bad", "ok", "ok", "bad"]
    assert np.asarray(column).tolist() == [True, None, False, True]


def test_booleans_become_a_mask():
    frame = pd.DataFrame({"text": ["paris", "oslo", "rome"]})
    column = PLACES.is_match_many(frame.text)
    assert np.asarray(column).dtype == bool
    assert np.asarray(column, dtype=float).tolist() == [1, 0, 1]
    assert np.asarray(column[1:]).tolist() == [False, True]
    assert frame[np.asarray(column)].index.tolist() == [0, 2]
    frame["hit"] = column
    assert (frame.hit.dtype, frame.hit.tolist()) == (bool, [True, False, True])
    with pytest.raises(ValueError, match="without a copy"):
        column.__array__(copy=False)


def test_booleans_are_never_taken_for_positions():
    texts = pd.Series(["paris", "oslo", "rome"])
    for table in (texts, texts.to_frame()):
        with pytest.raises(TypeError, match="as a mask"):
            table.iloc[PLACES.is_match_many(texts)]


def test_lists_of_one_length_stay_one_dimension():
    frame = pd.DataFrame({"text": ["paris", "rome"]}, index=[1, 0])
    column = PLACES.find_words_many(frame.text)
    assert np.asarray(column).shape == (2,)
    frame["words"] = column
    assert frame.words.to_dict() == {1: ["paris"], 0: ["rome"]}


@pytest.mark.parametrize(
    ("query", "arguments", "expected"),
    [
        ("find_words", (), [["paris"], None, [], ["rome", "paris"]]),
        ("find_values", ("all",), [["PAR"], None, [], ["ROM", "PAR"]]),
        ("replace", (), ["😀 PAR", None, "oslo", "ROM, PAR"]),
        ("replace", (lambda match: match.word.title(),), ["😀 Paris", None, "oslo", "Rome, Paris"]),
        ("redact", ("#",), ["😀 #", None, "oslo", "#, #"]),
        ("mask", ("-",), ["😀 -----", None, "oslo", "----, -----"]),
    ],
)
def test_the_accessor_keeps_the_index_and_the_name(texts, query, arguments, expected):
    answer = getattr(texts.wordsieve, query)(PLACES, *arguments)
    assert (rows_of(answer), answer.index.tolist(), answer.name) == (expected, INDEX, "text")
    empty = getattr(texts.iloc[:0].wordsieve, query)(PLACES, *arguments)
    assert (len(empty), empty.dtype) == (0, answer.dtype)


def test_the_accessor_gives_matches_with_any_value(texts):
    found = texts.wordsieve.find(Dictionary({"paris": ("FR", 75)}))
    assert found.loc[9] == [Match(2, 7, "paris", ("FR", 75))]


def test_the_accessor_filters_as_str_contains_does(texts):
    frame, flags = texts.to_frame(), texts.wordsieve.is_match(PLACES)
    assert frame[flags].index.tolist() == [9, 0]
    if texts.iloc[1] is pd.NA:
        assert (flags.dtype, rows_of(flags)) == ("boolean", [True, None, False, True])
    else:
        assert (flags.dtype, flags.tolist()) == (bool, [True, False, False, True])


def test_rewritten_texts_keep_their_dtype(texts):
    expected = texts.cat.categories.dtype if texts.dtype == "category" else texts.dtype
    assert texts.wordsieve.mask(PLACES).dtype == expected


def test_a_series_of_bytes_or_of_nothing():
    assert pd.Series([b"\xff rome", None]).wordsieve.mask(PLACES).tolist() == [b"\xff ****", None]
    # This is how pandas reads an empty column of a CSV file.
    assert pd.Series([np.nan, np.nan]).wordsieve.is_match(PLACES).tolist() == [False, False]


@pytest.mark.parametrize("make", [list, pd.Series, lambda rows: np.array(rows, dtype=object)])
def test_an_error_names_the_row_and_the_value(make):
    with pytest.raises(TypeError, match=r"not int: row 2 is 75$"):
        PLACES.mask_many(make(["paris", None, 75]))


@pytest.mark.parametrize("missing", [float("nan"), np.nan, np.float32("nan"), pd.NA, pd.NaT], ids=repr)
def test_nan_is_a_missing_text_or_value(missing):
    assert PLACES.is_match_many(["paris", missing]) == [True, None]
    labels = Dictionary({"a": "A", "b": missing})
    assert list(labels.find_values_many(pd.Series(["ab"]))) == [["A", None]]


@pytest.mark.parametrize(
    "value",
    [
        np.bool_(True),
        np.int8(-7),
        np.uint64(7),
        np.float32(0.5),
        np.float64(0.5),
        np.str_("é"),
        np.bytes_("a"),
    ],
    ids=repr,
)
def test_numpy_scalars_are_values_like_pythons(value):
    [[found]] = Dictionary({"a": value}).find_values_many(pd.Series(["a"]))
    assert (found, type(found)) == (value.item(), type(value.item()))


def test_a_numpy_array_supplies_words_and_texts():
    assert Dictionary(np.array(["rome"])).is_match_many(np.array(["rome", "oslo"])) == [True, False]


TABLE = pd.DataFrame({"word": ["paris"], "label": ["city"]})


@pytest.mark.parametrize("load", [Dictionary, Dictionary().update])
def test_a_series_with_an_index_of_strings_gets_a_warning(load):
    with pytest.warns(UserWarning, match=r"\.to_dict\(\).*\.tolist\(\)") as caught:
        load(TABLE.set_index("word")["label"])
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.filterwarnings("error")
def test_a_series_is_a_list_of_words():
    assert Dictionary(TABLE["word"]) == {"paris": "paris"}
    assert Dictionary(TABLE.set_index("word")["label"].to_dict()) == {"paris": "city"}
    with pytest.warns(UserWarning):
        assert Dictionary(TABLE.set_index("word")["label"]) == {"city": "city"}


@pytest.mark.parametrize(
    "call", [Dictionary, Dictionary().update, lambda table: Dictionary(allow=table), PLACES.is_match_many]
)
def test_a_whole_frame_is_refused(call):
    with pytest.raises(TypeError, match=r"whole .*table\['"):
        call(TABLE)
