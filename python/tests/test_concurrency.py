"""Threads, processes and signals."""

import copy
import multiprocessing
import signal
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import repeat

import pytest

from wordsieve import Dictionary
from wordsieve.flashtext import KeywordProcessor

unix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs fork and interval timers")


@contextmanager
def running_meanwhile(step):
    """Calls `step` with 1, 2, 3 and so on from another thread."""
    done = threading.Event()

    def repeat_step():
        count = 0
        while not done.is_set():
            count += 1
            step(count)

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(repeat_step)
        try:
            yield
        finally:
            done.set()
            sys.setswitchinterval(interval)
        future.result()


@pytest.mark.parametrize("size", [10_000, 1_200_000])
def test_long_texts_get_the_answers_of_short_ones(size):
    dictionary = Dictionary({"cat": "dog"})
    padding = "é" * (size // 2)
    text = f"{padding} cat 😀 cat"
    assert [(m.start - len(padding), m.value) for m in dictionary.find(text)] == [(1, "dog"), (7, "dog")]
    assert dictionary.is_match(text)
    assert not dictionary.is_match(padding)
    assert dictionary.replace(text) == f"{padding} dog 😀 dog"
    assert dictionary.mask(text) == f"{padding} *** 😀 ***"

    processor = KeywordProcessor()
    processor.add_keyword("cat", "dog")
    assert processor.replace_keywords(text) == f"{padding} dog 😀 dog"


def test_a_query_sees_the_words_and_values_of_one_moment():
    dictionary = Dictionary({"a": 0, "b": 0}, threads=2)

    def update(count):
        dictionary.update({"a": count, "b": count})
        # These two take turns in one place of the store.
        gone, new = ("x", "y") if count % 2 else ("y", "x")
        dictionary.discard(gone)
        dictionary[new] = new

    line = "a x y b" + " " * 1000
    with running_meanwhile(update):
        for _ in range(40):
            for matches in (dictionary.find(line * 20), sum(dictionary.find_many([line] * 150), [])):
                assert len({m.value for m in matches if m.word in "ab"}) == 1
                assert len({m.word for m in matches if m.word in "xy"}) <= 1
                assert all(m.value == m.word == line[m.start % len(line)] for m in matches if m.word in "xy")


def test_a_batch_keeps_deleted_values_only_until_it_ends():
    class Label(str):
        pass

    dictionary = Dictionary({"a": Label("1"), "b": Label("2")})
    watcher = weakref.ref(dictionary["b"])

    def replacement(match):
        dictionary.clear()
        dictionary.update(["x", "y"])
        return match.value

    assert dictionary.replace_many(["a", "b"], replacement) == ["1", "2"]
    assert watcher() is None


def test_word_characters_may_change_while_other_threads_add_and_extract():
    processor = KeywordProcessor()

    def switch(count):
        processor.set_non_word_boundaries(set("abé" if count % 2 else "ab"))
        processor.extract_keywords("a")

    with running_meanwhile(switch):
        for n in range(100):
            processor.add_keywords_from_dict({f"{n}.{m}": [f"é{n}a{m}"] for m in range(5)})
            assert processor.extract_keywords(f"É{n}a0 É{n}a4") == [f"{n}.0", f"{n}.4"]
    assert len(processor) == 500


def use_in_child(dictionary):
    dictionary["child"] = 2
    assert dictionary.find_values_many(["parent child"] * 10_000) == [[1, 2]] * 10_000


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("method", [pytest.param("fork", marks=unix_only), "spawn"])
def test_a_child_process_can_update_and_query(method):
    dictionary = Dictionary({"parent": 1}, threads=2)

    def keep_busy(count):
        dictionary["busy"] = count
        dictionary.is_match_many(["some text"] * 10_000)

    with running_meanwhile(keep_busy):
        child = multiprocessing.get_context(method).Process(target=use_in_child, args=(dictionary,))
        child.start()
    child.join(120)
    child.kill()
    assert child.exitcode == 0
    assert "child" not in dictionary


def use_after_drift(dictionary):
    dictionary["child"] = "child"
    assert dictionary.find_words("<0> <19999> child") == ["<19999>", "child"]


@unix_only
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_child_process_can_follow_a_rebuild_that_queries_started():
    dictionary = Dictionary(f"<{n}>" for n in range(20_000))
    for n in range(8_000):
        del dictionary[f"<{n}>"]
    # Queries that keep meeting deleted words have the dictionary rebuilt in the background.
    deleted = "".join(f"<{n}>" for n in range(8_000))
    for _ in range(10):
        assert dictionary.find(deleted * 4) == []
        child = multiprocessing.get_context("fork").Process(target=use_after_drift, args=(dictionary,))
        child.start()
        child.join(120)
        child.kill()
        assert child.exitcode == 0


@unix_only
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("matcher_class", [Dictionary, KeywordProcessor])
def test_a_fork_waits_for_each_living_matcher(matcher_class):
    settled = []

    class Watched(matcher_class):
        def _settle(self):
            super()._settle()
            settled.append(id(self))

    original = Watched()
    duplicate = copy.copy(original)
    Watched()
    child = multiprocessing.get_context("fork").Process()
    child.start()
    child.join()
    assert sorted(settled) == sorted([id(original), id(duplicate)])


@unix_only
@pytest.mark.parametrize(
    "endless_call",
    [
        # A terabyte of text in all.
        lambda dictionary: dictionary.is_match_many(["x" * 10_000_000] * 100_000),
        lambda dictionary: dictionary.find_many(repeat("x")),
        lambda dictionary: dictionary.update(repeat("x")),
    ],
)
def test_ctrl_c_ends_a_call(endless_call):
    dictionary = Dictionary(["a"])
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.3)
            endless_call(dictionary)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert dictionary.find_words("ax") == ["a"]
