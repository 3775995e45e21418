"""Laws and numbers as people type them: `geometric:3/10`, `Geo(0.3)`, `Exp(mean=2)`, `30%`."""

import re
from collections.abc import Mapping
from typing import Any

import sympy as sp

from symaoi.errors import InputError
from symaoi.terms import exact, expression
from symaoi.terms.arithmetic import arithmetic as plain_arithmetic

_SPELLINGS = {
    "geometric": ("geo", "geom", "bernoulli", "ber", "bern"),
    "deterministic": ("det", "constant", "const", "fixed", "periodic"),
    "exponential": ("exp", "expo", "expon"),
    "erlang": ("erl",),
    "uniform": ("unif", "u", "discrete-uniform", "discreteuniform"),
    "continuous-uniform": ("continuousuniform",),
    "at-will": ("atwill",),
}
_ALIASES = {alias: kind for kind, aliases in _SPELLINGS.items() for alias in aliases}
_PERCENT = re.compile(r"(?<![\w.])(\d+\.?\d*|\.\d+)\s*%")
_LAW = re.compile(r"([A-Za-z][A-Za-z_-]*)\s*(?:[:=](.*)|[(\[](?P<bracketed>.*)[)\]]|\{(.*)\}|\s(.*))?", re.DOTALL)
_RUN = re.compile(r"(?P<first>[^,.]+)(?:,(?P<second>[^,.]+),)?[,\s]*(?:\.{2,3}|…)[,\s]*(?P<last>[^,.]+)")  # 1,2,...,7
_SHAPES, _RATES = ("shape", "k", "phases"), ("rate", "p", "lambda", "mu", "λ", "μ")


def split(text: str, continuous: bool = False) -> tuple[str, list[str]]:
    """The kind of a law, and its items. A percentage alone is the chance in each slot.

    In `continuous` time Uniform(a, b) is the law on an interval, as it is in LaTeX.

    >>> split("Erlang(2, 3)"), split("30%"), split("Exp(mean=2)")
    (('erlang', ['2', ' 3']), ('geometric', ['30%']), ('exponential', ['1/(2)']))
    """
    if _PERCENT.fullmatch(text := text.strip()):
        return "geometric", [text]
    if not (found := _LAW.fullmatch(text)):
        return "", []
    name = found[1].lower().replace("_", "-")
    kind, rest = _ALIASES.get(name, name), "".join(each or "" for each in found.groups()[1:]).strip()
    items = rest.rstrip(", ").split(",") if rest else []
    if kind == "uniform" and (run := _RUN.fullmatch(rest)):
        is_even = run["second"] is None or arithmetic(run["second"]) - arithmetic(run["first"]) == 1
        return kind, [run["first"], run["last"]] if is_even else items
    if kind == "uniform" and continuous and found["bracketed"] and not name.startswith("discrete"):
        return "continuous-uniform", items
    if kind in ("geometric", "exponential", "poisson") and len(items) == 1:
        if name.startswith(("poisson", "ber")) and _labelled(items[0])[0] == "mean":
            raise InputError(f"in {text} the mean could be that of a count or of a gap; give the rate")
        return kind, [_rate(items[0], "1")]
    if kind in ("erlang", "gamma") and len(items) == 2:
        first, second = items[::-1] if _labelled(items[1])[0] in _SHAPES else items
        label, value = _labelled(first)
        shape = value if label in _SHAPES else first
        return kind, [shape, _rate(second, f"({shape})")]
    return kind, items


def _labelled(item: str) -> tuple[str, str]:
    label, _, value = item.rpartition("=")
    return label.strip().lower(), value.strip()


def _rate(item: str, shape: str) -> str:
    """The rate, from an item that may give the scale or the mean in its place."""
    label, value = _labelled(item)
    if label in ("mean", "scale"):
        return f"{shape if label == 'mean' else 1}/({value})"
    return value if label in _RATES else item


def as_gaps(arrivals: str) -> str:
    """Poisson arrivals have exponential gaps."""
    kind, items = split(arrivals)
    return f"exponential:{','.join(items)}" if kind == "poisson" else arrivals


def arithmetic(text: str) -> sp.Expr:
    return plain_arithmetic(_PERCENT.sub(r"(\1/100)", text))


def number(value: Any) -> sp.Expr:
    """From text, or from one of Python's or SymPy's numbers."""
    return arithmetic(value) if isinstance(value, str) else exact(expression(value))


def by_name(formula: sp.Expr, values: Mapping[str, sp.Expr]) -> sp.Expr:
    """Puts values for symbols, whatever those declare: in what a user types, one name is one thing."""
    return formula.xreplace({each: values[each.name] for each in formula.free_symbols if each.name in values})
