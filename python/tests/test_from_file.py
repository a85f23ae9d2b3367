"""`Dictionary.from_file`. The library's own tests have the details of each format."""

import errno
import gzip
import os

import pyarrow as pa
import pytest

from wordsieve import Dictionary

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "list"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.mark.parametrize(
    ("content", "keywords", "expected"),
    [
        ("\ufeffparis\r\n\r\nnew york\r\n", {}, ["paris", "new york"]),
        (gzip.compress(b"paris\n", mtime=0), {}, ["paris"]),
        ("café\n".encode("utf-16"), {}, ["café"]),
        ("café\n".encode("cp1252"), {"encoding": "cp1252"}, ["café"]),
        ("café\n".encode("utf-8-sig"), {"encoding": "utf-8-sig"}, ["café"]),
        ("# places\nword\nparis\n", {"comments": True, "header": True}, ["paris"]),
        ("a\\xff\n", {"escapes": True}, [b"a\xff"]),
        ("hxxp://bad[.]example\n", {"refang": True}, ["http://bad.example"]),
        ("0.0.0.0 ads.example\n127.0.0.1 localhost\n", {"format": "hosts"}, ["ads.example"]),
        ("! list\n||ads.example^\n", {"format": "adblock"}, ["ads.example"]),
        ('"Lee, Ann"\n', {"format": "csv"}, ["Lee, Ann"]),
        ('{"paris": "city"}', {"format": "json"}, {"paris": "city"}),
        ("paris,city\n", {"labels": True}, {"paris": "city"}),
        ('{"a": "x", "b": null, "a": null}', {"format": "json"}, {"a": "x", "b": "b"}),
        ("id,name,land\n1,Paris,FR\n", {"word_column": "Name", "label_column": "land"}, {"Paris": "FR"}),
        ("云计算 5 n\n", {"separator": " ", "word_column": 1, "label_column": 3}, {"云计算": "n"}),
    ],
)
def test_each_keyword_reaches_the_reader(saved, content, keywords, expected):
    assert Dictionary.from_file(saved(content), **keywords) == Dictionary(expected)


@pytest.mark.parametrize("path_type", [str, os.fsencode])
def test_the_other_keywords_are_the_constructors(saved, path_type):
    class Places(Dictionary): ...

    places = Places.from_file(path_type(saved("york\n")), ignore_case=True, allow=["new york"])
    assert (type(places), places.mask("New York, YORK")) == (Places, "New York, ****")


def test_a_word_keeps_all_its_labels_or_gets_a_warning(saved):
    path = saved("Jordan,PERSON\nJORDAN,COUNTRY\nAnn,PERSON\n")
    names = Dictionary.from_file(path, labels=True, all_labels=True, ignore_case=True)
    assert names == {"Jordan": ["PERSON", "COUNTRY"], "Ann": ["PERSON"]}
    assert list(names.find_values_many(pa.array(["jordan"]))) == [[["PERSON", "COUNTRY"]]]
    with pytest.warns(UserWarning, match="all_labels"):
        assert Dictionary.from_file(path, labels=True, ignore_case=True)["jordan"] == "COUNTRY"


def test_a_list_that_looks_misread_gets_a_warning_at_the_callers_line(saved):
    with pytest.warns(UserWarning, match="format=.hosts") as caught:
        Dictionary.from_file(saved("0.0.0.0 ads.example\n0.0.0.0 bad.example\n"))
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("content", "keywords", "message"),
    [
        ("a\n", {"format": "xml"}, "no format is called"),
        ("a\n", {"encoding": "klingon"}, "encoding"),
        ("a\n", {"word_column": 0}, "counted from 1"),
        ("a\n", {"separator": "=>"}, "one character"),
        ("a\n", {"all_labels": True}, "needs a list with labels"),
        ("id,name\n1,a\n", {"word_column": "word"}, "word"),
        ('["a", ', {"format": "json"}, "not a JSON list"),
        ("a\nb\n...\n", {"skip": "."}, "list: line 3: the word is empty"),
    ],
)
def test_a_bad_list_or_keyword_is_named(saved, content, keywords, message):
    with pytest.raises(ValueError, match=message):
        Dictionary.from_file(saved(content), **keywords)


def test_an_empty_list_gets_a_warning(saved):
    with pytest.warns(UserWarning, match="has no words"):
        assert not Dictionary.from_file(saved("\n"))


def test_a_file_that_cannot_be_read_raises_as_open_does(tmp_path, saved):
    with pytest.raises(FileNotFoundError) as caught:
        Dictionary.from_file(tmp_path / "absent")
    assert (caught.value.errno, caught.value.filename) == (errno.ENOENT, str(tmp_path / "absent"))
    with pytest.raises(OSError, match="list"):
        Dictionary.from_file(saved(gzip.compress(b"paris\n" * 100)[:-12]))
