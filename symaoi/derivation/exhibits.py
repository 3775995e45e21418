"""What a report shows beside a step: tables, pictures and formulas. None of it decides a verdict."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

import sympy as sp

from symaoi.derivation.chores import Chore
from symaoi.terms import Claim

if TYPE_CHECKING:
    from symaoi.derivation.results import Result
    from symaoi.derivation.steps import Step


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


class Foreseen(ABC):
    """An exhibit whose slow work needs no verdict, and so can be done while the steps are checked."""

    @abstractmethod
    def chores(self, step: "Step") -> Sequence[Chore]: ...


LEVEL = 0.999  # A report holds many intervals, so each must miss by chance only rarely.


def comparison(caption: str, heading: str, rows: Sequence[tuple[Any, sp.Expr, Any]]) -> Table:
    """Each row is (what, the formula's value, an estimate); one outside its interval is flagged."""
    inside = [estimate.covers(float(value)) for _, value, estimate in rows]
    cells = tuple(
        (
            what,
            f"{float(value):.4f}",
            f"{e.value:.4f}",
            f"{e.low:.3f} to {e.high:.3f}",
            "inside" if ok else "OUTSIDE",
        )
        for (what, value, e), ok in zip(rows, inside)
    )
    header = (heading, "Formula", "Simulated", f"{LEVEL:.1%} interval", "")
    return Table(f"{caption}.", header, cells, tuple(i for i, ok in enumerate(inside) if not ok))
