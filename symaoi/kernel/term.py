"""The kernel's own terms: immutable, shared, and never simplified behind its back.

`operators.py` lists the operators and their parts. A binder's variable is a `bound` term, and rules see a body
only after a fresh symbol has replaced it. So no term that is substituted holds a free bound variable, and none can
be captured.
"""

import atexit
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from itertools import count, islice
from typing import Any, NoReturn, Union
from weakref import ref

import sympy as sp

from symaoi.kernel.operators import AVERAGES, BINDERS, CLOSED, OPERATORS, RELATIONS, Bound, Function, Law, Unknown
from symaoi.kernel.refusals import check

Operand = Union["Term", int, Fraction]
_NONE: frozenset["Term"] = frozenset()
_NO_OPS: frozenset[str] = frozenset()
_shared: dict[tuple[Any, ...], "_Entry"] = {}
_recent: deque["Term"] = deque(maxlen=150_000)  # Keeps alive the many terms that are soon built again.
_serials = count()
atexit.register(_shared.clear)


class _Entry(ref):
    """A weak reference that knows its key in `_shared`."""

    __slots__ = ("key",)
    key: tuple[Any, ...]


def _forget(dead: _Entry) -> None:
    if _shared.get(dead.key) is dead:
        del _shared[dead.key]


class _Draft:
    """A term while it is being made."""

    __slots__ = ("op", "args", "data", "free", "random", "ops", "height", "serial", "_key", "__weakref__")
    op: str
    args: tuple["Term", ...]  # All the parts, for traversals. A rule asks for a part by its name.
    data: Any  # The label, likewise.
    free: frozenset["Term"]  # The symbols and random variables that it depends on.
    random: frozenset["Term"]  # The random variables on whose outcome it depends.
    ops: frozenset[str]
    height: int  # The highest level of a binder in it.
    serial: int
    _key: str


