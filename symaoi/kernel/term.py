"""The kernel's own terms: immutable, shared, and never simplified behind its back.

Numbers      num sym rv pi oo, add mul pow exp log floor factorial binomial, if(condition, a, b)
Functions    call (an arbitrary function or a derivative of one), other (a function with no rules)
Probability  E(body), pgf(variable, z)
Binders      op(variable, body, *rest): sum and integral (from, to); limit, slope and let (point); opaque
Conditions   le lt eq ne, and, or, independent(group, …), forall(statement, conditions, *variables)

A binder's variable is a `bound` term, and rules see a body only after a fresh symbol has replaced it.
So no term that is substituted holds a free bound variable, and none can be captured.
"""

import atexit
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from itertools import count
from typing import Any, Union
from weakref import ref

from symaoi.kernel.refusals import check

BINDERS = frozenset(["sum", "integral", "limit", "slope", "let", "opaque"])
RELATIONS = frozenset(["le", "lt", "eq", "ne"])
Operand = Union["Term", int, Fraction]
_NONE: frozenset["Term"] = frozenset()
_NO_OPS: frozenset[str] = frozenset()
_shared: dict[tuple[Any, ...], "ref[Term]"] = {}
_recent: deque["Term"] = deque(maxlen=50_000)  # Keeps alive the many terms that are soon built again.
_serials = count()
atexit.register(_shared.clear)  # Dropping a key hashes it, which SymPy cannot do once Python shuts down.


class Term:
    """Equal terms are one object. `random` holds the random variables that no E binds."""

    __slots__ = (
        "op",
        "args",
        "data",
        "free",
        "random",
        "ops",
        "height",
        "serial",
        "ratio",
        "_key",
        "__weakref__",
    )
    op: str
    args: tuple["Term", ...]
    data: Any
    free: frozenset["Term"]
    random: frozenset["Term"]
    ops: frozenset[str]
    height: int
    serial: int
    ratio: Any  # The rational function that this term was written from, if any.
    _key: str

    def __new__(cls, op: str, args: tuple["Term", ...] = (), data: Any = None) -> "Term":
        key = (op, args, data)
        if (reference := _shared.get(key)) is not None and (known := reference()) is not None:
            return known
        self = object.__new__(cls)
        _shared[key] = ref(self, lambda dead: _shared.pop(key) if _shared.get(key) is dead else None)
        _recent.append(self)
        free, random, ops, height = _NONE, _NONE, _NO_OPS, 0
        for arg in args:  # Sets are shared where they can be.
            free = free if arg.free <= free else free | arg.free if free else arg.free
            random = random | arg.random if random else arg.random
            ops = ops if arg.ops <= ops else ops | arg.ops if ops else arg.ops
            height = arg.height if arg.height > height else height
        ops = ops if op in ops else ops | {op}
        if op in ("sym", "bound", "rv"):
            free, random = free | {self}, frozenset([self]) if op == "rv" else _NONE
        elif op in BINDERS:
            free = (args[1].free - {args[0]}).union(*(arg.free for arg in args[2:]))
            height = max(height, args[0].data[0])
        elif op == "forall":
            free -= set(args[2:])
        elif op in ("E", "pgf", "independent"):
            random = args[1].random if op == "pgf" else _NONE
        self.op, self.args, self.data, self.serial, self._key = op, args, data, next(_serials), ""
        self.free, self.random, self.ops, self.height, self.ratio = free, random, ops, height, None
        return self

    @property
    def key(self) -> str:
        """The term spelled out: an order that is the same in every run."""
        if not self._key:
            data: Any = self.data.name if self.op == "sym" else "" if self.data is None else self.data
            if self.op == "num" and max(abs(data.numerator), data.denominator).bit_length() > 64:
                data = f"{data.numerator:#x}/{data.denominator:#x}"
            self._key = f"{self.op}:{data}({','.join(arg.key for arg in self.args)})"
        return self._key

    def __repr__(self) -> str:
        return self.key

    def with_args(self, args: Iterable["Term"]) -> "Term":
        return Term(self.op, tuple(args), self.data)

    def __add__(self, other: Operand) -> "Term":
        return Term("add", (self, term(other)))

    def __sub__(self, other: Operand) -> "Term":
        return self + -term(other)

    def __neg__(self) -> "Term":
        return term(-self.data) if self.op == "num" else Term("mul", (term(-1), self))

    def __mul__(self, other: Operand) -> "Term":
        return Term("mul", (self, term(other)))

    def __truediv__(self, other: Operand) -> "Term":
        return self * term(other) ** -1

    def __pow__(self, other: Operand) -> "Term":
        return Term("pow", (self, term(other)))


def term(value: Operand) -> Term:
    return value if isinstance(value, Term) else _number(value.numerator, value.denominator)


@lru_cache(maxsize=2000)
def _number(numerator: int, denominator: int) -> Term:
    return Term("num", (), Fraction(numerator, denominator))


def make(op: str, *args: Operand, data: Any = None) -> Term:
    return Term(op, tuple(map(term, args)), data)


ZERO, ONE, INFINITY = term(0), term(1), Term("oo")
TRUE, FALSE = Term("and"), Term("or")


def _joined(op: str, parts: Iterable[Term], empty: Term) -> Term:
    args = tuple(part for part in parts if part is not empty)
    return Term(op, args) if len(args) > 1 else args[0] if args else empty


