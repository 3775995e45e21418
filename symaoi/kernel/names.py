"""Putting values in place of names: symbols, random variables and arbitrary functions."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from symaoi.kernel.door import head
from symaoi.kernel.models import model_of
from symaoi.kernel.operators import Function
from symaoi.kernel.refusals import check
from symaoi.kernel.term import Term, is_integer, rewritten, substitute, subterms, symbol


class Value(NamedTuple):
    """What a name stands for. For a function, `body` holds its `variables`; or it is a function of a model."""

    body: Term
    variables: tuple[Term, ...] = ()

    @property
    def is_whole(self) -> bool:
        """Whether it is an integer for any real arguments."""
        return is_integer(substitute(self.body, {x: symbol(sp.Dummy("x")) for x in self.variables}))

    def at(self, arguments: Sequence[Term]) -> Term:
        if not self.variables and arguments:
            whole = (*arguments, *self.body.arguments)
            return Term("call", whole, Function(self.body.function.head, (0,) * len(whole)))
        check(len(arguments) == len(self.variables), "a defined function is given the wrong number of arguments")
        return substitute(self.body, dict(zip(self.variables, arguments)))


def name_of(node: Term) -> Term:
    """A symbol or a random variable itself, and for a call its function."""
    return head(node.function.head) if node.op == "call" else node


def fresh(x: Term) -> Term:
    """A new symbol with the name and the declarations of this one."""
    return symbol(sp.Dummy(x.symbol.name, **x.symbol.assumptions0))


def names_in(*nodes: Term) -> set[Term]:
    """The free symbols, random variables and functions, other than a model's own."""
    return set().union(*map(_names_in, nodes))


@lru_cache(maxsize=10_000)
def _names_in(node: Term) -> frozenset[Term]:
    found = [each for each in node.free if each.op != "bound"]
    found += [each for each in subterms(node) if each.op == "call"] if "call" in node.ops else []
    return frozenset(name_of(each) for each in found if model_of(each) is None)


def throughout(node: Term, change: Callable[[Term], Term]) -> Term:
    """`change(node)`; for a general fact, the change made to its statement and conditions."""
    if node.op == "forall":
        return node.with_parts(statement=change(node.statement), provided=change(node.provided))
    return change(node)


def put(node: Term, values: Mapping[Term, Value]) -> Term:
    """Replace names all at once, inside means too. No value may hold a symbol that a general fact binds."""
    plain = {name: value.body for name, value in values.items() if name.op != "call"}

    def called(call: Term) -> Term:
        if model_of(call) is not None or name_of(call) not in values:
            return call
        check(not any(call.function.orders), "cannot put a value in place of the derivative {}", call)
        return values[name_of(call)].at(call.arguments)

    def change(part: Term) -> Term:
        part = substitute(part, plain, laws=True)
        return rewritten(part, called, ["call"]) if len(plain) < len(values) else part

    if node.op == "forall":
        brought = frozenset().union(*(value.body.free - set(value.variables) for value in values.values()))
        check(brought.union(values).isdisjoint(node.general), "a value would be captured in {}", node)
    return throughout(node, change) if values else node
