"""Steps, as a derivation file states them."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict

import sympy as sp
from sympy.logic.boolalg import Boolean

from symaoi.derivation.exhibits import Exhibit
from symaoi.terms import Claim, InputError, expression

if TYPE_CHECKING:
    from symaoi.derivation.language import Derivation

Kind = Literal["definition", "premise", "claim", "chain", "computed", "solved", "erratum"]
_PACKAGE = Path(__file__).parents[1]


class Options(TypedDict, total=False):
    """What every kind of step accepts; docs/derivations.md describes each."""

    using: Any
    given: Any
    title: str
    note: str
    tex: str
    equation: int | str
    label: str
    display: str
    hidden: bool
    addition: bool
    time_limit: float


@dataclass(frozen=True)
class Instance:
    """A step with other values, symbols or laws in place of its own."""

    step: "Step"
    values: tuple[tuple[sp.Symbol, sp.Expr], ...] = ()


@dataclass(frozen=True)
class Link:
    """One line of a step: its relation to the line before. `rhs` is None where the engine computes it."""

    relation: str
    rhs: sp.Expr | None
    line: int
    reason: str = ""
    using: tuple["Step | Instance | str", ...] = ()
    tex: str | None = None  # The right side as the author wants it printed.


@dataclass(eq=False, repr=False)
class Step:
    """A left side and the links that follow it. Only a chain has more than one."""

    derivation: "Derivation"
    id: str
    kind: Kind
    file: str
    line: int
    lhs: sp.Expr
    links: list[Link] = field(default_factory=list)
    using: tuple["Step | Instance | str", ...] = ()
    given: tuple[Boolean, ...] = ()
    for_all: tuple[sp.Symbol, ...] = ()
    source: str = ""
    finding: str = ""
    correction: "Step | str | None" = None
    title: str = ""
    note: str = ""
    tex: str | None = None  # Unchecked: print it only through `symaoi.report.authors.notation_of`.
    equation: str | None = None
    label: str | None = None
    display: str | None = None
    hidden: bool = False
    addition: bool = False
    time_limit: float | None = None
    decide: Callable[..., Any] | None = None  # In place of the usual search: (problem, lhs) to verdict.
    value: Callable[[], sp.Expr] | None = None  # The right side, where that is known without a run.
    exhibits: list[Exhibit] = field(default_factory=list)

    def __repr__(self) -> str:
        return f"<{self.kind} {self.full_id}>"

    @property
    def full_id(self) -> str:
        return f"{self.derivation.name}.{self.id}"

    @property
    def rhs(self) -> sp.Expr:
        """The last right side. For a computed or solved step, asking for it runs the step."""
        from symaoi.derivation.running import Runner

        if self.links and self.links[-1].rhs is not None:
            return self.links[-1].rhs
        if self.value:
            return self.value()
        result = Runner([self.derivation]).result(self)
        if not result.verdicts[-1]:
            raise self.error(f"it has no right side: {result.verdicts[-1].reason}")
        return result.claim.rhs

    def then(self, relation: str, rhs: Any, reason: str = "", *, using: Any = (), tex: str | None = None) -> "Step":
        """Add a line to a chain. `tex` is LaTeX for its right side."""
        if self.kind != "chain":
            raise InputError(f"{self.id} is not a chain; start one with Derivation.chain")
        claim = Claim.of(self.lhs, relation, rhs)
        self.links.append(Link(relation, claim.rhs, caller()[1], reason, references(using), latex_option(tex)))
        overall(link.relation for link in self.links)
        return self

    def where(self, values: Mapping[sp.Symbol, Any]) -> Instance:
        """This step for `using=`, specialised: `average.where({S: Geometric("S", mu)})`."""
        for symbol in values:
            if not isinstance(symbol, sp.Symbol):
                raise InputError(f"where() replaces symbols and random variables, and {symbol!r} is neither")
        return Instance(self, tuple((symbol, expression(value)) for symbol, value in values.items()))

    def error(self, cause: str) -> InputError:
        return InputError(f"step {self.id}: {cause}", shown(self.file), self.line)


def stated_sides(step: Step) -> list[sp.Expr]:
    """The sides that a step's file states, so not one that the engine computes."""
    return [step.lhs, *(link.rhs for link in step.links if link.rhs is not None)]


def overall(relations: Iterable[str]) -> str:
    """The relation between the two ends of a chain."""
    used = set(relations) - {"=="}
    if len({relation[0] for relation in used}) > 1:
        raise InputError("a chain cannot mix < or <= with > or >=")
    return min(used, key=len, default="==")


def references(using: Any) -> tuple[Step | Instance | str, ...]:
    listed = tuple(using) if isinstance(using, list | tuple) else (using,)
    for each in listed:
        if not isinstance(each, Step | Instance | str):
            raise InputError(f"using= takes steps or their ids, not {each!r}; hypotheses go in given=")
    return listed


def latex_option(tex: Any) -> str | None:
    if not isinstance(tex, str | None):
        raise InputError(f'tex= takes LaTeX as text, as in r"1 - \\rho", not {tex!r}')
    return tex


def caller() -> tuple[str, int]:
    """The file and line of the nearest call from outside symaoi's own code."""
    frame = inspect.currentframe()
    while frame and frame.f_back and _is_ours(frame.f_code.co_filename):
        frame = frame.f_back
    return (frame.f_code.co_filename, frame.f_lineno) if frame else ("<unknown>", 0)


@lru_cache(maxsize=100)
def _is_ours(file: str) -> bool:
    return Path(file).is_relative_to(_PACKAGE) and not Path(file).is_relative_to(_PACKAGE / "papers")


def shown(file: str | Path) -> str:
    """A path as messages give it: from the working folder, where it lies below that."""
    path = Path(file)
    return (path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path).as_posix()
