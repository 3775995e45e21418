"""Derivations: their steps, how files of them load, and how they run."""

from symaoi.derivation.exhibits import Block, Exhibit, Formulas, Picture, Table
from symaoi.derivation.language import Derivation
from symaoi.derivation.loading import Loaded, load
from symaoi.derivation.results import Result, Run
from symaoi.derivation.running import Runner
from symaoi.derivation.steps import Link, Step

__all__ = [
    "Block",
    "Derivation",
    "Exhibit",
    "Formulas",
    "Link",
    "Loaded",
    "Picture",
    "Result",
    "Run",
    "Runner",
    "Step",
    "Table",
    "load",
]
