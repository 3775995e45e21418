"""Formulas and text for a browser."""

import re
from functools import lru_cache
from html import unescape
from typing import Any
from xml.etree.ElementTree import Element, tostring
from zlib import crc32

from latex2mathml.converter import convert_to_element
from latex2mathml.symbols_parser import convert_symbol
from markupsafe import Markup

from symaoi.notation.latex import Latex
from symaoi.notation.lines import broken, width
from symaoi.notation.printer import Box
from symaoi.notation.prose import pieces


class _ForBrowsers(Latex):
    """Names that are not mathematics go in as code points, so that no character of theirs is read as LaTeX."""

    def word(self, key: str, *values: Any) -> str:
        if key in ("text", "operator"):
            return (
                r"\text{"
                + "".join(c if c.isalnum() or c in " -" else f"\ue000{ord(c)}\ue001" for c in str(values[0]))
                + "}"
            )
        return super().word(key, *values)


BROWSER: Latex = _ForBrowsers()
_SIDED, _ARG = re.compile(r"\\([Bb]igg?)[lrm](?![A-Za-z])"), re.compile(r"\\arg(?![A-Za-z])")
_WORDS = re.compile(r"\\text\{[^{}]*\}")
_KEPT_ATTRIBUTES = {
    *("accent", "columnalign", "displaystyle", "fence", "form", "largeop", "linethickness", "mathvariant"),
    *("maxsize", "minsize", "movablelimits", "scriptlevel", "stretchy", "width", "data-source"),
}


def mathml(value: Any, *, block: bool = False, printer: Latex = BROWSER) -> Markup:
    """MathML in pieces, between which a browser may break the line.

    `value` is an expression, a claim, or a `Box` of `printer.sides(claim)`. `printer` is `BROWSER` or made from it,
    as by `notation_of(result, BROWSER)`.
    """
    box = value if isinstance(value, Box) else printer.box(value)
    lines = [line for term in _terms(box) for line in broken(term, 24)]
    lines = ["{}" * bool(i) + line for i, line in enumerate(lines)]
    return Markup("<wbr>").join(_converted(_displayed(line) if block else line) for line in lines)


def _displayed(tex: str) -> str:
    return r"\displaystyle " + re.sub(r"\\(sum|prod|lim|min|max)_", r"\\\1\\limits_", tex)


def from_source(tex: str) -> Markup | None:
    """An author's own LaTeX, with no link or style of theirs left in it. None if it cannot be converted."""
    try:
        root = _tree(_displayed(tex))
    except Exception:  # The converter has no one class of errors.
        return None
    for element in root.iter():
        element.attrib = {name: value for name, value in element.attrib.items() if name in _KEPT_ATTRIBUTES}
    return None if any("\\" in (each.text or "")[:-1] for each in root.iter()) else _serialised(root)


def html(text: object) -> Markup:
    """Any text, escaped. The formulas of a `Math` become MathML."""
    return Markup("").join(_converted(part) if i % 2 else part for i, part in enumerate(pieces(text)))


def _terms(box: Box) -> list[Box]:
    """The sides of a long relation, and the terms of a long sum."""
    loose = "".join(part.text for part in box.parts) == box.text and all(part.text[0] == " " for part in box.parts[1:])
    return [term for part in box.parts for term in _terms(part)] if loose and width(box.text) > 12 else [box]


@lru_cache(maxsize=20_000)
def _converted(tex: str) -> Markup:
    return _serialised(_tree(tex))


def _serialised(root: Element) -> Markup:
    return Markup(tostring(root, encoding="unicode", short_empty_elements=False))


def _tree(tex: str) -> Element:
    tex = _WORDS.sub(_plain_words, _SIDED.sub(r"\\\1", tex))
    root = convert_to_element(_ARG.sub(r"\\operatorname{arg}\\,", tex))
    root.attrib = {"data-source": f"{crc32(tex.encode()):x}"}  # By this, `report --check` knows the formula.
    for element in root.iter():
        if "minsize" in element.attrib and (code := convert_symbol(element.text or "")):  # As after \big.
            element.text = chr(int(code, 16))
        element.text = _read(element.text or "")
    return root


def _plain_words(words: re.Match[str]) -> str:
    return re.sub(r"~|\\[ ,;]", " ", words[0]).replace("\\%", "\ue00037\ue001")


@lru_cache(maxsize=2000)
def _read(text: str) -> str:
    """The converter leaves character references in its text, and escapes nothing."""
    return re.sub("\ue000(\\d+)\ue001", lambda code: chr(int(code[1])), unescape(text))
