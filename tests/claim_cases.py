"""Reads rows in the format of cases/claims.json. The text is ours, so SymPy may evaluate it."""

import json
from pathlib import Path

import sympy as sp

import symaoi

CASES = Path(__file__).parent / "cases"


def rows(name):
    return json.loads((CASES / f"{name}.json").read_text(encoding="utf-8"))


def read(row):
    """The left side, relation, right side and hypotheses of a row."""
    names = {name: getattr(symaoi, name) for name in ("E", "P", "pgf", "Independent", "Indicator")}
    names |= {name: sp.Symbol(name) for name in ("gamma", "N", "beta")}
    names |= {name: sp.Symbol(name, integer=True) for name in row.get("integers", ())}
    names |= {name: sp.Function(name) for name in row.get("functions", ())}
    names |= {name: symaoi.RandomVariable(name) for name in row.get("random", ())}
    names |= {name: symaoi.Geometric(name, sp.sympify(p, names)) for name, p in row.get("geometric", {}).items()}
    lhs, rhs, *given = (sp.sympify(text, names) for text in (row["lhs"], row["rhs"], *row["given"]))
    return lhs, row["rel"], rhs, given
