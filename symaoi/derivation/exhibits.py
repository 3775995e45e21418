"""What a report shows beside a step: tables, pictures and formulas. None of it decides a verdict."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

import sympy as sp

from symaoi.terms import Claim

if TYPE_CHECKING:
    from symaoi.derivation.results import Result


@dataclass(frozen=True)
class Table:
    """A cell is text or mathematics. `flagged` holds the indices of rows that call for attention."""

    caption: str
    header: tuple[str, ...]
    rows: tuple[tuple[str | sp.Basic, ...], ...]
    flagged: tuple[int, ...] = ()


@dataclass(frozen=True)
class Picture:
    """`draw` returns a Matplotlib figure; `name` is the stem of its file."""

    name: str
    caption: str
    draw: Callable[[], Any]


@dataclass(frozen=True)
class Formulas:
    caption: str
    claims: tuple[Claim, ...]


Block = Table | Picture | Formulas


@runtime_checkable
class Exhibit(Protocol):
    """Anything that `Derivation.show` accepts. Its work waits until a report asks for it."""

    def blocks(self, result: "Result") -> Sequence[Block]: ...
