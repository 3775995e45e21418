"""Breaking formulas into lines. Widths are in em, estimated on the generous side from the LaTeX itself."""

import re
from collections.abc import Iterator
from functools import lru_cache

from symaoi.notation.latex import TIMES, finished
from symaoi.notation.printer import Box
from symaoi.notation.typed import BINOMIALS, FRACTIONS

_NEW_LINE = "\n"  # Before a term that has to be broken, so that its first factor is not left behind.
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\S", re.DOTALL)
_WIDTHS = {
    r"\quad": 1.0,
    r"\qquad": 2.0,
    r"\,": 0.17,
    r"\{": 0.5,
    r"\}": 0.5,
    r"\infty": 1.0,
    r"\int": 1.1,
    ",": 0.45,
}
_WIDTHS |= dict.fromkeys([*"=<>", r"\mid", r"\le", r"\ge", r"\ne"], 1.34) | dict.fromkeys(
    [*"+-", r"\times", r"\wedge", r"\vee"], 1.23
)
_WIDTHS |= {
    r"\to": 1.5,
    r"\mapsto": 1.6,
    r"\min": 1.85,
    r"\max": 2.05,
    r"\arg": 1.55,
    r"\in": 1.23,
    r"\ln": 1.0,
    r"\bmod": 2.6,
    r"\cdot": 0.73,
}
_WIDTHS |= dict.fromkeys("()[]|!'", 0.39) | dict.fromkeys("mwMW", 1.0) | dict.fromkeys(["&", TIMES], 0.0)
_WIDTHS |= dict.fromkeys([r"\left", r"\right"], 0.5) | dict.fromkeys(
    [r"\biggl", r"\biggr", r"\bigg", r"\bigl", r"\bigr", r"\big"], 0.38
)
_LIMITS = {r"\sum": 1.45, r"\prod": 1.3, r"\lim": 1.4, r"\limsup": 3.1}
_FONTS = {
    r"\mathbb",
    r"\mathrm",
    r"\mathit",
    r"\mathcal",
    r"\mathbf",
    r"\operatorname",
    r"\bar",
    r"\hat",
    r"\tilde",
}


@lru_cache(maxsize=10_000)
def width(tex: str) -> float:
    return _width(_TOKEN.findall(re.sub(r"\\text\{([^{}]*)\}", lambda text: "x" * len(text[1]), tex))[::-1], False)


def _width(tokens: list[str], script: bool) -> float:
    """Of what is left in `tokens`, last first, up to the end of the group or of a row of cases."""
    total = 0.0

    def argument(small: bool = script) -> float:
        token = tokens.pop() if tokens else "x"
        return _width(tokens if token == "{" else [token], small)

    def scripts() -> float:
        found = [0.0]
        while tokens and tokens[-1] in "_^":
            tokens.pop()
            found.append(argument(True) * 0.8 + 0.05)
        return max(found)

    while tokens and tokens[-1] not in (r"\\", r"\end", "&") and (token := tokens.pop()) != "}":
        if token == "{":
            total += _width(tokens, script)
        elif token in FRACTIONS | BINOMIALS:
            total += max(argument(), argument()) + (0.3 if token in FRACTIONS else 1.6)
        elif token in _LIMITS:
            total += max(_LIMITS[token], scripts()) + 0.35
        elif token in "_^":
            tokens.append(token)
            total += scripts()
        elif token == r"\begin":
            argument()
            cells = [_width(tokens, script)]
            while tokens and tokens.pop() != r"\end":
                cells.append(_width(tokens, script))
            argument()
            total += max(cells[::2]) + max(cells[1::2], default=0) + 2.4
        elif token not in _FONTS:
            spaced = _WIDTHS.get(token, 0.85 if token.isupper() else 0.51 if token.isdigit() else 0.58)
            total += min(spaced, 1.0) if script else spaced
    return total


def _pieces(box: Box, room: float) -> Iterator[str]:
    if box.parts and width(box.text) > room:
        yield from [_NEW_LINE] * box.text.startswith((" + ", " - "))
        for part in box.parts:
            yield from _pieces(part, room)
    elif width(box.text) > room and re.search(r"\d{20}", box.text) and "{" not in box.text:
        yield from re.findall(rf".{{1,{int(room / 0.55) - 3}}}", box.text)  # A very long number.
    else:
        yield box.text


def broken(box: Box, room: float) -> list[str]:
    """The box in lines no wider than `room`, as far as it has places to break. Later lines are to be indented 1 em."""
    if width(box.text) <= room:
        return [finished(box.text)]
    lines, fresh = [""], False
    for piece in _pieces(box, room - 2.3):
        if piece == _NEW_LINE:
            fresh = width(lines[-1]) > room / 4
        elif lines[-1] and (fresh or width(lines[-1] + piece) > room - (len(lines) > 1)):
            fresh = False
            lines.append(r"\times " + piece[1:] if piece[0] == TIMES else "{}" + piece)
        else:
            lines[-1] += piece
    return [finished(line) for line in lines]
