"""Bulk updates: mistakes in their input, and what other threads see meanwhile."""

import io
import multiprocessing
import sys
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from wordsieve import Dictionary
from wordsieve.flashtext import KeywordProcessor

MANY = [f"<{n}>" for n in range(200_000)]


@pytest.mark.parametrize(
    "load",
    [Dictionary, Dictionary().update, lambda lines: Dictionary(allow=lines)],
    ids=["new", "update", "allow"],
)
@pytest.mark.parametrize("make", [io.StringIO, lambda text: io.BytesIO(text.encode()).readlines()])
def test_lines_with_their_ends_get_a_warning(load, make):
    with pytest.warns(UserWarning, match="from_file") as caught:
        load(make("paris\r\nrome"))
    assert [warning.filename for warning in caught] == [__file__]


def test_the_words_of_an_open_file_stay_as_they_are():
    with pytest.warns(UserWarning):
        dictionary = Dictionary(io.StringIO("".join(f"{n}\n" for n in range(100))))
    assert set(dictionary) == {f"{n}\n" for n in range(100)}


@pytest.mark.filterwarnings("error")
def test_line_ends_that_are_meant_get_no_warning():
    assert len(Dictionary(["\n", "\r\n"])) == 2
    assert len(Dictionary(["a", "b", "end\n"])) == 3


@pytest.mark.parametrize("path", ["words.txt", Path("words.txt")])
def test_a_path_points_to_from_file(path):
    with pytest.raises(TypeError, match="from_file"):
        Dictionary(path)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Dictionary(["a", float("nan")]), TypeError, "not float: row 1 is nan$"),
        (lambda: Dictionary({"a": 1, 7: 2}), TypeError, r"not int: row 1 is \(7, 2\)$"),
        (lambda: Dictionary(["a", "b", "", "c"]), ValueError, "empty: row 2 is ''$"),
        (lambda: Dictionary(["a", "..", *MANY], skip="."), ValueError, "empty: row 1 is '..'$"),
        (lambda: Dictionary(["a"]).update(["a", "b", ""]), ValueError, "row 2 is ''$"),
        (lambda: Dictionary(["a", "\ud800"]), UnicodeEncodeError, r"row 1 is '\\ud800'$"),
        (lambda: Dictionary([b"x" * (17 << 20)]), ValueError, "row 0 is b'x.{,40}$"),
        (lambda: Dictionary(allow=["a", 7]), TypeError, "row 1 is 7$"),
        (lambda: Dictionary(allow=["a", "", "b"]), ValueError, "row 1 is ''$"),
        (lambda: Dictionary().find_many(["a", "\ud800"]), UnicodeEncodeError, "row 1 is"),
        (lambda: KeywordProcessor().add_keywords_from_list(["a", 7]), AttributeError, "row 1 is 7$"),
    ],
)
def test_an_error_names_the_row_and_the_value(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_a_large_update_reuses_free_slots_and_merges_repeats():
    dictionary = Dictionary(dict.fromkeys(["A", *MANY[:20_000]], "old"), ignore_case=True)
    for word in MANY[:10_000:2] + MANY[15_000:20_000]:
        del dictionary[word]
    dictionary.update([("B", 1), ("a", 2), *zip(MANY[:30_000], range(30_000), strict=True), ("b", 3)])
    expected = {"A": 2, "B": 3, **{word: n for n, word in enumerate(MANY[:30_000])}}
    assert dictionary == expected
    assert dictionary.find_values(" ".join(expected)) == list(expected.values())


def test_repr_copies_only_what_it_shows():
    dictionary = Dictionary(MANY)
    tracemalloc.start()
    repr(dictionary)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak_bytes < len(MANY)


def during_load(dictionary, action):
    """Calls `action` after another thread has read the last of `MANY`, while the library adds them."""
    was_read = []

    def words():
        yield from MANY
        # From here on, this thread gives the GIL away only of its own accord.
        sys.setswitchinterval(100)
        was_read.append(True)

    interval = sys.getswitchinterval()
    with ThreadPoolExecutor(1) as pool:
        try:
            loading = pool.submit(dictionary.update, words())
            while not was_read and not loading.done():
                time.sleep(0.001)
            action()
        finally:
            sys.setswitchinterval(interval)
        loading.result(timeout=120)


def test_queries_go_on_during_a_load_and_updates_wait_for_it():
    dictionary = Dictionary({"old": 1})

    def query_and_update():
        assert (len(dictionary), list(dictionary), "<7>" in dictionary) == (1, ["old"], False)
        assert dictionary.find_values("old <7>") == [1]
        assert not dictionary.is_match("<7>")
        assert dictionary.add("<7>") is False
        dictionary["new"] = 2

    during_load(dictionary, query_and_update)
    assert dictionary.find_values("old <7> new") == [1, "<7>", 2]
    assert len(dictionary) == len(MANY) + 2


def test_other_threads_run_while_a_list_is_read():
    """No Python code runs for the items of a list, so the interpreter would not switch threads by itself."""
    words = MANY * 10 + [None]
    rest = iter(words)
    with ThreadPoolExecutor(1) as pool:
        loading = pool.submit(Dictionary()._add_all, rest)
        seen = set()
        while not loading.done():
            seen.add(rest.__length_hint__())
            time.sleep(0.001)
    assert isinstance(loading.exception(), TypeError)
    assert seen - {0, len(words)}


def update_in_child(dictionary):
    dictionary["child"] = 2
    assert dictionary.find_values("old bold <7> child") == [1, 2]


@pytest.mark.skipif(sys.platform == "win32", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_child_that_is_forked_during_a_load_has_the_earlier_words():
    dictionary = Dictionary({"old": 1}, allow=["bold"])
    child = multiprocessing.get_context("fork").Process(target=update_in_child, args=(dictionary,))
    during_load(dictionary, child.start)
    child.join(120)
    child.kill()
    assert child.exitcode == 0
