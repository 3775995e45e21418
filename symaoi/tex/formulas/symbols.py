"""Reading a name: is it a symbol, a term of a sequence, a function applied, or a factor before a bracket?"""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.core.function import UndefinedFunction

from symaoi.notation.names import LETTERS, Name
from symaoi.terms import RandomVariable
from symaoi.tex.formulas import copies, distributions, ranks, sequences
from symaoi.tex.formulas.cursor import is_letter, outermost
from symaoi.tex.formulas.vocabulary import in_latex, key, written
from symaoi.tex.source.tokens import Token, spelled, tokenize

if TYPE_CHECKING:
    from symaoi.tex.formulas.parser import Parser

_OFTEN_FUNCTIONS = {*"fgho", "phi", "varphi", "psi"}  # As are all capitals.
_SPECIAL = {"Gamma", "zeta", "O", "o"}
_WORDS = {"if", "for", "and", "or", "where", "when", "otherwise", "else", "with", "so", "thus", "then", "since", "as"}
_UNKNOWN_OPERATORS = {
    "sgn",
    "sign",
    "erf",
    "erfc",
    "arg",
    "Re",
    "Im",
    "tr",
    "mod",
    "d",
    "sup",
    "inf",
    "gcd",
    "Cov",
    "diag",
}


def read(p: "Parser") -> sp.Expr:
    v, start = p.vocabulary, p.at
    upright = p.peek().startswith(r"\text ")
    name, primes = p.base(), p.primes()
    sub, sup = p.scripts()
    primes += p.primes()
    wordy = name.base.islower() and len(name.base) > 3 and name not in v.known
    if (
        name.accent == "mathbf"
        and re.fullmatch("[a-z]{2,}", name.base)
        and name.base not in LETTERS
        and name not in v.known
    ):
        raise p.error("these bold letters may be one name or a product")
    if upright and (wordy or name.base in _WORDS or name.base in _UNKNOWN_OPERATORS):
        p.at = start
        raise p.error("cannot read words in a formula")
    if sup and all(each.text == r"\prime" for each in sup):
        primes, sup = primes + "'" * len(sup), None
    if _mentions_bound(p, [*tokenize(name.sub), *tokenize(name.sup)]):
        raise p.error("write an index outside the accent, as in \\bar{x}_i")
    name = key(name._replace(sub=spelled(sub or []) or name.sub))
    marked = key(name._replace(sup=spelled(sup or [])))
    if sup and _is_label(p, name, marked, sup):
        name, sup = marked, None
    bound = sub is not None and _mentions_bound(p, sub)
    if sub and not primes and (special := ranks.read(p, name, sub)) is not None:
        return p.power(special, sup) if sup else special
    if sup and not primes and (raised := _raised_term(p, name, sub if bound else None, sup)) is not None:
        return raised
    if not primes and (copies.is_term(v, name) or (bound and copies.may_be_summed(p, name))):
        value = _copy(p, name, bound)
        return p.power(value, sup) if sup else value
    spelling, name = name, name if bound else v.same.get(name, name)
    if sub and name.sub and (bound or (name not in v.abbreviations and sequences.letters(name.sub) is not None)):
        letter = key(name._replace(sub=""))
        if bound:
            p.usage.indexed.add(letter)
        elif not primes:
            p.usage.indices.setdefault(letter, set()).add(name.sub)
            p.free |= sequences.letters(name.sub) or set()
        if not bound and letter in v.sequences and type(v.known.get(name)) is sp.Symbol and not v.literal:
            raise p.error(f"{written(name)} is declared on its own, and is also a term of a sequence")
        if bound or (letter in v.sequences and name not in v.known and not primes):
            value = _term(p, letter, sub if name == spelling else list(tokenize(name.sub)), primes)
            return p.power(value, sup) if sup else value
    order = sup and len(sup) > 2 and (sup[0].text, sup[-1].text) == ("(", ")") and spelled(sup[1:-1])
    order = order if name != Name("e") or name in v.known else None
    exponential = sup and name == Name("e") and name not in v.known
    if p.peek() in ("(", "[") and not exponential and (head := _function(p, name, bool(primes or order))):
        if order and not (order.isascii() and order.isdigit() and len(order) < 3):
            raise p.error("the order of a derivative must be a small number")
        if sup and not order:
            _check_power(p, name, head, sup)
        value = _applied(p, head, len(primes) + int(order or 0))
        return p.power(value, sup) if sup and not order else value
    if order and re.fullmatch(r"[^()]*", order):
        if not re.fullmatch(r"\w", order) or _mentions_bound(p, sup or []) or name in p.bound:
            raise p.error(f"({order}) above a symbol may be a power or a label; drop the brackets for a power")
        if v.usage and name in v.usage.numbers:
            p.usage.doubts.append(f"({order}) above {written(name)} is read as a label, and may be a power")
        name, sup = name._replace(sup=f"({order})"), None
    if name in v.copies and not primes:
        copies.note_term(p, name)
    value = _symbol(p, name._replace(primes=primes))
    return p.power(value, sup) if sup else value


