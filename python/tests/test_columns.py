"""Arrow columns of each library and layout."""

import pickle
import subprocess
import sys
import tracemalloc

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from wordsieve import Dictionary
from wordsieve.pandas import SeriesAccessor

ROWS = ["😀 cat", None, "", "a dog that is followed by a cat"]
WORDS = [["cat"], None, [], ["dog", "cat"]]
PETS = Dictionary({"cat": 1, "dog": 2})


@pytest.mark.parametrize(
    "column",
    [
        pa.array(ROWS),
        pa.array(ROWS, pa.large_string()),
        pa.array(ROWS, pa.string_view()),
        pa.array(["dog", None, "dog", *ROWS, "dog"])[3:-1],
        pa.array(ROWS).dictionary_encode(),
        pa.array(ROWS).dictionary_encode(null_encoding="encode"),
        pa.chunked_array([ROWS[:1], [], ROWS[1:]], pa.string()),
        pl.Series(ROWS),
        pl.Series(["dog", *ROWS])[1:],
        pl.Series(ROWS, dtype=pl.Categorical),
        pd.Series(ROWS),
        pd.Series(ROWS, dtype=object),
        pd.Series(ROWS, dtype="category"),
    ],
)
def test_each_string_layout_goes_in(column):
    assert pa.array(PETS.find_words_many(column)).to_pylist() == WORDS


@pytest.mark.parametrize("layout", [pa.binary(), pa.large_binary(), pa.binary_view()])
def test_binary_columns_get_byte_offsets_and_bytes(layout):
    column = pa.array([b"\xff\xc3\xa9 cat", None], layout)
    assert pa.array(PETS.find_many(column)).to_pylist() == [[{"start": 4, "end": 7, "word": b"cat"}], None]
    assert pa.array(PETS.mask_many(column)).to_pylist() == [b"\xff\xc3\xa9 ***", None]


@pytest.mark.parametrize(
    "column",
    [
        pa.chunked_array([], pa.string()),
        pa.nulls(2),
        pa.array([None], pa.string()).dictionary_encode(),
        pl.Series([None, None]),
        pl.Series([], dtype=pl.String),
    ],
)
def test_columns_without_a_text_keep_their_length_and_get_the_usual_type(column):
    answer = pl.Series(PETS.find_values_many(column))
    assert (answer.to_list(), answer.dtype) == ([None] * len(column), pl.List(pl.Int64))


def test_each_library_takes_the_answer_any_number_of_times():
    answer = PETS.redact_many(pl.Series(["a cat", None]), "#")
    assert len(answer) == 2
    assert pl.Series(answer).to_list() == ["a #", None]
    assert pa.array(answer).to_pylist() == ["a #", None]
    assert pa.chunked_array([answer]).to_pylist() == ["a #", None]
    assert pd.Series(answer).fillna("missing").to_list() == ["a #", "missing"]
    if hasattr(pd.Series, "from_arrow"):
        assert pd.Series.from_arrow(answer).fillna("missing").to_list() == ["a #", "missing"]


def test_an_answer_can_be_assigned_to_a_column_of_pandas():
    frame = pd.DataFrame({"text": ROWS}, index=[9, 8, 7, 6])
    frame["pets"] = PETS.find_words_many(frame["text"])
    assert frame["pets"].to_list() == WORDS


def test_a_series_without_the_interface_is_a_column_too():
    class SeriesOfPandas2(pd.Series):
        @property
        def __arrow_c_stream__(self):
            raise AttributeError

    assert pa.array(PETS.find_words_many(SeriesOfPandas2(ROWS, dtype="category"))).to_pylist() == WORDS


@pytest.mark.parametrize("make", [pa.array, pl.Series])
def test_arrow_libraries_make_no_object_for_a_row(make):
    answer = PETS.mask_many(pa.array(["a cat"] * 100_000))
    make(answer)
    tracemalloc.start()
    make(answer)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak_bytes < len(answer)


@pytest.mark.parametrize("value", ["é", b"\xff", -7, 0.5, True])
def test_values_keep_their_type(value):
    answer = Dictionary({"a": value, "b": None}).find_values_many(pa.array(["ab"]))
    [[first, second]] = pa.array(answer).to_pylist()
    assert (first, type(first), second) == (value, type(value), None)
    assert repr(list(answer)) == repr([[value, None]])


@pytest.mark.parametrize("values", [((), ()), (1, "x"), ("x", b"x"), (0.5, 1), (1 << 70, 1)])
def test_values_that_fit_no_column_are_refused(values):
    with pytest.raises(TypeError, match="the values in a column must be"):
        Dictionary(zip("ab", values, strict=True)).find_values_many(pa.array(["ab"]))


@pytest.mark.parametrize("column", [pa.array([1]), pl.DataFrame({"text": ["cat"]})])
def test_other_types_are_refused(column):
    with pytest.raises(TypeError, match="must hold strings or bytes"):
        PETS.find_many(column)