class Term(_Draft):
    """Equal terms are one object. Asking for a part that the operator lacks is an error."""

    __slots__ = ()

    # Parts.
    argument: "Term"
    base: "Term"
    body: "Term"
    count: "Term"
    end: "Term"
    exponent: "Term"
    left: "Term"
    lower: "Term"
    no: "Term"
    of: "Term"
    point: "Term"
    provided: "Term"
    right: "Term"
    source: "Term"
    start: "Term"
    statement: "Term"
    target: "Term"
    test: "Term"
    upper: "Term"
    variable: "Term"
    yes: "Term"
    arguments: tuple["Term", ...]
    conditions: tuple["Term", ...]
    factors: tuple["Term", ...]
    general: tuple["Term", ...]
    groups: tuple["Term", ...]
    members: tuple["Term", ...]
    parameters: tuple["Term", ...]
    points: tuple["Term", ...]
    ranks: tuple["Term", ...]
    terms: tuple["Term", ...]
    values: tuple["Term", ...]
    # Labels.
    bound: Bound
    foreign: Any
    function: Function
    law: Law
    number: Fraction
    order: int
    side: int
    symbol: sp.Symbol
    unknown: Unknown

    def __new__(cls, op: str, args: tuple["Term", ...] = (), data: Any = None) -> "Term":
        key = (op, args, _IDENTITY[op](data) if op in _IDENTITY else data)
        if (reference := _shared.get(key)) is not None and (known := reference()) is not None:
            return known
        self: Any = _Draft()
        free, random, ops, height = _NONE, _NONE, _NO_OPS, 0
        for arg in args:  # Sets are shared where they can be.
            free = free if arg.free <= free else free | arg.free if free else arg.free
            random = random | arg.random if random else arg.random
            ops = ops if arg.ops <= ops else ops | arg.ops if ops else arg.ops
            height = arg.height if arg.height > height else height
        if op in ("sym", "bound", "rv"):
            free, random = free | {self}, frozenset([self]) if op == "rv" else _NONE
        elif op in BINDERS:
            variable, body, *rest = args
            free, height = (
                (body.free - {variable}).union(*(arg.free for arg in rest)),
                max(height, variable.bound.level),
            )
        elif op in AVERAGES:
            random = _NONE.union(*(arg.random for arg, mean in zip(args, _averaged(op, len(args))) if not mean))
        elif op == "forall":
            free = free.difference(islice(args, _PLACES["general"][op].start, None))
        self.op, self.args, self.data, self.serial, self._key = op, args, data, next(_serials), ""
        self.free, self.random, self.ops, self.height = free, random, ops if op in ops else ops | {op}, height
        self.__class__ = Term
        entry = _Entry(self, _forget)
        entry.key = key
        _shared[key] = entry
        _recent.append(self)
        return self

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise TypeError("a Term cannot be changed")

    def __delattr__(self, name: str) -> NoReturn:
        raise TypeError("a Term cannot be changed")

    @property
    def key(self) -> str:
        """The term spelled out: an order that is the same in every run."""
        if not self._key:
            label: Any = self.symbol.name if self.op == "sym" else "" if self.data is None else self.data
            if self.op == "num" and max(abs(label.numerator), label.denominator).bit_length() > 64:
                label = f"{label.numerator:#x}/{label.denominator:#x}"
            elif self.op == "quantity":
                label = f"{self.unknown.name}@{self.unknown.system}"
            elif isinstance(label, tuple):
                label = tuple(label)
            object.__setattr__(self, "_key", f"{self.op}:{label}({','.join(arg.key for arg in self.args)})")
        return self._key

    def __repr__(self) -> str:
        return self.key

    @property
    def masses(self) -> list[tuple["Term", "Term"]]:
        """The (value, probability) pairs of a random variable with a finite law."""
        check(self.law.family == "finite", "the values of {} are not listed", self)
        return list(zip(self.parameters[::2], self.parameters[1::2]))

    @property
    def sides(self) -> tuple["Term", "Term"]:
        """The left and right of a relation."""
        return self.left, self.right

    @property
    def ends(self) -> tuple["Term", "Term"]:
        """The start and end of a sum or an integral."""
        return self.start, self.end

    @property
    def open_parts(self) -> dict[int, "Term"]:
        """By place, the parts in which every name means what it means outside: none is bound, and none averaged."""
        if self.op in ("add", "mul", "pow"):
            return dict(enumerate(self.args))
        if self.op in ("rv", "forall"):  # A law's parameters are part of its name, and a general fact binds throughout.
            return {}
        if self.op == "copies":
            return dict(enumerate((self.count, *self.ranks), self.place("count")))
        bound = (self.place("variable"), self.place("body")) if self.op in BINDERS else ()
        means = _averaged(self.op, len(self.args))
        return {i: part for i, (part, mean) in enumerate(zip(self.args, means)) if i not in bound and not mean}

    def with_args(self, args: Iterable["Term"]) -> "Term":
        return Term(self.op, tuple(args), self.data)

    def with_parts(self, **parts: "Term") -> "Term":
        """The same term with other parts of these names."""
        args = list(self.args)
        for name, part in parts.items():
            args[self.place(name)] = part
        return self.with_args(args)

    def place(self, name: str) -> int:
        """Where the part of this name stands among `args`."""
        return OPERATORS[self.op].parts.index(name)

    def __add__(self, other: Operand) -> "Term":
        return Term("add", (self, term(other)))

    def __sub__(self, other: Operand) -> "Term":
        return self + -term(other)

    def __neg__(self) -> "Term":
        return term(-self.number) if self.op == "num" else Term("mul", (term(-1), self))

    def __mul__(self, other: Operand) -> "Term":
        return Term("mul", (self, term(other)))

    def __truediv__(self, other: Operand) -> "Term":
        return self * term(other) ** -1

    def __pow__(self, other: Operand) -> "Term":
        return Term("pow", (self, term(other)))


_PLACES: dict[str, dict[str, Any]] = {}  # For each name of a part, its index or slice under each operator.
for _op, _operator in OPERATORS.items():
    for _i, _name in enumerate(_operator.parts):
        _PLACES.setdefault(_name.lstrip("*"), {})[_op] = slice(_i, None) if _name[0] == "*" else _i


def _reader(name: str) -> property:
    places, labelled = _PLACES.get(name, {}), {op for op, operator in OPERATORS.items() if operator.label == name}

    def read(self: Term) -> Any:
        if self.op in places:
            return self.args[places[self.op]]
        if self.op in labelled:
            return self.data
        raise AttributeError(f"a term of the kind {self.op!r} has no {name}")

    return property(read)


for _name in Term.__annotations__:
    setattr(Term, _name, _reader(_name))


