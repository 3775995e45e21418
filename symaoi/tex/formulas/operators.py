"""Reading operators: fractions, sums, integrals, limits, derivatives, means, indicators and cases."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symaoi.notation.names import ACCENTS, Name
from symaoi.terms import Indicator, LimSup
from symaoi.tex.formulas import distributions, means, optima, roots, sums, unknowns
from symaoi.tex.formulas.cleaning import DIGITS_APART
from symaoi.tex.formulas.cursor import is_letter
from symaoi.tex.formulas.symbols import derivative_at
from symaoi.tex.formulas.vocabulary import key
from symaoi.tex.source.tokens import Token, spelled

if TYPE_CHECKING:
    from symaoi.tex.formulas.parser import Parser

_STYLED = r"\\(?:mathbb|mathbbm|mathds|mathbf|textbf|text|mathcal|bm|boldsymbol|mathit) "
_D = ("d", r"\text d", r"\partial")
_OPEN = ("(", "[", r"\{")


def read(p: "Parser") -> tuple[sp.Expr] | None:
    """The value of the operator that begins here, if one does."""
    text = p.peek()
    rule = _RULES.get(text)
    if re.fullmatch(_STYLED + "E", text) or (text == "E" and _opens(p) and Name("E") not in p.vocabulary.known):
        rule = means.mean
    elif re.fullmatch(_STYLED + "(P|Prob)", text) or (text == "P" and p.peek(1) in _OPEN and p.holds_relation(1)):
        rule = means.probability
    elif re.fullmatch(_STYLED + "V", text) and p.peek(1) == "[":
        rule = means.variance
    elif text in (r"\Sigma", r"\Pi") and re.match(r"_\{[a-z]=", "".join(map(p.peek, range(1, 5)))):
        rule = sums.read
    elif at_indicator(p):
        rule = _indicator
    if rule is None:
        return None
    p.at += 1
    averages = rule in (means.mean, means.probability, means.variance, means.covariance)
    return (unknowns.mean(p, partial(rule, p, text)) if averages else rule(p, text),)


def _opens(p: "Parser") -> bool:
    """Whether a bracket follows this letter, perhaps after a short subscript."""
    ahead = "".join(p.peek(i)[:2] for i in range(1, 12))
    return bool(re.match(r"(\(|\[|\\\{)|_(\{[^{}]*\}|.)\[", ahead))


def _fraction(p: "Parser", _: str) -> sp.Expr:
    above = p.argument()
    p.take(DIGITS_APART)
    below = p.argument()
    if (
        len(below) > 1
        and above
        and above[0].text in _D
        and below[0].text in _D
        and (found := _derivative(p, above, below)) is not None
    ):
        return found
    return sp.Mul(p.value_of(above), sp.Pow(p.value_of(below), -1, evaluate=False), evaluate=False)


def _derivative(p: "Parser", above: list[Token], below: list[Token]) -> sp.Expr | None:
    """None for a fraction in a symbol d, such as d/(d + 1)."""
    variable_follows = is_letter(below[1].text) or below[1].text[1:] in ACCENTS
    if not variable_follows or (Name("d") in p.vocabulary.known and above[0].text == "d" and len(above) > 1):
        return None

    def variable() -> tuple[Name, int]:
        name = p.name()
        return name._replace(sup=""), int(name.sup or 1)

    def numerator() -> tuple[int, sp.Expr | None]:
        p.at += 1
        count = int(spelled(p.argument())) if p.take("^") else 1
        return count, p.term() if p.peek() else None

    (name, order), (count, inner) = p.whole(variable, below[1:]), p.whole(numerator, above)
    name = p.vocabulary.same.get(name, name)
    z, start = p.bound.get(name) or p.vocabulary.symbol(name), p.at
    body = p.operand() if inner is None else inner
    if inner is None and body.is_Mul and p.tokens[start].text in _OPEN and z in body.args[-1].free_symbols:
        texts = [each.text for each in p.tokens[start : p.at]]
        depths = accumulate((text in _OPEN) - (text in (")", "]", r"\}")) for text in texts)
        rest = texts[list(depths).index(0) + 1 :]
        if rest[:1] == [r"\cdot"] or (rest[:1] == [r"\frac"] and body.args[-1].is_Derivative):
            raise p.error("the derivative may end with its bracket; bracket all that it applies to, or all of it")
    if count != order:
        raise p.error("the orders above and below differ")
    if p.vocabulary.unknowns and not body.free_symbols and body.has(AppliedUndef):
        if not isinstance(body, AppliedUndef) or p.vocabulary.arguments.get(body.name) != z.name:
            raise p.error(f"it does not show how this depends on {z}; write the point after a bar")
        return derivative_at(body.func, order, body.args[0])  # After a formula for G(z), dG(1)/dz is G'(1).
    through = any(z.name in p.vocabulary.made_of.get(str(x), ()) for x in body.free_symbols)
    if z not in body.free_symbols and body.free_symbols and not through and not p.vocabulary.literal:
        raise p.error(f"it does not show how this depends on {z}; write it as a function of {z}")
    return sp.Derivative(body, (z, order), evaluate=False)


def at_point(p: "Parser", value: sp.Expr, earlier: Sequence[sp.Expr] = ()) -> sp.Expr:
    """An evaluation bar."""

    def point() -> tuple[Name, sp.Expr]:
        name = p.name()
        p.expect("=")
        return p.vocabulary.same.get(name, name), p.expression()

    p.expect("|")
    sub, sup = p.scripts()
    name, where = p.whole(point, sub)
    z = p.bound.get(name) or p.vocabulary.symbol(name)
    if sup or any(z in each.free_symbols for each in earlier):
        raise p.error("it is unclear what this bar applies to; add brackets")
    return sp.Subs(value, z, where)


def _open_left(p: "Parser", _: str) -> sp.Expr:
    """`\\left. … \\right|_{z = a}`."""
    p.lefts += 1
    value = p.expression()
    p.lefts -= 1
    return at_point(p, value)


def at_differential(p: "Parser") -> bool:
    """At `dx`, `dF(x)` or `F(dx)`."""
    if not p.integrals:
        return False
    ahead = "".join("d" if p.peek(i) in _D[:2] else "x" if is_letter(p.peek(i)) else p.peek(i) for i in range(1, 14))
    measure = p.peek().isupper() and re.match(r"(_(x|\{[^{}]*\}))?\(dx\)", ahead)
    return bool(measure or (p.peek() in _D[:2] and p.peek(1).lstrip("\\").isalpha()))


def _differential(p: "Parser") -> tuple[Name, Name | None]:
    """Its variable, and the F of `dF(x)` or `F(dx)`."""

    def name() -> Name:
        found = p.base()
        found = found._replace(sub=spelled(p.argument())) if p.take("_") else found
        return found._replace(primes=p.primes())

    p.take(*_D[:2])
    first = name()
    if not (first.base[0].isupper() and p.take("(")):
        return first, None
    p.take(*_D[:2])
    if not p.starts_name():
        raise p.error("an integral against a law ends with dF(x), for one letter x")
    variable = name()
    p.expect(")")
    return variable, key(first)


def _integral(p: "Parser", _: str) -> sp.Expr:
    sub, sup = p.scripts()
    if sub is None or sup is None:
        raise p.error("an integral needs both its ends")
    sub, sup = (end[2:] if [t.text for t in end[1:2]] == ["="] else end for end in (sub, sup))
    sub = sub[:1] if re.fullmatch(r"0\^?\{?-\}?", spelled(sub)) else sub  # An atom at 0 counts anyway.
    ends, start = (p.value_of(sub), p.value_of(sup)), p.at
    p.integrals += 1

    waiting, depth = 1, 0  # The variable comes last, so look ahead for it.
    while waiting:
        if not p.peek() or depth < 0:
            p.at = start
            raise p.error("an integral needs a differential such as dx")
        depth += (p.peek() in (*_OPEN, "{")) - (p.peek() in (")", "]", r"\}", "}"))
        waiting += 0 if depth else (p.peek() == r"\int") - at_differential(p)
        p.at += 1
    p.at -= 1
    differential = p.at - len(p.tokens)  # Counted from the end, which reading does not move.
    name, function = _differential(p)
    after, p.at = p.at - len(p.tokens), start
    with p.binding(name, integer=False) as x:
        value = sp.S.One if at_differential(p) else p.expression()
    bare = p.at == start
    if p.at != differential + len(p.tokens):
        raise p.error("expected the integral's differential")
    p.at = after + len(p.tokens)
    p.integrals -= 1
    if p.peek() in ("(", "^") or (bare and not p.at_end_of_term()):
        raise p.error("an integral ends with a plain differential such as dx")
    return distributions.integral(p, value, x, function, *ends) if function else sums.raw(sp.Integral, value, x, *ends)


def _limit(p: "Parser", word: str) -> sp.Expr:
    sub, sup = p.scripts()
    if not sub or sup:
        raise p.error("a limit needs its variable and point")
    mark = re.search(r"\^\{?([+-])\}?$|(?<=[^^])([+-])$", spelled(sub))
    side = mark and (mark[1] or mark[2])

    def point() -> tuple[Name, str, sp.Expr]:
        name, arrow = p.name(), p.take(r"\to", r"\uparrow", r"\downarrow")
        if not arrow:
            raise p.error("expected \\to")
        return name, arrow, p.expression()

    name, arrow, where = p.whole(point, sub[: -len(mark[0])] if mark else sub)
    side = side or {r"\uparrow": "-", r"\downarrow": "+"}.get(arrow, "+-")
    known = p.vocabulary.known.get(name)
    with p.binding(name, integer=False) as x:
        p.names[x], start = name, p.at
        p.operand()
    whole = where is sp.oo and (name in p.usage.integers or bool(getattr(known, "is_integer", False)))
    with p.binding(name, integer=whole) as x:
        p.at = start
        body = p.operand()
    if word == r"\limsup" and where is not sp.oo:
        raise p.error("cannot read an upper limit at a point")
    return (
        LimSup(body, x)
        if word == r"\limsup"
        else sp.Limit(body, x, where, side if where.is_finite is not False else "-")
    )


def _elementary(p: "Parser", word: str) -> sp.Expr:
    sub, sup = p.scripts()
    if (sub and word != r"\log") or (sup and spelled(sup).startswith(("-", "("))):
        raise p.error(f"cannot read this script on {word}")
    p.take(DIGITS_APART)
    closed = p.peek() in _OPEN
    inner = p.bracketed(p.expression) if closed else p.factor()
    if p.peek() == "^" or not (closed or p.at_end_of_term() or p.peek() in (r"\cdot", r"\log", r"\ln")):
        raise p.error(f"it is unclear how far {word} reaches; add brackets")
    value = (sp.exp if word == r"\exp" else sp.log)(inner, evaluate=False)
    if sub:
        value = sp.Mul(value, sp.Pow(sp.log(p.value_of(sub), evaluate=False), -1, evaluate=False), evaluate=False)
    return p.power(value, sup) if sup else value


def _root(p: "Parser", _: str) -> sp.Expr:
    degree = p.bracketed(p.expression) if p.peek() == "[" else sp.Integer(2)
    return sp.Pow(p.value_of(p.argument()), 1 / degree, evaluate=False)


def binomial(p: "Parser", n: sp.Expr, k: sp.Expr) -> sp.Expr:
    return sp.binomial(n if k.is_Integer else p.whole_number(n), p.whole_number(k), evaluate=False)


def at_indicator(p: "Parser") -> bool:
    skip = 1 + (p.peek(1) == "_")
    return (
        bool(re.fullmatch(f"({_STYLED})?[1I]", p.peek())) and p.peek(skip) in (*_OPEN, "{") and p.holds_relation(skip)
    )


def _indicator(p: "Parser", _: str) -> sp.Expr:
    p.take("_")
    return Indicator(p.bracketed(p.condition))


def _cases(p: "Parser", word: str) -> sp.Expr:
    name = word.partition(" ")[2]
    if name == "array":
        p.argument()
    end = r"\}" if word == r"\{" else rf"\end {name}"
    rows: list[tuple[sp.Expr, Any]] = []
    while not p.take(end):
        if rows and rows[-1][1] is sp.true:
            raise p.error("a case follows `otherwise`")
        value = p.expression()
        while p.take(",", "&", r"\quad", ";"):
            pass
        word = p.peek().removeprefix(r"\text ").strip(" ,.").lower() if p.peek().startswith(r"\text ") else ""
        p.at += word in ("if", "for", "when", "otherwise", "else", "o.w", "elsewhere")
        rows.append((value, _case(p) if word in ("", "if", "for", "when") else sp.true))
        while rows[-1][1] is not sp.true and (joint := p.take(r"\text and", r"\wedge", r"\text or", r"\vee")):
            rows[-1] = (
                value,
                (sp.And if joint in (r"\text and", r"\wedge") else sp.Or)(rows[-1][1], p.comparison(), evaluate=False),
            )
            if any(isinstance(each, sp.And | sp.Or) and each.func != rows[-1][1].func for each in rows[-1][1].args):
                raise p.error("`and` beside `or` is ambiguous")
        parted = p.take(",", ".", ";") == ";" and end == r"\}"
        if not (parted or p.take(r"\\")) and p.peek() != end:
            raise p.error("cannot read this case")
        if length := re.match(r"\*?\[-?[0-9.]+ ?(pt|ex|em|mm|cm|in)\]", "".join(map(p.peek, range(12)))):
            p.at += len(length[0])
    if not rows:
        raise p.error("there are no cases")
    return sums.cases(rows)


def _case(p: "Parser") -> Any:
    """The condition of a case: a relation, or that a name is even or odd."""
    if not (parity := re.fullmatch(r"\\text (?:is )?(even|odd)[.,]?", p.peek(1))):
        return p.comparison()
    value, p.at = p.whole_number(p.value_of(p.tokens[p.at : p.at + 1])), p.at + 2
    return sp.Eq(sp.Mod(value, 2, evaluate=False), int(parity[1] == "odd"), evaluate=False)


def _brace(p: "Parser", _: str) -> sp.Expr:
    """`\\left\\{ \\begin{array} … \\right.`, cases in a row as our printer sets wide ones, or else a bracket."""
    if p.vocabulary.literal and _holds_cases(p):
        return _cases(p, r"\{")
    if not (word := p.take(r"\begin array", r"\begin aligned", r"\begin matrix")):
        p.at -= 1
        return p.bracketed(p.expression)
    value = _cases(p, word)
    p.expect(r"\right.")
    return value


def _holds_cases(p: "Parser") -> bool:
    """Whether `if` stands directly in the brace that has just opened."""
    depth = 0
    for token in p.tokens[p.at :]:
        word = token.text.partition(" ")[0]
        if not depth and word == r"\begin" and token is p.tokens[p.at]:
            return False
        depth += (word in (r"\{", r"\begin")) - (word in (r"\}", r"\end"))
        if depth < 0 or (token.text == r"\text if" and not depth):
            return not depth
    return False


_RULES: dict[str, Callable[["Parser", str], sp.Expr]] = {
    r"\frac": _fraction,
    r"\binom": lambda p, _: binomial(p, p.value_of(p.argument()), p.value_of(p.argument())),
    r"\sqrt": _root,
    **dict.fromkeys([r"\sum", r"\prod"], sums.read),
    r"\int": _integral,
    r"\left.": _open_left,
    r"\{": _brace,
    r"\infty": lambda p, _: sp.oo,
    r"\text e": lambda p, _: sp.E,
    r"\Pr": means.probability,
    **dict.fromkeys([r"\text Var", r"\text var", r"\mathbb V", r"\mathbb Var"], means.variance),
    **dict.fromkeys([r"\text Cov", r"\text cov", r"\mathbb Cov"], means.covariance),
    **dict.fromkeys([r"\lim", r"\limsup"], _limit),
    r"\text root": roots.read,
    **dict.fromkeys(optima.KINDS, optima.read),
    **dict.fromkeys([r"\exp", r"\log", r"\ln"], _elementary),
    **dict.fromkeys([r"\begin cases", r"\begin dcases"], _cases),
}
