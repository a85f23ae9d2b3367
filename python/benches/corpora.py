"""Lines of running text and lists of terms in three languages, from Debian's packages."""

import gzip
import random
import re
from dataclasses import dataclass
from pathlib import Path

PACKAGES = "dict-gcide wamerican-huge fortunes-ru hunspell-ru fortunes-zh python3-jieba"
FORTUNES = Path("/usr/share/games/fortunes")


@dataclass
class Corpus:
    lines: list[str]
    terms: list[str]
    """In a fixed random order."""
    word_chars: set[str]
    """The letters that continue a word, beyond ASCII."""


def installed(path: Path) -> Path:
    if not path.exists():
        raise SystemExit(f"{path} is missing: apt-get install {PACKAGES}")
    return path


def terms_in(lexicon: str, pattern: str) -> list[str]:
    """The words that match `pattern`, of those at the start of the lexicon's lines."""
    rows = installed(Path(lexicon)).read_text("utf-8").splitlines()
    words = dict.fromkeys(re.split("[ /]", row)[0] for row in rows)
    terms = [word for word in words if re.fullmatch(pattern, word)]
    random.Random(1).shuffle(terms)
    return terms


def english() -> Corpus:
    """ASCII lines of the GCIDE without its headwords and source notes, and words of SCOWL."""
    book = gzip.decompress(installed(Path("/usr/share/dictd/gcide.dict.dz")).read_bytes()).decode("latin-1")
    lines = [line.strip() for line in book.splitlines() if line.startswith("   ") and line.isascii()]
    terms = terms_in("/usr/share/dict/american-english-huge", "[a-z]{3,}")
    return Corpus([line for line in lines if line.count(" ") >= 4], terms, set())


def russian() -> Corpus:
    """Lines of fortunes, and the stems of Hunspell."""
    book = "\n".join(path.read_text("utf-8") for path in sorted(installed(FORTUNES / "ru").glob("*.u8")))
    lines = [line.strip() for line in book.splitlines() if len(re.findall("[а-яё]+", line)) >= 5]
    terms = terms_in("/usr/share/hunspell/ru_RU.dic", "[а-яё]{3,}")
    return Corpus(lines, terms, {*map(chr, range(ord("а"), ord("я") + 1)), "ё"})


def chinese() -> Corpus:
    """Lines of fortunes without their colour codes, and the words of jieba."""
    book = re.sub("\x1b\\[[0-9;]*m", "", installed(FORTUNES / "chinese").read_text("utf-8"))
    lines = [line.strip() for line in book.splitlines() if len(re.findall("[一-鿿]", line)) >= 10]
    return Corpus(lines, terms_in("/usr/lib/python3/dist-packages/jieba/dict.txt", "[一-鿿]{2,}"), set())


LANGUAGES = {"English": english, "Russian": russian, "Chinese": chinese}


def with_phrases(terms: list[str], count: int) -> list[str]:
    """The terms, filled up to `count` with phrases of two."""
    chooser = random.Random(2)
    words = dict.fromkeys(terms[:count])
    while len(words) < count:
        words[f"{chooser.choice(terms)} {chooser.choice(terms)}"] = None
    return list(words)
