"""Reads flashtext's keyword files."""

import codecs
import os
import re

FilePath = str | bytes | os.PathLike[str] | os.PathLike[bytes]

# The mark of UTF-32 LE starts with that of UTF-16 LE, so it comes first.
_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_LINE_END = re.compile(r"\r\n?|\n")


def read_keywords(path: FilePath, encoding: str | None) -> list[tuple[str, str]]:
    """The keyword and the clean name of each line. A clean name may be empty."""
    if not os.path.isfile(path):
        raise OSError(f"Invalid file path {path!r}: it is not a file")
    name = os.fsdecode(path)
    pairs = []
    for number, line in enumerate(_LINE_END.split(_read_text(name, encoding)), start=1):
        if "\0" in line:
            raise ValueError(
                f"{name!r}, line {number}: a NUL character, as in UTF-16 without a byte-order mark: "
                "pass encoding='utf-16-le' or 'utf-16-be'"
            )
        # Files that were joined have a mark at the start of each part.
        keyword, _, clean_name = line.lstrip("\ufeff").partition("=>")
        if "=>" in clean_name:
            raise ValueError(f"{name!r}, line {number}: more than one '=>'")
        pairs.append((keyword.strip(), clean_name.strip()))
    return pairs


def _read_text(name: str, encoding: str | None) -> str:
    with open(name, "rb") as file:
        start = file.read(4)
    marked = next((marked for mark, marked in _MARKED_ENCODINGS if start.startswith(mark)), None)
    try:
        with open(name, encoding=marked or encoding, newline="") as file:
            return file.read()
    except UnicodeDecodeError as error:
        before = error.object[: error.start].decode(error.encoding, "replace")
        line = len(_LINE_END.findall(before)) + 1
        error.reason += f" ({name!r}, line {line}: pass the file's encoding, such as encoding='cp1252')"
        raise