def _is_label(p: "Parser", name: Name, marked: Name, sup: Sequence[Token]) -> bool:
    """Whether the superscript is part of the name, which is then `marked`."""
    v, text, first = p.vocabulary, spelled(sup), sup[0].text
    if marked in v.known or marked in v.same or text == "*" or (len(sup) == 1 and first.startswith(r"\text ")):
        return True
    if not (name.base[0].isupper() and re.fullmatch("[A-Z]+|[A-Za-z]{3,}", text)):
        return False
    only_above = p.text.split().count(first) == p.text.count(f"^ {first}") + p.text.count(f"^ {{ {first}")
    random = p.means and len(text) == 1 and Name(text) in v.elsewhere.in_means  # As B is in E[W^B].
    if v.unknowns and (random or (only_above and len(text) > 1)):
        return True
    if only_above and Name(first) not in v.known.keys() | v.ranges.numbers | v.elsewhere.bare:
        p.usage.doubts.append(f"{text} above {written(name)} is read as a power, and may be a label")
    return False


def _raised_term(p: "Parser", name: Name, sub: Sequence[Token] | None, sup: Sequence[Token]) -> sp.Expr | None:
    """Δ^{(k)} as a term of a family; `sub` is a second index. None if it may be a label, a power or a derivative."""
    v, index = p.vocabulary, sup[1:-1]
    text = spelled(index).replace("\\", "").replace(" ", "")
    if (sup[0].text, sup[-1].text) != ("(", ")") or sequences.letters(text) is None or p.peek() in ("(", "["):
        return None
    plain = name._replace(sub="") if sub else name
    if (
        v.literal
        or plain == Name("e")
        or any(plain in each for each in (v.known, p.bound, (v.usage or p.usage).numbers))
    ):
        return None
    letter = plain._replace(sup=sequences.RAISED)
    if sub or "," in text or _mentions_bound(p, index):
        p.usage.indexed.add(letter)
    else:
        p.usage.indices.setdefault(letter, set()).add(text)
        if letter not in v.sequences:
            return None if v.usage or len(text) == 1 else _symbol(p, name._replace(sup=f"({text})"))
    if plain in v.sequences:
        raise p.error(f"{written(plain)} has an index above in one place, and below in another")
    return _term(p, plain, [*sub, sup[0]._replace(text=","), *index] if sub else index, "")


def _copy(p: "Parser", name: Name, bound: bool) -> sp.Expr:
    """A term of a sequence of random variables. A first reading only notes that there is such a sequence."""
    letter = copies.split(name)[0]
    p.usage.summed |= {letter} if bound else set()
    if letter in p.vocabulary.copies:
        copies.note_term(p, name)
    return _symbol(p, letter)


def _term(p: "Parser", letter: Name, index: Sequence[Token], primes: str) -> sp.Expr:
    """A term of a sequence. Its indices are whole, unless a hypothesis that was read apart has them as reals."""
    v = p.vocabulary
    if primes or (p.peek() == "(" and _is_argument(p)):
        raise p.error("cannot read a sequence of functions")
    declared = v.known.get(letter)
    random = isinstance(declared, RandomVariable) or (p.means and letter.base[0].isupper() and declared is None)
    if random and not v.literal:
        x = written(letter)
        raise p.error(
            f"cannot read this sequence of random variables; give their law, as in {x}_i \\in [0, \\infty), "
            f"or declare `real {in_latex(x)}` if they are constants"
        )
    if not v.literal:
        index = _parted(p, index)
    means, p.means = p.means, 0
    indices = p.whole(p.listed, index)
    p.means = means
    p.usage.integers |= {p.names[x] for each in indices for x in each.free_symbols if x in p.names} - v.stated
    return sp.IndexedBase(written(letter))[tuple(indices)]


