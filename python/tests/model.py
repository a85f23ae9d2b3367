"""A naive `Dictionary` for str, which tries every slice of the text. It is right for LETTERS alone."""

import unicodedata

LETTERS = "aAb .+éÉя😀"


class Model:
    def __init__(self, ignore_case=False, whole_words=False, ignore_accents=False, skip="", word_chars=""):
        self.ignore_case = ignore_case
        self.whole_words = whole_words
        self.ignore_accents = ignore_accents
        self.skip = skip
        self.word_chars = word_chars
        self.entries = {}
        self.allowed = set()

    def key(self, word):
        if self.ignore_accents:
            word = "".join(unicodedata.normalize("NFD", character)[0] for character in word)
        word = "".join(character for character in word if character not in self.skip)
        return word.lower() if self.ignore_case else word

    def set(self, word, value):
        spelling, _ = self.entries.get(self.key(word), (word, None))
        self.entries[self.key(word)] = (spelling, value)

    def is_word_char(self, character):
        return character != "" and (character.isalnum() or character in self.word_chars)

    def spans(self, keys, text):
        for start in range(len(text)):
            for end in range(start + 1, len(text) + 1):
                if text[start] in self.skip or text[end - 1] in self.skip:
                    continue
                neighbours = (text[:start][-1:], text[end : end + 1])
                if self.whole_words and any(map(self.is_word_char, neighbours)):
                    continue
                if self.key(text[start:end]) in keys:
                    yield start, end

    def find(self, text, kind):
        shelters = list(self.spans(self.allowed, text))
        matches = []
        for start, end in self.spans(self.entries, text):
            if not any(left <= start and end <= right for left, right in shelters):
                matches.append((start, end, *self.entries[self.key(text[start:end])]))
        if kind == "distinct":
            firsts = {}
            for match in matches:
                firsts.setdefault(match[2], match)
            return list(firsts.values())
        if kind == "longest":
            chosen = []
            for match in sorted(matches, key=lambda match: (match[0], -match[1])):
                if not chosen or chosen[-1][1] <= match[0]:
                    chosen.append(match)
            return chosen
        return matches

    def replace(self, text, replacement):
        for match in reversed(self.find(text, "longest")):
            text = text[: match[0]] + replacement(match) + text[match[1] :]
        return text

    def chains(self, text):
        chains = []
        for start, end, *_ in self.find(text, "all"):
            if chains and start < chains[-1][1]:
                chains[-1][1] = max(chains[-1][1], end)
            else:
                chains.append([start, end])
        return chains

    def redact(self, text, replacement):
        for start, end in reversed(self.chains(text)):
            text = text[:start] + replacement + text[end:]
        return text

    def mask(self, text, char):
        for start, end in self.chains(text):
            text = text[:start] + char * (end - start) + text[end:]
        return text
