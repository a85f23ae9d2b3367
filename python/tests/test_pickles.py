"""Pickles: stored ones, equal bytes for equal contents, and subclasses with state of their own."""

import copy
import os
import pickle
import subprocess
import sys
import threading
from itertools import permutations
from pathlib import Path

import pyarrow as pa
import pytest

from wordsieve import Dictionary, Match
from wordsieve.flashtext import KeywordProcessor

FIXTURES = Path(__file__).parent / "fixtures"
DUPLICATES = [copy.copy, copy.deepcopy, lambda original: pickle.loads(pickle.dumps(original))]


# Each file was written by the first version that had its format. Never write one again.
@pytest.mark.parametrize("name", ["format-1.pickle", "format-2.pickle"])
def test_stored_pickles_load_whole(name):
    stored = pickle.loads((FIXTURES / name).read_bytes())
    dictionary = stored["dictionary"]
    assert dictionary == {"New York": "NYC", "c": 1, "résumé": ("a", 2), b"spam": None, "sex": 0.5}
    assert {name: value for name, value in dictionary.options.items() if value} == {
        "ignore_case": True,
        "whole_words": True,
        "normalize": True,
        "ignore_accents": True,
        "skip": "*",
        "word_chars": "+",
        "threads": 2,
    }
    assert dictionary.find_words("NEW  YORK c++ resume s*pam sex ed") == ["New York", "résumé", b"spam"]
    assert (vars(dictionary), dictionary.allowed()) == ({"topic": "birds"}, ["sex ed"])
    assert stored["cycle"]["self"] is stored["cycle"]
    assert stored["binary"].find(b"\xff\xfe\xff") == [Match(2, 3, b"\xff", b"\xff")]
    assert stored["processor"].extract_keywords("CAFÉ c++ c") == ["coffee", "c"]
    assert stored["processor"].topic == "menu"
    assert stored["case_sensitive"].extract_keywords("go Go1", span_info=True) == [("Go", 3, 5)]
    assert stored["match"] == Match(1, 2, "b", 7)


def test_stored_columns_and_options_load():
    stored = pickle.loads((FIXTURES / "format-2.pickle").read_bytes())
    assert list(stored["column"]) == [[{"start": 1, "end": 2, "word": "b", "value": 7}], None]
    assert stored["new_options"].find_words("$pammers tell us of 賭") == ["spam*", "赌"]


def test_a_pickle_does_not_depend_on_the_order_of_updates():
    pickles = set()
    for items in permutations([("bb", "city"), ("aa", "aa"), (b"\xff\xfe", "city"), ("éé", 0.5)]):
        dictionary = Dictionary(["gone"], allow=[word for word, _ in items])
        for word, value in items:
            # Whether equal strings are also one object must not matter either.
            dictionary[word] = pickle.loads(pickle.dumps(value)) if word == items[0][0] else value
        del dictionary["gone"]
        pickles.add(pickle.dumps(dictionary))
        pickles.add(pickle.dumps(pickle.loads(pickle.dumps(dictionary))))
    assert len(pickles) == 1


def test_a_pickle_is_the_same_in_every_process():
    script = """
import pickle, wordsieve.flashtext
words = {f"w{n}" for n in range(100)}
processor = wordsieve.flashtext.KeywordProcessor()
processor.add_keywords_from_list(list(words))
dictionary = wordsieve.Dictionary(words, allow=words, fold={"leet", "kana"})
print(pickle.dumps([dictionary, processor]).hex())
"""
    outputs = set()
    for seed in "12":
        environment = {**os.environ, "PYTHONHASHSEED": seed}
        outputs.add(subprocess.check_output([sys.executable, "-c", script], env=environment, timeout=120))
    assert len(outputs) == 1


def test_datasets_caches_by_the_contents():
    from datasets.fingerprint import Hasher

    first, same, other = (Hasher.hash(Dictionary(words)) for words in (["a", "b"], ["b", "a"], ["a", "c"]))
    assert first == same != other


def test_values_that_fit_a_column_still_do_after_a_pickle():
    restored = pickle.loads(pickle.dumps(Dictionary({"b": 1, "a": 0.5})))
    assert list(restored.find_values_many(pa.array(["ab"]))) == [[0.5, 1.0]]


class DropsItsLock:
    def __init__(self):
        super().__init__()
        self.lock, self.topic = threading.Lock(), "birds"

    def __getstate__(self):
        state = self.__dict__.copy()
        del state["lock"]
        return state


class MakesANewLock(DropsItsLock):
    def __setstate__(self, state):
        self.__dict__.update(state)
        self.lock, self.words_at_setstate = threading.Lock(), len(self)


class DroppingProcessor(DropsItsLock, KeywordProcessor): ...


class DroppingDictionary(DropsItsLock, Dictionary): ...


class RelockingProcessor(MakesANewLock, KeywordProcessor): ...


class RelockingDictionary(MakesANewLock, Dictionary): ...


@pytest.mark.parametrize("duplicate", DUPLICATES)
@pytest.mark.parametrize("subclass", [DroppingProcessor, DroppingDictionary])
def test_getstate_is_honoured(duplicate, subclass):
    original = subclass()
    original["tern"] = "bird"
    restored = duplicate(original)
    assert (type(restored), restored["tern"], vars(restored)) == (subclass, "bird", {"topic": "birds"})


@pytest.mark.parametrize("duplicate", DUPLICATES)
@pytest.mark.parametrize("subclass", [RelockingProcessor, RelockingDictionary])
def test_setstate_gets_what_getstate_gave_and_the_words_are_there(duplicate, subclass):
    original = subclass()
    original["tern"] = "bird"
    restored = duplicate(original)
    assert (restored["tern"], restored.topic, restored.words_at_setstate) == ("bird", "birds", 1)
    assert restored.lock is not original.lock


def test_word_characters_that_are_an_attribute_too_stay_one_set():
    original = KeywordProcessor()
    original.characters = original.non_word_boundaries
    restored = pickle.loads(pickle.dumps(original))
    assert restored.characters is restored.non_word_boundaries