def _parted(p: "Parser", index: Sequence[Token]) -> Sequence[Token]:
    """`ij` and `0j` as two indices. What holds for those also holds if a product was meant."""
    texts = [each.text for each in index]
    if len(texts) == 2 and is_letter(texts[1]) and (is_letter(texts[0]) or texts[0] in "01"):
        p.usage.doubts.append(f"the subscript {spelled(index)} is read as two indices, and may be a product")
        return [index[0], index[0]._replace(text=","), index[1]]
    if any(is_letter(a) and is_letter(b) for a, b in pairwise(texts)):
        raise p.error(f"the subscript {spelled(index)} may be a word, a product or several indices")
    return index


def _check_power(p: "Parser", name: Name, head: Any, script: Sequence[Token]) -> None:
    """A script between a function and its argument."""
    f, power = written(name), spelled(script)
    if power.startswith("-"):
        raise p.error(f"{f}^{{{power}}} may be an inverse function; write 1/{f}(…) for a reciprocal")
    if not isinstance(head, RandomVariable):
        p.usage.doubts.append(
            f"{f}^{{{power}}}(…) may be an iterate or a convolution; write {f}(…)^{{{power}}} for a power"
        )


def _mentions_bound(p: "Parser", script: Sequence[Token]) -> bool:
    return any(each.text.lstrip("\\") == name.base for each in script if is_letter(each.text) for name in p.bound)


def _symbol(p: "Parser", name: Name) -> sp.Expr:
    if name in p.bound:
        return p.bound[name]
    if name in p.vocabulary.abbreviations:
        return p.value_of(p.vocabulary.abbreviations[name])
    p.usage.numbers.add(name)
    p.free.add(name)
    if name == Name("Delta") and name not in p.vocabulary.known and re.fullmatch("[a-z]", p.peek()):
        p.usage.doubts.append(f"Δ{p.peek()} is read as a product, and may be one name")
    if name == Name("E") and name not in p.vocabulary.known and re.fullmatch("[A-Z]", p.peek(p.peek() == "|")):
        raise p.error("E may be a mean or a factor; write E[…], or declare `real E`")
    if name not in p.vocabulary.known and name in (Name("e"), Name("pi")):
        return sp.E if name.base == "e" else sp.pi
    plain = p.vocabulary.known.get(name._replace(accent="", sup=""))
    if name.accent == "bar" and name not in p.vocabulary.known and isinstance(plain, RandomVariable):
        raise p.error(f"a bar may mean the mean of {plain}; write E[…] for that, or declare `real {in_latex(name)}`")
    value = p.vocabulary.symbol(name)
    if not isinstance(value, sp.Expr):
        raise p.error(f"{written(name)} is a function, and needs an argument in brackets")
    if name in p.vocabulary.unsure:
        if p.means and p.vocabulary.usage:
            raise p.error(f"declare `random {in_latex(name)}` or `integer {in_latex(name)}`")
        (p.usage.in_means if p.means else p.usage.outside).add(name)
    if doubt := p.vocabulary.doubts.get(written(name)):
        p.usage.doubts.append(doubt)
    if name not in p.vocabulary.known:
        p.names[value] = name
        p.usage.bare |= {name} if p.peek() not in ("(", "[") else set()
        if name.base[0].isupper() and name not in p.vocabulary.constants:
            (p.usage.in_means if p.means else p.usage.outside).add(name)
            p.usage.doubts += filter(None, [copies.doubt(p.vocabulary, name)] if p.means else [])
        elif p.means:
            p.usage.constants.add(name)
    return value


def _is_argument(p: "Parser") -> bool:
    """Whether the bracket ahead holds what nobody would bracket as a factor: one name or number, or a list."""
    depth, top = 0, []
    for at in range(p.at, len(p.tokens)):
        text = p.tokens[at].text
        depth += (text in ("(", "[", "{", r"\{")) - (text in (")", "]", "}", r"\}"))
        if not depth:
            break
        top += [text] * (depth == 1 and at > p.at)
    simple = re.fullmatch(r"[0-9.]+|\\?[A-Za-z]+(_.)?", "".join(top)) and (
        len(top) == 1 or not top[-1].isalpha() or "_" in top
    )
    return bool(simple or "," in top)


