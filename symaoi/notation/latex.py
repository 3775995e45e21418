"""The LaTeX dialect."""

import re
from collections.abc import Mapping, Sequence
from copy import copy
from functools import lru_cache
from typing import Any, Self

from symaoi.notation import distinct, names
from symaoi.notation.printer import Box, Printer, affixed, row
from symaoi.notation.text import escape
from symaoi.notation.written import Written
from symaoi.terms import Claim

_BRACKETS = {"{": r"\{", "}": r"\}", "⌊": r"\lfloor ", "⌋": r"\rfloor ", "⌈": r"\lceil ", "⌉": r"\rceil "}
_TALL = re.compile(r"\\(frac|sum|int|prod|binom|begin|lim|left|min_|max_)")
OPERATORS = ("E", "P", "Var", "Cov", "Indicator", "pgf", "laplace")
TIMES = "\0"  # Between two factors: nothing within a line, and \times where a line ends there.


class Latex(Printer):
    """`spellings` maps a name to its LaTeX, or one of the `OPERATORS` to a macro call with #1."""

    words = {
        "==": "=", "!=": r"\ne", "<=": r"\le", "<": "<", ">=": r"\ge", ">": ">",
        "And": r" \wedge ", "Or": r" \vee ", "Independent": r"\text{ independent}",
        "E": r"\mathbb{E}", "P": r"\mathbb{P}", "Indicator": r"\mathbb{I}", "pgf": "L{1}_{0}",
        "Var": r"\operatorname{Var}", "Cov": r"\operatorname{Cov}", "given": r" \mid ", "positive": "^{+}",
        "laplace": r"\mathcal{{L}}{1}_{0}", "starred": "{0}^{{*}}", "starred'": "{{{0}^{{*}}}}{1}",
        "Sum": r"\sum_{{{0}={1}{3}}}^{{{2}}} ", "Product": r"\prod_{{{0}={1}{3}}}^{{{2}}} ",
        "Integral": r"\int_{{{1}}}^{{{2}}} ", "dx": r"\,d{}", "dF": r"\,dF_{}({})",
        "Limit": r"\lim_{{{} \to {}}} ", "side": "^{{{}}}", "LimSup": r"\limsup_{{{} \to \infty}} ",
        "Infimum": r"\min_{{{} \ge {}}} ", "d": r"\frac{{d}}{{d{0}}} ", "dn": r"\frac{{d^{{{1}}}}}{{d{0}^{{{1}}}}} ",
        "at": "|_{{{}}}", "order": "^{{({})}}", "group": "{{{}}}", "Indexed": "{}_{{{}}}",
        "sqrt": r"\sqrt{{{}}}", "binomial": r"\binom{{{}}}{{{}}}", "Min": r"\min", "Max": r"\max", "log": r"\ln",
        "Mod": r" \bmod ", "Lambda": r" \mapsto ", "Pi": r"\pi", "Exp1": "e", "Infinity": r"\infty",
        "NegativeInfinity": r"-\infty", "NaN": r"\text{{undefined}}", "ComplexInfinity": r"\text{{undefined}}",
        "Minimum": r"\min_{{{}}} ", "Maximum": r"\max_{{{}}} ", "ArgMin": r"\arg\min_{{{}}} ",
        "ArgMax": r"\arg\max_{{{}}} ", "integer": r"{} \in \mathbb{{Z}}", "real": r"{} \in \mathbb{{R}}",
        "ForAll": r" \text{ for all } ", "and": r" \text{ and } ", "harmonic": "H_{}", "rank": "_{{{}:{}}}",
        "Root": r"\operatorname{{root}}_{{{} \in ({}, {})}}",
        "is root": r"{} \text{{ is the root in }} ({}, {}) \text{{ of }} ",
    }  # fmt: skip

    def __init__(self, spellings: Mapping[str, str] | None = None) -> None:
        self.spellings = dict(spellings or {})
        self._written: dict[Any, Written] = {}  # By the expression, or by a claim and which of its sides.

    def following(self, claims: Mapping[Claim, tuple[Written | None, Written | None]]) -> Self:
        """A printer that sets the sides of these claims as they were written. The caller has checked each."""
        printer = copy(self)
        printer._written = dict(self._written)
        for claim, pair in claims.items():
            for index, (side, written) in enumerate(zip((claim.lhs, claim.rhs), pair)):
                if written:
                    printer._written |= {side: written, (claim, index): written}
        return printer

    def sides(self, claim: Claim) -> tuple[Box, Box]:
        """Where SymPy takes two sides for one expression, as a + b and b + a, their places tell them apart."""
        printer = self._for(claim)
        left, right = (
            printer._as_written((claim, index), side) or printer.whole(side)
            for index, side in enumerate((claim.lhs, claim.rhs))
        )
        return left, right

    def whole(self, value: Any) -> Box:
        return self._as_written(value, value) or super().whole(value)

    def _as_written(self, key: Any, side: Any) -> Box | None:
        """None also where this printer gives a symbol another name, since the two would read as different symbols."""
        written = self._written.get(key)
        if written and all(written.shows(self.text(x)) or self.text(x) == latex(x) for x in distinct.free(side)):
            return written.box(self)
        return None

    def __call__(self, value: Any) -> str:
        return finished(self.box(value).text)

    def word(self, key: str, *values: Any) -> str:
        if key in ("text", "operator"):
            return f"\\{'text' if key == 'text' else 'operatorname'}{{{escape(values[0], breaks=False)}}}"
        return super().word(key, *values)

    def name(self, name: str) -> str:
        parts = names.parts(name)
        if name in self.spellings or parts is None:
            return self.spellings.get(name) or self.word("text", name)
        base = self.spellings.get(parts.base) or _letters(parts.base, r"\mathit")
        text = f"\\{parts.accent}{{{base}}}" if parts.accent else base
        if parts.sub:
            sub = self._script(parts.sub)
            text += f"_{sub}" if len(sub) == 1 else f"_{{{sub}}}"
        if parts.sup:
            sup = (
                "*"
                if parts.sup == "*"
                else self._script(parts.sup)
                if parts.sup[0] == "("
                else rf"\mathrm{{{self._script(parts.sup, '')}}}"
            )
            text += f"^{{{sup}}}"
        return f"{{{text}}}{parts.primes}" if parts.primes and parts.sup else text + parts.primes

    def _script(self, script: str, font: str = r"\mathrm") -> str:
        if not re.fullmatch(r"(\\?[A-Za-z]+|[\d+\-/*,.() ]|[^\x00-\x7f])*", script):
            return self.word("text", script)
        text = re.sub(r"\\?[A-Za-z]+|[^\x00-\x7f]", lambda word: _letters(word[0].lstrip("\\"), font) + " ", script)
        return re.sub(r" (?![A-Za-z])", "", re.sub(r"(?<=[a-z}]) ?- ?(?=\\mathrm)", r"\\text{-}", text))

    def wrap(self, opening: str, inner: Box, closing: str) -> Box:
        left, right = (_BRACKETS.get(each, each) for each in (opening, closing))
        tall = _TALL.search(inner.text) or opening == "|"
        text = rf"\left{left}{inner.text}\right{right}" if tall else left + inner.text + right
        size = "bigg" if tall else "big"
        return Box(text, affixed(rf"\{size}l{left}", inner, rf"\{size}r{right}").parts)

    def operator(self, kind: str, inner: Box) -> Box:
        usual = super().operator(kind, inner)
        return Box(self.spellings[kind].replace("#1", inner.text), usual.parts) if kind in self.spellings else usual

    def at(self, body: Box, where: str) -> Box:
        barred = row(self.wrap("(", body, ")"), rf"\bigg{where}")
        return Box(rf"\left. {body.text} \right{where}", self.wrap("(", barred, ")").parts)

    def transform(self, kind: str, variable: Any, primes: str) -> str:
        if kind not in self.spellings:
            return super().transform(kind, variable, primes)
        head = self.spellings[kind].replace("#1", self.text(variable))
        return f"{{{head}}}{primes}" if primes else head

    def times(self, factors: list[Box]) -> Box:
        pieces: list[Box | str] = [factors[0]]
        for before, factor in zip(factors, factors[1:]):
            numbers = factor.text[0].isdigit() or before.text.endswith("!")
            pieces += [r" \cdot " if numbers else TIMES, factor]
        return row(*pieces)

    def fraction(self, above: list[Box], below: list[Box], bare: Sequence[Box | None]) -> Box:
        top, bottom = (alone or self.times(factors) for alone, factors in zip(bare, (above, below)))
        under = [self.wrap("(", self.times(below), ")")] if len(below) > 1 else below
        inverse = Box(rf"\frac{{1}}{{{bottom.text}}}", (Box("1"), row(r" \big/ ", *under)))
        pieces = [inverse] if top.text == "1" else [row(self.times(above)), r" \big/ ", *under]
        return Box(rf"\frac{{{top.text}}}{{{bottom.text}}}", inverse.parts if top.text == "1" else row(*pieces).parts)

    def raised(self, base: Box, power: Box) -> Box:
        text = re.sub(r"^(-?)\\frac\{(\w+)\}\{(\w)\}$", r"\1\2/\3", power.text)
        return row(base, f"^{text}" if len(text) == 1 else f"^{{{text}}}")

    def cases(self, rows: list[tuple[Box, Box | None]]) -> Box:
        tests = [rf"\text{{if }} {test.text}" if test else r"\text{otherwise}" for _, test in rows]
        text = r" \\ ".join(f"{value.text} & {test}" for (value, _), test in zip(rows, tests))
        spelled = [piece for (value, _), test in zip(rows, tests) for piece in (value, Box(rf"\quad {test};\quad "))]
        return Box(rf"\begin{{cases}} {text} \end{{cases}}", row(r"\bigl\{", *spelled, r"\bigr\}").parts)


def _letters(word: str, font: str) -> str:
    word = names.ALIASES.get(word, word)
    if word in names.LETTERS:
        return f"\\{word}"
    if not word.isascii():
        return rf"\text{{{escape(word, breaks=False)}}}"
    return word if len(word) == 1 or not font else f"{font}{{{word}}}"


@lru_cache(maxsize=10_000)
def finished(text: str) -> str:
    """Factors side by side, with a space only where TeX needs one, and sums in brackets set tight."""
    text = re.sub(rf"{TIMES}(?=[(\\])(?!\\[a-z])|(?<=[)\]\d]){TIMES}", "", text).replace(TIMES, " ")
    return re.sub(r"(?<=[(\[{]1) ([-+]) ", r"\1", text)


latex = Latex()


def spelling(spellings: Mapping[str, str]) -> Latex:
    """A printer with these spellings. With none it is `latex`, which may have printed the same formulas before."""
    return Latex(spellings) if spellings else latex
