"""All that a paper has stated up to some place. A name's newest meaning wins, unless a declaration gives it one."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import TypeVar, cast

import sympy as sp
from sympy.core.function import AppliedUndef

from symaoi.notation import names as spelling
from symaoi.notation.names import Name
from symaoi.terms import RandomVariable
from symaoi.tex.context import shapes
from symaoi.tex.context.known import Equation, Independence, IndependentTerms, Known, Law, Place, Range, Remark, Values
from symaoi.tex.formulas.vocabulary import Usage, Vocabulary, key, written
from symaoi.tex.prose import naming
from symaoi.tex.prose.functions import Describing
from symaoi.tex.prose.models import Aspect, Model
from symaoi.tex.prose.sentences import Sentence

K = TypeVar("K", bound=Known)
_DEPTH = 12  # How far back among the statements on one name to look.
_NEAR = 4  # Displays.
_RELATIONS = 40  # How many of the equations that give no single quantity are kept.


class Memory:
    def __init__(self, declared: Vocabulary) -> None:
        self.declared, self.now = declared, Place()
        self.used = Usage()  # Which names have stood as numbers, and as functions.
        self.variables: set[Name] = set()  # Those of e and π that the text gives a range.
        self.lost: set[str] = set()  # Names whose newest equation was not read.
        self.roles: dict[str, list[str]] = {}  # The names of the service times, say.
        self.role_laws: dict[str, Law] = {}
        self.describing: dict[str, tuple[Describing, str]] = {}  # For f, that it is the density of S, say.
        self.harmonic: bool | None = None  # As in `Vocabulary`.
        self.sentence = Sentence()  # The present one.
        self.model: Model = {}  # The one that the text has last announced in this section.
        self.model_sections = set[int]()  # Those with a heading such as "System model".
        self.is_bounded = False  # Whether this section speaks of a limit on the number of packets.
        self.copied = set[str]()  # The letters whose terms the present display runs over as copies of one variable.
        self.mentioned = set[str]()  # The short formulas in the prose.
        self.conclusions: dict[int, list[Equation]] = defaultdict(list)  # By the number of their theorem.
        self.told: dict[str, set[str]] = defaultdict(set)  # The stems of the words that have been used of each name.
        self.relations: deque[Equation] = deque(maxlen=_RELATIONS)
        self.independence: deque[Independence] = deque(maxlen=_RELATIONS)
        self.by_display: dict[str, list[Equation]] = defaultdict(list)
        self._meanings: dict[str, list[Equation]] = defaultdict(list)
        self._means: dict[str, dict[str, None]] = defaultdict(dict)  # For a random variable, its means with a value.
        self._ranges: dict[str, list[Range]] = defaultdict(list)
        self._values: dict[str, list[Values]] = defaultdict(list)
        self._laws: dict[str, list[Law]] = defaultdict(list)
        self._remarks: dict[str, list[Remark]] = defaultdict(list)
        self._since: dict[str, Place] = {}  # Where a name was last introduced anew.
        self.settled = {written(name) for name in declared.known}  # Declarations say what kind these are.
        self._setting: deque[Equation] = deque(maxlen=_DEPTH)

    def advance(self, *counts: str) -> Place:
        self.now = self.now._replace(**{each: getattr(self.now, each) + 1 for each in (*counts, "statement")})
        return self.now

    def add(self, known: Known) -> None:
        known.model = self.model
        if isinstance(known, Equation):
            self._add_equation(known)
        elif isinstance(known, Range) and isinstance(known.term, AppliedUndef):
            self._ranges[shapes.label(known.term)].append(known)
        elif isinstance(known, Range):
            if known.declared or not all(any(each.declared for each in self._ranges[x]) for x in known.names):
                for name in known.names:
                    self._ranges[name].append(known)
        elif isinstance(known, Remark):
            self._remarks[known.name].append(known)
        elif isinstance(known, Independence):
            self.independence.append(known)
        elif isinstance(known, Values) and known.name not in self.settled:
            self._values[known.name].append(known)
        elif isinstance(known, Law) and known.variable.name not in self.settled:
            self._laws[known.variable.name].append(known)

    def _add_equation(self, equation: Equation) -> None:
        self.by_display[equation.display] += [equation] * bool(equation.display and not equation.failed)
        self.conclusions[equation.place.theorem] += [equation] * (equation.concluded and not equation.failed)
        if not equation.gives:
            self.relations.extend([equation] * (not equation.proved))
        elif not any(each.declared for each in self._meanings[equation.gives][:1]):
            self._meanings[equation.gives].append(equation)
            self._setting.extend([equation] * equation.is_value)
            self.lost.discard(equation.gives)
            self.told[equation.gives] |= naming.stems(self.sentence.text) if equation.is_definition else set()
            for name in shapes.random_names(equation.lhs) if isinstance(equation.lhs, shapes.MEANS) else ():
                self._means[name].pop(equation.gives, None)
                self._means[name][equation.gives] = None

    def forget(self, name: str, *, sharply: bool = False) -> None:
        """The name stands for something else since this paragraph began, or `sharply` since this sentence did."""
        self._since[name] = self.now._replace(display=0, statement=0, sentence=self.now.sentence * sharply)
        self.describing.pop(name, None)

    def forget_law(self, name: str) -> None:
        if self.law(name):
            self._laws.pop(name, None)
            self._laws.pop(shapes.general_term(name), None)
            self.forget(name)

    def forget_independence(self, names: set[str]) -> None:
        """Among these; with fewer than two, any that they are part of; with none, all."""
        for each in [each for each in self.independence if not each.declared]:
            terms = isinstance(each, IndependentTerms) and each.general in map(shapes.general_term, names)
            if terms or sum(not names.isdisjoint(group) for group in each.groups) >= min(len(names), 2):
                self.independence.remove(each)

    def independent_terms(self) -> dict[str, IndependentTerms]:
        """By the letter of each sequence."""
        stated = (each for each in self.independence if isinstance(each, IndependentTerms))
        return {x.general.removesuffix("_i"): x for x in stated if self.is_sure(x) and self.still_apart(x)}

    def remarks(self, names: set[str]) -> Iterator[Remark]:
        for name in ("", *sorted(names - self.settled)):
            yield from filter(self.is_sure, self._recent(self._remarks.get(name, []), name))

    def _recent(self, stated: list[K], name: str) -> Iterator[K]:
        """The newest first."""
        since = self._since.get(name, Place())
        recent = dict.fromkeys(
            [*(each for each in stated[:_DEPTH] if each.declared), *islice(reversed(stated), _DEPTH)]
        )
        return (each for each in recent if each.declared or each.place >= since)

    def meanings(self, gives: str) -> list[Equation]:
        """Those of a quantity or a family, in force or not. The newest comes first."""
        return self._meanings.get(gives, [])[: -_DEPTH - 1 : -1]

    def meaning(self, gives: str) -> Equation | None:
        return None if gives in self.lost else next(filter(self.holds, self.meanings(gives)), None)

    def holds(self, equation: Equation) -> bool:
        """Whether nothing since has ended it. A newer equation for the same quantity is not looked for."""
        if equation.declared:
            return True
        if not equation.is_in_force(self.now) or any(self.meaning(each.gives) is not each for each in equation.under):
            return False
        about = {equation.gives.partition("(")[0], *equation.names - equation.general}
        if any(self._since.get(name, Place()) > equation.place for name in about):
            return False
        newer: list[Known] = [
            each for name in shapes.random_names(equation.lhs) for each in self._laws.get(name, [])[-1:]
        ]
        newer += self._ranges.get(equation.gives, [])[-_DEPTH:] if equation.is_value and equation.rhs.is_number else []
        return not any(each.place.sentence > equation.place.sentence and each.is_in_force(self.now) for each in newer)

    def is_near(self, known: Known) -> bool:
        return known.place.block == self.now.block and self.now.display - known.place.display <= _NEAR

    def is_from_elsewhere(self, known: Known) -> bool:
        """Whether it was stated in an earlier section, other than one that sets out the paper's one model."""
        general = known.place.section in self.model_sections and not known.model.get("discipline")
        return not (known.declared or general or known.place.section == self.now.section)

    def is_reused(self, equation: Equation) -> bool:
        """Whether the paper has given what this gives several formulas, and proved none from another."""
        kin = [each for gives in {equation.gives, shapes.family(equation.lhs)} for each in self.meanings(gives)]
        return len({shapes.label(each.rhs) for each in kin if not each.proved}) > 1

    def settings(self) -> list[Equation]:
        """The values in force, such as c = 2."""
        return [each for each in self._setting if self.meaning(each.gives) is each]

    def means(self, random: set[str]) -> list[Equation]:
        """The values of means in these variables alone, the newest first."""
        labels = {each for name in random for each in islice(reversed(self._means.get(name, {})), _DEPTH)}
        found = (each for each in map(self.meaning, labels) if each and shapes.random_names(each.lhs) <= random)
        return sorted(found, key=lambda each: each.place, reverse=True)

    def ranges(self, name: str) -> list[Range]:
        """A range that is no longer in force stays on as a guess, if no other takes its place."""
        stated = sorted(self._recent(self._ranges.get(name, []), name), key=lambda each: not self.is_sure(each))
        if every := next((each for each in stated if each.every and self.is_sure(each)), None):
            older = (each for each in stated if each.bound and each.place.sentence < every.place.sentence)
            narrowing = {each for each in older if not each.declared and (every.bound or len(every.names) == 1)}
            stated = [each for each in stated if each not in narrowing]
        kept: list[Range] = []
        for each in stated:
            kept += [each] * (each.declared or not any(_displaces(newer, each) for newer in kept))
        value = self.meaning(name)
        return [each for each in kept if each.declared or not (each.bound and value and value.rhs.is_number)]

    def term_ranges(self, term: sp.Basic) -> list[Range]:
        """Those that were stated for this very value of a function or a sequence."""
        label = shapes.label(term)
        since = self._since.get(shapes.family(term).rstrip("([0123456789])"), Place())
        stated = [each for each in self.ranges(label) if each.term is not None and each.place >= since]
        newest = (each for each in stated if each.place.sentence == stated[0].place.sentence)
        return [replace(each, condition=shapes.rebuilt(each.condition, {each.term: term}.get)) for each in newest]

    def still_apart(self, stated: Independence) -> bool:
        """Whether none of the names has been introduced anew since."""
        names = (name for group in stated.groups for name in group)
        return stated.declared or all(self._since.get(name, Place()) <= stated.place for name in names)

    def is_sure(self, known: Known) -> bool:
        return known.is_in_force(self.now) and not known.guess

    def ranged(self) -> Iterable[str]:
        return self._ranges.keys()

    def values(self, name: str) -> Values | None:
        return next(filter(self.is_sure, self._recent(self._values.get(name, []), name)), None)

    def law(self, name: str) -> Law | None:
        """Its own; or that of the general term of its sequence; or as a guess that of its bare letter."""
        if name in self.settled:
            return None
        general = shapes.general_term(name)
        for source in dict.fromkeys((name, general, general.removesuffix("_i"))):
            law = next(
                (each for each in self._recent(self._laws.get(source, []), source) if each.is_in_force(self.now)), None
            )
            if law and source == name:
                return law
            if law and "_" in name and self.meaning(name):  # As X_0 = 0 does, it stands apart from its sequence.
                return None
            parameters = shapes.symbols(law.variable) - {law.variable} if law else ()
            if law and all(shapes.as_term(x) == x and x.name != "i" for x in parameters):
                variable = law.variable._make(name, law.variable.start, law.variable.parameters)
                return replace(law, variable=variable, guess=law.guess or source != general)
        return None

    def role(self, name: str) -> Aspect | None:
        letter = name.partition("_")[0]
        stated = (role for role, names in self.roles.items() if any(x.partition("_")[0] == letter for x in names))
        return cast(Aspect | None, next(stated, "service" if letter == "S" else None))

    def may_be_random(self, name: str) -> bool:
        """Whether the text calls it that, or has taken its mean."""
        called = any(each.kind == "random" and each.name == name for each in self.remarks({name}))
        timed = any(name in names for names in self.roles.values()) or naming.is_a_time(self.told.get(name, set()))
        return name not in self.settled and (called or timed or bool(self.law(name) or self.means({name})))

    def vocabulary(self, letters: set[str]) -> Vocabulary:
        """For a formula with these letters in it."""
        known = {name: sp.Symbol(written(name)) for name in self.variables}
        for name in filter(letters.__contains__, self._values):
            if name[0].islower() and (values := self.values(name)) and values.whole:
                known[Name(name)] = sp.Symbol(name, integer=True)
        constants = set(self.declared.constants)
        for name in self._laws:
            parts = _name(name)
            if parts.base in letters and parts.sub not in shapes.COUNTING and (law := self.law(name)):
                known[parts] = law.variable
                constants |= Vocabulary.of(
                    x for x in shapes.symbols(law.variable) if not isinstance(x, RandomVariable)
                ).known.keys()
        made_of = {name: self._made_of(name) for name in self._meanings.keys() & letters}
        distributions = {_name(f): _name(x) for f, (kind, x) in self.describing.items() if kind == "below"}
        return replace(
            self.declared,
            known=known | self.declared.known,
            constants=constants,
            made_of=made_of | self.declared.made_of,
            ranges=replace(self.declared.ranges, bounds=self._bounds(letters) | self.declared.ranges.bounds),
            distributions=distributions | self.declared.distributions,
            arguments=self._arguments(letters),
            random_terms={_name(letter) for letter in self.independent_terms()},
            harmonic=self.harmonic if _name("H") not in self.declared.known else None,
            elsewhere=self.used,
            unknowns=True,
        )

    def _bounds(self, letters: set[str]) -> dict[Name, list[sp.Basic]]:
        """Those on each index, for a sum that prints no range."""
        whole = {
            x for x in letters & self._values.keys() if x.islower() and (values := self.values(x)) and values.whole
        }
        stated = {name: self.ranges(name) for name in (letters & shapes.COUNTING) | whole} if "sum" in letters else {}
        orders = sp.Lt | sp.Le | sp.Gt | sp.Ge
        return {Name(k): [x.condition for x in each if isinstance(x.condition, orders)] for k, each in stated.items()}

    def _arguments(self, letters: set[str]) -> dict[str, str]:
        """Of the functions that a derivative in this formula may apply to."""
        functions = (x for x in self._meanings if x.endswith("(1)") and x[:-3].partition("_")[0] in letters)
        heads = (each.lhs for each in map(self.meaning, functions if "frac" in letters else ()) if each)
        return {head.name: str(head.args[0]) for head in heads if isinstance(head, AppliedUndef)}

    def _made_of(self, name: str) -> set[str]:
        found, waiting = {name}, [name]
        while waiting:
            if equation := self.meaning(waiting.pop()):
                waiting += equation.names - found
                found |= equation.names
        return found


def _name(text: str) -> Name:
    return key(spelling.parts(text) or Name(text))


def _displaces(newer: Range, older: Range) -> bool:
    if newer.names != older.names:
        return False
    if not (newer.bound and older.bound):
        return newer.condition == older.condition or (not newer.bound and not older.bound)
    (side, number), (other_side, other) = newer.bound, older.bound
    if side == other_side:
        return bool(number != other or newer.condition == older.condition)
    return bool(number >= other if side == "lower" else number <= other)