def add(parts: Iterable[Term]) -> Term:
    return _joined("add", parts, ZERO)


def mul(parts: Iterable[Term]) -> Term:
    return _joined("mul", parts, ONE)


def every(parts: Iterable[Term]) -> Term:
    return _joined("and", parts, TRUE)


def some(parts: Iterable[Term]) -> Term:
    return _joined("or", parts, FALSE)


def le(a: Operand, b: Operand) -> Term:
    return Term("le", (term(a), term(b)))


def lt(a: Operand, b: Operand) -> Term:
    return Term("lt", (term(a), term(b)))


def eq(a: Operand, b: Operand) -> Term:
    return Term("eq", (term(a), term(b)))


def ne(a: Operand, b: Operand) -> Term:
    return Term("ne", (term(a), term(b)))


def choice(condition: Term, a: Operand, b: Operand) -> Term:
    return make("if", condition, a, b)


def falling(x: Term, count: int) -> Term:
    """x (x - 1) … (x - count + 1)."""
    return mul(x - j if j else x for j in range(count))


def negation(condition: Term) -> Term:
    op, args = condition.op, condition.args
    if op in ("and", "or"):
        return Term("or" if op == "and" else "and", tuple(map(negation, args)))
    check(op in RELATIONS, "{} cannot be negated", condition)
    return Term({"le": "lt", "lt": "le"}[op], args[::-1]) if op[0] == "l" else Term(_OTHER[op], args)


_OTHER = {"eq": "ne", "ne": "eq"}


def conjuncts(condition: Term) -> list[Term]:
    return [part for arg in condition.args for part in conjuncts(arg)] if condition.op == "and" else [condition]


def ordered(terms: Iterable[Term]) -> list[Term]:
    return sorted(terms, key=lambda each: each.key)


def subterms(root: Term, skip: frozenset[str] = frozenset()) -> Iterator[Term]:
    """`root` and its parts, each once, not entering the operators in `skip`."""
    seen, waiting = set(), [root]
    while waiting:
        if (node := waiting.pop()) not in seen:
            seen.add(node)
            yield node
            waiting += () if node.op in skip else reversed(node.args)


def substitute(root: Term, values: Mapping[Term, Term], *, laws: bool = False) -> Term:
    """Replace symbols all at once. A random variable gets a value outside E, or with `laws` everywhere."""
    done: dict[Term, Term] = dict(values)

    def visit(node: Term) -> Term:
        if node.free.isdisjoint(values):
            return node
        if node not in done:
            done[node] = rebuilt(node)
        return done[node]

    def rebuilt(node: Term) -> Term:
        check(node.op != "forall", "cannot substitute in {}", node)
        if node.op in ("E", "pgf", "independent") and not laws:
            sure = {old: new for old, new in values.items() if old.op != "rv" and old in node.free}
            check(not any(new.random for new in sure.values()), "{} would capture a random variable", node)
            if len(sure) < len(values):
                return substitute(node, sure)
        if node.op in BINDERS:
            variable, body, *rest = node.args
            if variable in values:
                body = substitute(body, {k: v for k, v in values.items() if k is not variable}, laws=laws)
                return node.with_args([variable, body, *map(visit, rest)])
        return node.with_args(map(visit, node.args))

    return visit(root)


def bind(op: str, variable: Term, body: Term, *rest: Operand, data: Any = None, name: str = "") -> Term:
    """The binder `op` over the symbol `variable`. A sum's variable is an integer."""
    bound = Term("bound", (), (body.height + 1, name or variable.data.name, is_integer(variable)))
    return make(op, bound, substitute(body, {variable: bound}), *rest, data=data)


def body_at(binder: Term, value: Operand) -> Term:
    return substitute(binder.args[1], {binder.args[0]: term(value)})


def is_integer(node: Term) -> bool:
    """Whether the form alone shows that the term is an integer wherever it is defined."""
    op, args = node.op, node.args
    if op in ("add", "mul", "binomial", "if"):
        return all(map(is_integer, args[1:] if op == "if" else args))
    if op == "pow":
        return is_integer(args[0]) and args[1].op == "num" and is_integer(args[1]) and args[1].data >= 0
    if op in ("num", "sym", "bound"):
        return bool(
            node.data.denominator == 1 if op == "num" else node.data.is_integer if op == "sym" else node.data[2]
        )
    return op in ("rv", "floor", "factorial") or (
        op == "call" and node.data[0].is_integer is True and not any(node.data[1])
    )


def lifted(condition: Term) -> Term:
    """The same condition with each `if` in it turned into and/or."""
    if "if" not in condition.ops or condition.op not in RELATIONS | {"and", "or"}:
        return condition
    if condition.op not in RELATIONS:
        return condition.with_args(map(lifted, condition.args))
    closed = BINDERS | {"E", "pgf", "rv"}
    found = next((node for node in subterms(condition, closed) if node.op == "if"), None)
    if found is None:
        return condition

    def put(node: Term, value: Term) -> Term:
        if node is found or node.op in closed or "if" not in node.ops:
            return value if node is found else node
        return node.with_args(put(arg, value) for arg in node.args)

    test, a, b = found.args
    return lifted(some([every([test, put(condition, a)]), every([negation(test), put(condition, b)])]))
