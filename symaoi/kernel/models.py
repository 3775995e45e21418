"""A model's quantities, as functions of its parameters.

The age A of a queue with the parameters λ and S is the term `quantity(λ, S)`, so it moves with λ under a derivative,
and is another term where S has another law. A random variable or a function of the model takes the nameless
quantity, which stands for the model as a whole, as its last argument.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

from symaoi.kernel.operators import Function, Unknown
from symaoi.kernel.term import Term, rewritten, substitute, subterms


@dataclass(frozen=True, eq=False)
class System:
    """The quantities that one set of premises determines, for all parameters that meet its hypotheses.

    - `described`: by premises. It has those of its `parent` too, and its parameters begin with the parent's.
    - `blank`: no premise says anything of them yet.
    - `defined`: one random variable with a definition, kept whole because it is declared independent of others.

    `independence` holds the model's own hypotheses of independence, in the plain names of its parameters and of
    the quantities in `random`. `table` holds the transitions that its premises speak of, if any.
    """

    name: str
    parameters: tuple[Term, ...]
    kind: Literal["described", "blank", "defined"] = "described"
    parent: "System | None" = None
    independence: tuple[Term, ...] = ()
    random: tuple[Term, ...] = ()
    table: Any = None

    def __str__(self) -> str:
        return self.name

    @property
    def model(self) -> Term:
        """The model at its own parameters."""
        return Term("quantity", self.parameters, Unknown(self, None))

    def extends(self, other: "System") -> bool:
        return self is other or bool(self.parent and self.parent.extends(other))


def quantity(model: Term, name: Term) -> Term:
    """What the model calls by this symbol, random variable or function."""
    if name.op == "sym":
        return Term("quantity", model.parameters, Unknown(model.unknown.system, name.symbol))
    return Term(name.op, (model,), Function(name.function.head, (0,)) if name.op == "call" else name.law)


@lru_cache(maxsize=2000)
def model_of(node: Term) -> Term | None:
    """The model of which the term is a quantity, if it is one."""
    if node.op == "quantity":
        return Term("quantity", node.parameters, Unknown(node.unknown.system, None))
    last = node.parameters[-1:] if node.op == "rv" else node.arguments[-1:] if node.op == "call" else ()
    return next((each for each in last if each.op == "quantity" and each.unknown.name is None), None)


def plain_name(node: Term) -> Term:
    """A quantity with its model left out."""
    if node.op == "quantity":
        return Term("sym", (), node.unknown.name)
    if node.op == "call":
        return Term("call", node.arguments[:-1], Function(node.function.head, node.function.orders[:-1]))
    return node.with_args(())


def models_in(*nodes: Term) -> list[Term]:
    parts = (each for node in nodes if "quantity" in node.ops for each in subterms(node) if each.op == "quantity")
    return list(dict.fromkeys(filter(None, map(model_of, parts))))


def shown(*nodes: Term) -> Iterator[Term]:
    """The parts of the terms that a reader sees: not the parameters of their quantities."""
    return (each for node in nodes for each in subterms(node, frozenset(["quantity"])))


def independence(model: Term) -> list[Term]:
    """The model's own hypotheses of independence, at these parameters."""
    system = model.unknown.system
    values = {x: quantity(model, x) for x in system.random} | dict(zip(system.parameters, model.parameters))
    return [substitute(each, values, laws=True) for each in system.independence]


def moved_to(node: Term, old: System, new: System, arguments: Sequence[Term]) -> Term:
    """Each quantity of `old` as its namesake in `new`, at `arguments` that are written in the parameters of `old`."""

    def change(each: Term) -> Term:
        if each.unknown.system is not old:
            return each
        values = dict(zip(old.parameters, each.parameters))
        at = tuple(substitute(argument, values, laws=True) for argument in arguments)
        return Term("quantity", at, Unknown(new, each.unknown.name))

    return rewritten(node, change, ["quantity"])