def _is_one_term(p: "Parser") -> bool:
    """Whether the bracket ahead holds no sum and has no power, so that a factor would not need it."""
    *inside, end = outermost(p.tokens, p.at + 1)
    return p.peek(end + 1 - p.at) != "^" and all(p.peek(at - p.at) not in ("+", "-") for at in inside)


def _function(p: "Parser", name: Name, differentiated: bool) -> Any:
    """What the name before a bracket applies: a function, or the random variable of a PGF. None for a product."""
    v = p.vocabulary
    if name in v.abbreviations or (name in v.constants and name not in v.known and not differentiated):
        return None
    if name in p.bound or name in v.known:
        return v.known[name] if name not in p.bound and isinstance(v.known[name], UndefinedFunction) else None
    if name.base == "L" and name.sub and not name.sup:
        base, sub = re.fullmatch(r"([^_]*)_?(.*)", name.sub).groups()  # type: ignore[union-attr]
        inner = v.same.get(Name(base, sub=sub), Name(base, sub=sub))
        if inner in v.abbreviations:
            raise p.error(f"{written(inner)} is defined by a formula; write its PGF as a mean")
        if (subject := distributions.variable(p, inner, name)) is not None:
            return subject
        differentiated = True
    if name.base in _SPECIAL and not name.sub and v.usage and name not in v.usage.bare:
        raise p.error(
            f"cannot read the function {name.base}; declare `function {in_latex(name.base)}` if it is an arbitrary one"
        )
    if len(v.made_of.get(written(name), ())) > 1 and _is_one_term(p):
        p.usage.doubts.append(f"{written(name)} before this bracket may be a factor, or its formula at another point")
    stepped = re.match(r"[(\[][a-z][+-][0-9][)\]]", "".join(map(p.peek, range(5))))  # As in x(t + 1).
    if v.unknowns and v.usage and name in v.usage.bare and name in v.usage.called | v.elsewhere.called:
        if stepped:  # A paper may have a rate λ(n) beside a constant λ.
            p.usage.doubts.append(f"{written(name)} before this bracket is read as a function, and may be a factor")
        applied = differentiated or stepped or _is_argument(p)
        p.usage.called |= {name} if applied else set()
        return sp.Function(written(name)) if applied else None
    if stepped and v.unknowns and v.usage and v.usage.called and name not in v.usage.called:
        p.usage.doubts.append(f"{written(name)} before this bracket may be a factor or a function")
    if differentiated or _is_argument(p) or name in v.elsewhere.called - v.elsewhere.bare:
        p.usage.called.add(name)
    elif stepped and name in v.elsewhere.called:
        p.usage.called.add(name)
        p.usage.doubts.append(f"{written(name)} is read as a function here, and is also a number elsewhere")
    elif v.usage is None or name not in v.usage.called:
        if (
            v.usage
            and (name.base in _OFTEN_FUNCTIONS or name.base[0].isupper() or stepped)
            and name not in v.usage.bare | (v.elsewhere.bare - v.elsewhere.called)
            and not any(each.base == name.base and isinstance(x, RandomVariable) for each, x in v.known.items())
        ):
            raise p.error(
                f"{written(name)} may be a function or a factor; declare `function {in_latex(name)}`, or write \\cdot"
            )
        return None
    if v.usage and name in v.usage.bare:
        raise p.error(f"{written(name)} is used both as a function and as a number; write \\cdot for a product")
    p.usage.doubts += filter(None, [distributions.doubt(p, name)])
    return sp.Function(written(name))


def _applied(p: "Parser", head: Any, order: int) -> sp.Expr:
    arguments = p.bracketed(p.listed)
    if (order or isinstance(head, RandomVariable)) and len(arguments) > 1:
        raise p.error("this function takes one argument")
    if isinstance(head, RandomVariable):
        return distributions.generating(p, head, arguments[0], order)
    return derivative_at(head, order, arguments[0]) if order else head(*arguments)


def derivative_at(head: Any, order: int, point: sp.Expr) -> sp.Expr:
    z = sp.Dummy("z")
    return sp.Subs(sp.Derivative(head(z), (z, order)), z, point)