@pytest.mark.parametrize("make", [pa.array, pl.Series, pd.Series])
def test_a_column_can_supply_the_words(make):
    assert Dictionary(make(["cat", "dog"])) == {"cat": "cat", "dog": "dog"}


@pytest.mark.parametrize("threads", [1, 3])
def test_rows_keep_their_order_across_threads_and_chunks(threads):
    dictionary = Dictionary({f"<{n}>": n for n in range(100)}, threads=threads)
    rows = [None if n % 7 == 0 else f"é <{n % 100}> " * (n % 4) for n in range(30_000)]
    expected = [None if n % 7 == 0 else [n % 100] * (n % 4) for n in range(30_000)]
    column = pa.chunked_array([rows[:10_001], rows[10_001:]])
    assert dictionary.find_values_many(iter(rows)) == expected
    assert pa.array(dictionary.find_values_many(column)).to_pylist() == expected
    assert pa.array(dictionary.find_words_many(column)).to_pylist() == dictionary.find_words_many(rows)
    assert pa.array(dictionary.mask_many(column)).to_pylist() == [
        row and dictionary.mask(row) for row in rows
    ]


def test_the_package_imports_no_other():
    script = """
import sys
before = set(sys.modules)
import wordsieve.flashtext
wordsieve.Dictionary(["a"]).find_many(["a"])
print(*{name.split(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "wordsieve\n"


LABELS = Dictionary({"cat": ["pet", "hunter"], "dog": None})
ANSWERS = [
    PETS.is_match_many(pa.array(ROWS)),
    PETS.mask_many(pa.array(ROWS)),
    PETS.find_many(pa.array(ROWS), values=True),
    PETS.find_many(pa.array([b"\xff cat", None])),
    PETS.find_values_many(pa.array([], pa.string())),
    LABELS.find_many(pa.array(ROWS), values=True),
    Dictionary({"cat": 0.5, "dog": None}).find_values_many(pa.array(ROWS)),
]


@pytest.mark.parametrize("column", ANSWERS)
def test_a_column_is_indexed_as_a_list_is(column):
    rows = pa.array(column).to_pylist()
    assert [column[index] for index in range(-len(rows), len(rows))] == rows + rows
    for part in (slice(1, None), slice(None, None, -2), slice(3, 1), slice(-9, 9), slice(9, None)):
        assert list(column[part]) == pa.array(column[part]).to_pylist() == rows[part]
        assert pl.Series(column[part]).to_list() == rows[part]
    for index in (len(rows), -len(rows) - 1):
        with pytest.raises(IndexError, match=f"no row {index}"):
            column[index]


@pytest.mark.parametrize("column", ANSWERS)
def test_a_column_pickles_with_its_type(column):
    assert pa.array(pickle.loads(pickle.dumps(column))).equals(pa.array(column))


def test_matches_carry_their_values_on_request():
    [matches] = LABELS.find_many(pa.array(["dog cat"]), values=True)
    assert matches == [
        {"start": 0, "end": 3, "word": "dog", "value": None},
        {"start": 4, "end": 7, "word": "cat", "value": ["pet", "hunter"]},
    ]


@pytest.mark.parametrize(
    ("query", "wanted"),
    [
        (PETS.mask_many, pa.string()),
        (PETS.mask_many, pa.string_view()),
        (PETS.mask_many, pa.dictionary(pa.int32(), pa.string())),
        (PETS.is_match_many, pa.bool_()),
        (PETS.find_words_many, pa.list_(pa.string())),
        (PETS.find_values_many, pa.list_(pa.uint8())),
        (PETS.find_many, pa.list_(pa.struct({"start": pa.int32(), "end": pa.int32(), "word": pa.string()}))),
    ],
)
def test_a_requested_schema_is_honoured(query, wanted):
    column = query(pa.array(ROWS))
    converted = pa.array(column, type=wanted)
    assert (converted.type, converted.to_pylist()) == (wanted, list(column))


@pytest.mark.parametrize("wanted", [pa.list_(pa.int8()), pa.float64()])
def test_a_schema_that_does_not_fit_is_refused(wanted):
    with pytest.raises(ValueError, match="cannot become"):
        pa.array(Dictionary({"cat": 300}).find_values_many(pa.array(["cat cat"])), type=wanted)


def test_the_accessor_rewrites_a_column_of_the_null_type():
    masked = SeriesAccessor(pd.Series([None], dtype=pd.ArrowDtype(pa.null()))).mask(PETS)
    assert (masked.dtype, masked.isna().tolist()) == (pd.ArrowDtype(pa.string()), [True])


def test_a_whole_table_is_not_a_list_of_words():
    with pytest.raises(TypeError, match="not a whole Table"):
        Dictionary(pa.table({"word": ["cat"]}))