@lru_cache(maxsize=100)
def _averaged(op: str, size: int) -> tuple[bool, ...]:
    """For each argument, whether the operator averages over it."""
    parts = OPERATORS[op].parts
    return tuple(parts[min(i, len(parts) - 1)] in OPERATORS[op].averaged for i in range(size))


def _spelled(thing: Any) -> Any:
    """What tells SymPy's objects apart. Its own equality takes some that differ for equal, so no key rests on that."""
    if isinstance(thing, sp.Symbol):
        return type(thing), thing._hashable_content()
    if isinstance(thing, sp.Basic) and thing.args:
        return type(thing), tuple(map(_spelled, thing.args))
    if isinstance(thing, sp.core.function.UndefinedFunction):
        return thing.name, tuple(sorted(thing._kwargs.items()))
    return sp.srepr(thing) if isinstance(thing, sp.Basic) else thing


_IDENTITY: dict[str, Callable[[Any], Hashable]] = {
    "num": Fraction.as_integer_ratio,  # A fraction is slow to hash.
    "sym": _spelled,
    "other": _spelled,
    "call": lambda function: (_spelled(function.head), function.orders),
    "quantity": lambda unknown: (unknown.system, _spelled(unknown.name)),
}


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


@lru_cache(maxsize=5000)
def negation(condition: Term) -> Term:
    if condition.op in ("and", "or"):
        return Term(_OPPOSITE[condition.op], tuple(map(negation, condition.conditions)))
    check(condition.op in RELATIONS, "{} cannot be negated", condition)
    a, b = condition.sides
    return Term(_OPPOSITE[condition.op], (b, a) if condition.op in ("le", "lt") else (a, b))


_OPPOSITE = {"and": "or", "or": "and", "le": "lt", "lt": "le", "eq": "ne", "ne": "eq"}


def exponent_of(power: Term) -> Term:
    """The e of b^e or of exp(e)."""
    return power.argument if power.op == "exp" else power.exponent


def with_exponent(power: Term, exponent: Term) -> Term:
    """b^e or exp(e) with another e."""
    return power.with_parts(argument=exponent) if power.op == "exp" else power.with_parts(exponent=exponent)


def factors_of(node: Term) -> tuple[Term, ...]:
    """The factors of a product; anything else is its own only factor."""
    return node.factors if node.op == "mul" else (node,)


def conjuncts(condition: Term) -> list[Term]:
    return [part for arg in condition.args for part in conjuncts(arg)] if condition.op == "and" else [condition]


def ordered(terms: Iterable[Term]) -> list[Term]:
    return sorted(terms, key=lambda each: each.key)


def subterms(root: Term, skip: frozenset[str] = frozenset()) -> Iterator[Term]:
    """`root` and its parts, each once, not entering the operators in `skip`."""
    return iter(_subterms(root, skip))


@lru_cache(maxsize=5000)
def _subterms(root: Term, skip: frozenset[str]) -> tuple[Term, ...]:
    seen: dict[Term, None] = {}
    waiting = [root]
    while waiting:
        if (node := waiting.pop()) not in seen:
            seen[node] = None
            if node.op not in skip:
                waiting += reversed(node.args)
    return tuple(seen)


def rewritten(root: Term, change: Callable[[Term], Term], ops: Iterable[str]) -> Term:
    """`root` with `change` made to each part whose operator is among `ops`, inner parts first."""
    done: dict[Term, Term] = {}
    wanted = frozenset(ops)

    def visit(node: Term) -> Term:
        if node not in done:
            new = node if wanted.isdisjoint(node.ops) else node.with_args(map(visit, node.args))
            done[node] = change(new) if node.op in wanted else new
        return done[node]

    return visit(root)


def substitute(root: Term, values: Mapping[Term, Term], *, laws: bool = False) -> Term:
    """Replace symbols all at once.

    A random variable gets a value for one outcome, which leaves means alone; or with `laws`, everywhere.
    """
    return _substituted(root, values, laws, dict(values))


def _substituted(node: Term, values: Mapping[Term, Term], laws: bool, done: dict[Term, Term]) -> Term:
    if node.free.isdisjoint(values):
        return node
    if node not in done:
        done[node] = _rebuilt(node, values, laws, done)
    return done[node]


