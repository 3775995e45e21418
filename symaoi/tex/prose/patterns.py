"""The pieces that the patterns for prose share."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from symaoi.errors import InputError
from symaoi.tex.formulas.cleaning import cleaned
from symaoi.tex.formulas.cursor import RELATIONS, Cursor
from symaoi.tex.formulas.splitting import depths
from symaoi.tex.prose.sentences import FORMULA
from symaoi.tex.source.tokens import Token, spelled, tokenize

Found = tuple[str, tuple[list[Token], ...], int, dict[str, Any]]  # The kind, parts, place and other fields of a fact.

LIST = r"#\d+(?:(?:,| and|, and) #\d+)*(?![\d-]|th\b)"  # As in "a, b and c".
ARE = r"(?:is|are|be|being)"
_PREPOSITION = re.compile(r"\b(of|between|to|on|after|than|from|over) $")
_ITSELF = re.compile(r"\b(each|both|all|distribution|law|values?) of $", re.IGNORECASE)
NOUN = r"[a-z-]+"


@dataclass(frozen=True)
class Marked:
    """A sentence's text, with the cleaned tokens of its formulas."""

    text: str
    formulas: list[list[Token]]

    def __getitem__(self, number: str) -> list[Token]:
        return self.formulas[int(number)]

    def names(self, text: str, *, bare: bool = False) -> list[list[Token]]:
        """The names in this text's formulas: `a, b`, and unless `bare` also `a > 0` and `0 < a < 1`."""
        return [name for number in re.findall(FORMULA, text) for name in _names(self[number], bare)]

    def capitals(self, text: str) -> list[list[Token]]:
        """The names that may be random. A run such as X_1, X_2, … counts as its general term X_i."""
        found = []
        for number in re.findall(FORMULA, text):
            names = [name for name in self._subjects(number) if name[0].text.lstrip("\\")[0].isupper()]
            letters = {spelled(name).partition("_")[0] for name in names}
            run = len(letters) == 1 and any(token.text == r"\ldots" for token in self[number])
            found += [self.filled("@_i", names[0][:1])] if run and names[0][1:2] and names[0][1].text == "_" else names
        return found

    def _subjects(self, number: str) -> list[list[Token]]:
        """The names that the formula lists, or gives a law."""
        return self.names(f"#{number}", bare=all(token.text != r"\sim" for token in self[number]))

    def value(self, number: str) -> list[Token]:
        """The formula, or the name that it gives a value or a range."""
        tokens = self[number]
        if not any(text in (*RELATIONS, r"\in") and not depth for text, depth in depths(tokens)):
            return tokens
        return next(iter(_names(tokens, bare=False)), None) or _sides(tokens)[-1]

    @staticmethod
    def filled(template: str, *parts: list[Token]) -> list[Token]:
        """The template with a part in place of each @, all on the line of the first part."""
        at, waiting = parts[0][0], list(parts)
        tokens = cleaned(list(tokenize(template)))
        return [
            new for each in tokens for new in (waiting.pop(0) if each.text == "@" else [at._replace(text=each.text)])
        ]


def _sides(tokens: list[Token]) -> list[list[Token]]:
    sides: list[list[Token]] = [[]]
    for token, (text, depth) in zip(tokens, depths(tokens)):
        if text in (*RELATIONS, r"\in", r"\sim") and not depth:
            sides.append([])
        else:
            sides[-1].append(token)
    return sides


def _names(tokens: list[Token], bare: bool) -> list[list[Token]]:
    sides = _sides(tokens)
    if len(sides) > 1 and bare:
        return []
    listed = sides[len(sides) == 3 and not Cursor(sides[0]).starts_name()]
    if listed and listed[0].text == r"\{":  # A sequence, as in {X_i}.
        listed = listed[1 : next((at for at, token in enumerate(listed) if token.text == r"\}"), 0)]
    cursor, found = Cursor(listed), []
    with suppress(InputError):
        while cursor.peek():
            start = cursor.at
            if not cursor.take(r"\ldots"):
                if cursor.name().sup not in ("", "*"):
                    return []
                found.append(listed[start : cursor.at])
            if cursor.peek() and not cursor.take(","):
                return []
        return found
    return []


def is_object(before: str) -> bool:
    """Whether what follows these words is not the subject, as X is not in "the square of X has mean m"."""
    return bool(_PREPOSITION.search(before[-40:])) and not _ITSELF.search(before[-40:])
