"""The terminal's dialect: Unicode, or ASCII where the terminal cannot show that."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from symaoi.notation import names
from symaoi.notation.printer import Box, Printer, listed, row

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class _Plain(Printer):
    words = {
        "==": "=", "!=": "!=", "<=": "<=", "<": "<", ">=": ">=", ">": ">",
        "And": " and ", "Or": " or ", "Independent": " independent",
        "E": "E", "P": "P", "Indicator": "1", "pgf": "L_{0}{1}",
        "Var": "Var", "Cov": "Cov", "given": " | ", "positive": "^+",
        "laplace": "LST_{0}{1}", "starred": "{0}*", "starred'": "{0}*{1}", "dF": " dF_{}({})",
        "Sum": "sum({0} = {1}..{2}{3}) ", "Product": "product({0} = {1}..{2}{3}) ", "Integral": "integral({1}..{2}) ",
        "dx": " d{}", "Limit": "lim({} -> {}) ", "side": "{}", "LimSup": "limsup({} -> oo) ",
        "Infimum": "min({} >= {}) ", "d": "d/d{0} ", "dn": "d^{1}/d{0}^{1} ", "at": " at {}", "order": "^({})",
        "group": "{{{}}}", "Indexed": "{}[{}]", "sqrt": "sqrt({})", "binomial": "C({}, {})", "Min": "min",
        "Max": "max", "log": "ln", "Mod": " mod ", "Lambda": " -> ", "Pi": "pi", "Exp1": "e", "Infinity": "oo",
        "NegativeInfinity": "-oo", "NaN": "undefined", "ComplexInfinity": "undefined", "text": "{}", "operator": "{}",
        "Minimum": "min({}) ", "Maximum": "max({}) ", "ArgMin": "argmin({}) ", "ArgMax": "argmax({}) ",
        "integer": "integer {}", "real": "real {}", "ForAll": " for all ", "and": " and ", "harmonic": "H_{}",
        "rank": "_{{{}:{}}}", "Root": "root({1} < {0} < {2})", "is root": "{} is the root in ({}, {}) of ",
    }  # fmt: skip

    def __init__(self, unicode: bool) -> None:
        self.unicode = unicode
        if unicode:
            self.words = self.words | {"!=": "≠", "<=": "≤", ">=": "≥", "Pi": "π", "Infinity": "∞", "positive": "⁺"}

    def name(self, name: str) -> str:
        def letter(word: re.Match[str]) -> str:
            known = names.ALIASES.get(word[1], word[1])
            return names.LETTERS.get(known, word[0]) if self.unicode else word[0]

        return re.sub(r"\\?([A-Za-z]+)", letter, name)

    def wrap(self, opening: str, inner: Box, closing: str) -> Box:
        if opening in "⌊⌈" and not self.unicode:
            opening, closing = "floor(" if opening == "⌊" else "ceil(", ")"
        return Box(opening + inner.text + closing)

    def times(self, factors: list[Box]) -> Box:
        text = factors[0].text
        for factor in factors[1:]:
            snug = (factor.text[0] == "(" and "^" not in text[-3:]) or (text.isdigit() and factor.text[0].isalpha())
            number = factor.text[0].isdigit() and not factor.text.startswith(
                "1{"
            )  # Else S*1{…} looks like a transform.
            text += ("" if snug else "*" if number else " ") + factor.text
        return Box(text)

    def fraction(self, above: list[Box], below: list[Box], bare: Sequence[Box | None]) -> Box:
        under = self.times(below)
        return row(self.times(above), "/", self.wrap("(", under, ")") if len(below) > 1 else under)

    def raised(self, base: Box, power: Box) -> Box:
        if power.text.isdigit() and self.unicode:
            return row(base, power.text.translate(_RAISED))
        return row(
            base,
            "^",
            power if re.fullmatch(r"[0-9]+|[^\W\d_⁰¹²³⁴-⁹]+[0-9]*", power.text) else self.wrap("(", power, ")"),
        )

    def cases(self, rows: list[tuple[Box, Box | None]]) -> Box:
        parts = [row(value, " if ", test) if test else row(value, " otherwise") for value, test in rows]
        return self.wrap("{", listed(parts, "; "), "}")


_PRINTERS = {unicode: _Plain(unicode) for unicode in (False, True)}


def plain(value: Any, *, unicode: bool = True, among: Iterable[Any] = ()) -> str:
    """Formulas that are printed `among` the same others give each symbol the same name.

    >>> import sympy as sp
    >>> plain(2 * (1 - sp.Symbol("rho")) ** 2)
    '2(1 - ρ)²'
    """
    return _PRINTERS[unicode].among([value, *among])(value)