def _in_mean(part: Term, values: Mapping[Term, Term]) -> Term:
    sure = {old: new for old, new in values.items() if old.op != "rv" and old in part.free}
    check(not any(new.random for new in sure.values()), "{} would capture a random variable", part)
    return substitute(part, sure)


def _rebuilt(node: Term, values: Mapping[Term, Term], laws: bool, done: dict[Term, Term]) -> Term:
    def visit(part: Term) -> Term:
        return _substituted(part, values, laws, done)

    check(node.op != "forall", "cannot substitute in {}", node)
    if node.op in AVERAGES and not laws:
        means = _averaged(node.op, len(node.args))
        return node.with_args(_in_mean(arg, values) if mean else visit(arg) for arg, mean in zip(node.args, means))
    if node.op == "copies" and not laws:
        check(node.of.random.isdisjoint(values), "an outcome of {} does not give that of its copies", node.of)
        return node.with_args([_in_mean(node.of, values), *map(visit, node.open_parts.values())])
    if node.op == "rv" and not laws:
        return node.with_args(_in_mean(each, values) for each in node.parameters)
    if node.op in BINDERS and node.variable in values:
        variable, body, *rest = node.args
        body = substitute(body, {old: new for old, new in values.items() if old is not variable}, laws=laws)
        return node.with_args([variable, body, *map(visit, rest)])
    return node.with_args(map(visit, node.args))


def replaced(root: Term, old: Term, new: Term) -> Term:
    """`root` with `new` wherever `old` stands as an operand. What a binder binds or a mean averages is left alone."""
    if root is old or not old.ops <= root.ops:
        return new if root is old else root
    parts = root.open_parts
    return root.with_args(replaced(arg, old, new) if i in parts else arg for i, arg in enumerate(root.args))


def symbol(source: sp.Symbol) -> Term:
    return Term("sym", (), source)


def bind(op: str, variable: Term, body: Term, *rest: Operand, data: Any = None, name: str = "") -> Term:
    """The binder `op` over the symbol `variable`. A sum's variable is an integer."""
    bound = Term("bound", (), Bound(body.height + 1, name or variable.symbol.name, is_integer(variable)))
    return make(op, bound, substitute(body, {variable: bound}), *rest, data=data)


@lru_cache(maxsize=5000)
def body_at(binder: Term, value: Operand) -> Term:
    return substitute(binder.body, {binder.variable: term(value)})


@lru_cache(maxsize=20_000)
def is_integer(node: Term) -> bool:
    """Whether the form alone shows that the term is an integer wherever it is defined."""
    match node.op:
        case "add" | "mul" | "binomial":
            return all(map(is_integer, node.args))
        case "num":
            return node.number.denominator == 1
        case "sym":
            return bool(node.symbol.is_integer)
        case "bound":
            return node.bound.integer
        case "if":
            return is_integer(node.yes) and is_integer(node.no)
        case "pow":
            power = node.exponent
            return is_integer(node.base) and power.op == "num" and is_integer(power) and power.number >= 0
        case "quantity":
            return bool(node.unknown.name is not None and node.unknown.name.is_integer)
        case "call":
            return node.function.head.is_integer is True and not any(node.function.orders)
        case "rv":
            return node.law.whole
        case "copies":
            return is_integer(node.of)
        case "argmin":
            return node.variable.bound.integer
    return node.op in ("floor", "factorial")


def is_loose(node: Term) -> bool:
    """Whether it holds the variable of a binder around it."""
    return any(each.op == "bound" for each in node.free)


def lifted(condition: Term) -> Term:
    """The same condition with each `if` in it turned into and/or."""
    if "if" not in condition.ops or condition.op not in RELATIONS | {"and", "or"}:
        return condition
    if condition.op not in RELATIONS:
        return condition.with_args(map(lifted, condition.args))
    found = next((node for node in subterms(condition, CLOSED) if node.op == "if"), None)
    if found is None:
        return condition

    def put(node: Term, value: Term) -> Term:
        if node is found or node.op in CLOSED or "if" not in node.ops:
            return value if node is found else node
        return node.with_args(put(arg, value) for arg in node.args)

    yes, no = every([found.test, put(condition, found.yes)]), every([negation(found.test), put(condition, found.no)])
    return lifted(some([yes, no]))
