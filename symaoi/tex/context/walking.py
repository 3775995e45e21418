"""One pass through a paper: each sentence is taken in, and each link is checked against what came before it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from itertools import chain, pairwise, takewhile
from typing import Any

import sympy as sp

from symaoi.errors import InputError
from symaoi.prover import Verdict
from symaoi.terms import Claim
from symaoi.tex.context import equating, heeding, noting, shapes, supplying
from symaoi.tex.context.blaming import Setting
from symaoi.tex.context.checking import Checker, Finding
from symaoi.tex.context.choosing import Choice
from symaoi.tex.context.known import Equation, Independence, Law
from symaoi.tex.formulas import doubts, statements, tending, unknowns
from symaoi.tex.formulas.cleaning import cleaned
from symaoi.tex.formulas.statements import PrintedLink, Reading
from symaoi.tex.formulas.vocabulary import written
from symaoi.tex.prose import cues, facts, models
from symaoi.tex.prose.cues import Cues
from symaoi.tex.prose.facts import Force
from symaoi.tex.prose.sentences import Break, Sentence, sentences
from symaoi.tex.source.displays import Display, Paper
from symaoi.tex.source.tokens import Token, spelled

_COUNTS = {Break.SECTION: "section", Break.BLOCK: "block", Break.PARAGRAPH: "paragraph", Break.NONE: "sentence"}


@dataclass(frozen=True)
class Checked:
    """A printed link with its verdict. `notes` say how its notation was taken. It `defines` a name that is new."""

    id: str
    display: Display
    printed: PrintedLink
    finding: Finding
    notes: Sequence[str]
    defines: bool


@dataclass
class Orders:
    """What declarations say of single displays, by their names."""

    skipped: set[str] = field(default_factory=set)
    premises: set[str] = field(default_factory=set)
    given: dict[str, Sequence[Any]] = field(default_factory=dict)


def link_ids(links: Sequence[PrintedLink]) -> Iterator[str]:
    """`eq7` for the only link of (7), and else `eq7.1`, `eq7.2`, …."""
    counts, seen = Counter(link.name for link in links), Counter[str]()
    for link in links:
        seen[link.name] += 1
        stem = "".join(c if c.isalnum() or c in ".-" else "-" for c in link.name).lstrip("-.") or "tag"
        yield f"eq{stem}" + f".{seen[link.name]}" * (counts[link.name] > 1)


class Walk:
    """Gives each link as it is checked, and an error for each piece that cannot be read."""

    def __init__(self, tokens: Sequence[Token], paper: Paper, checker: Checker, orders: Orders) -> None:
        self.tokens, self.paper, self.orders = tokens, paper, orders
        self.checker, self.memory = checker, checker.memory
        self.labels = {label: name for display in paper.displays for label, name in display.labels.items()}
        self.ids = Counter[str]()
        self.remaining = False  # Whether the text is in a case that it gives only in words.
        self.lead: sp.Expr | None = None  # The formula that a display which opens with a relation goes on from.

    def __iter__(self) -> Iterator[Checked | InputError]:
        for sentence, following in pairwise(chain(sentences(self.tokens, self.paper.displays), [Sentence()])):
            self._enter(sentence)
            yield from self._sentence(sentence, following)

    def _enter(self, sentence: Sentence) -> None:
        memory, text = self.memory, sentence.text
        memory.advance(*(count for kind, count in _COUNTS.items() if kind <= sentence.after))
        memory.now, memory.sentence = memory.now._replace(theorem=sentence.theorem), sentence
        memory.model = (memory.model if sentence.after < Break.SECTION else {}) | models.announced(sentence)
        if sentence.after is Break.SECTION and models.heads_the_model(text):
            memory.model_sections.add(memory.now.section)
        memory.mentioned |= {re.sub(r"[\\{} ]", "", spelled(each)) for each in sentence.formulas if len(each) < 7}
        memory.is_bounded = cues.is_bounded(text) or (memory.is_bounded and sentence.after < Break.SECTION)
        goes_on = self.remaining and not (sentence.after or facts.supposes(text))
        self.remaining = goes_on or cues.opens_remaining_case(text)

    def _sentence(self, sentence: Sentence, following: Sentence) -> Iterator[Checked | InputError]:
        waiting, unread = facts.stated(sentence), list[facts.Fact]()
        explained = bool(sentence.displays) and not following.after and cues.explains(following)
        numbers = list(range(len(sentence.displays)))
        while numbers:
            count = 1 + next((i for i, n in enumerate(numbers[1:]) if not cues.is_where(sentence, n)), len(numbers) - 1)
            group, numbers = numbers[:count], numbers[count:]
            reach, after = cues.reach(sentence, group[-1]), explained and not numbers
            now, waiting = [f for f in waiting if f.place < reach], [f for f in waiting if f.place >= reach]
            for fact in [*now, *(facts.stated(following) if after else ())]:
                taken = noting.take(self.memory, fact)
                if not taken and fact.kind in ("unread", "relation", "law"):
                    unread.append(fact)
            said = cues.cues(sentence.text[:reach] + f" {following.text}" * after)
            if unread:
                limits = all(tending.among(fact.parts) for fact in unread)
                said = replace(said, other_case=True, rough=True, denied=said.denied or not limits)
            own = cues.cues(sentence.text[cues.reach(sentence, group[0] - 1) if group[0] else 0 : reach])
            said = replace(said, demands=own.demands or cues.cues(sentence.text.partition("@")[0]).demands)
            lead = cues.cues(sentence.text.split("@")[group[0]])
            said = replace(
                said,
                remaining=lead.remaining or self.remaining,
                questioned=lead.questioned or cues.is_confined(sentence, group[-1]),
            )
            said = replace(said, denied=said.denied or cues.is_absurd(sentence.text))
            said = replace(said, in_words=models.names_a_case(sentence.text[:reach]))
            hedged = facts.supposes(sentence.text[:reach]) or own.rough
            done = {n: list(self._display(sentence, n, said, hedged)) for n in (*group[1:], group[0])}
            yield from chain.from_iterable(done[n] for n in group)
        for fact in waiting:
            noting.take(self.memory, fact)

    def _display(self, sentence: Sentence, number: int, said: Cues, hedged: bool) -> Iterator[Checked | InputError]:
        display, memory = sentence.displays[number], self.memory
        memory.advance("display")
        if self.orders.skipped >= set(display.names) and display.names:
            return
        words = noting.vocabulary(memory, list(chain(*display.rows)))
        reading = statements.read(display, replace(words, approaches=tending.among(sentence.formulas)))
        noting.note_usage(memory, reading.usage)
        memory.copied = set(map(written, reading.usage.summed))
        yield from reading.errors
        yield from [display.start.error("this states no relation")] * bool(reading.values)
        chains = [kept for links in reading.chains if (kept := [k for k in links if k.name not in self.orders.skipped])]
        if chains and chains[0][0].lhs is None:
            chains[0][0] = replace(chains[0][0], lhs=self._lead(sentence, number), doubt="its left side is in the text")
        links = list(chain(*chains))
        ids = dict(zip(map(id, links), map(self._unique, link_ids(links))))
        cited = self._cited(said, display)
        concluded = sentence.inside and not cues.is_stipulated(sentence, number)
        found: dict[int, Finding] = {}
        defining = {id(links[0]) for links in chains if self._is_new(links[0])} | {id(k) for k in links if k.defines}
        for links in _in_order_of_use(chains, display):
            read = [link for link in links if link.lhs is not None]
            for link in read:
                found[id(link)] = self._link(link, link is links[0], display, reading, said, cited)
            if not (said.questioned or said.remaining or _is_side_condition(links, chains, display)):
                findings, names = [found[id(link)] for link in read], [ids[id(link)] for link in read]
                self._remember(read, findings, names, hedged, concluded)
        memory.lost |= reading.lost
        for link in chain(*chains):
            if id(link) in found:
                yield Checked(ids[id(link)], display, link, found[id(link)], reading.notes, id(link) in defining)
            else:
                yield link.at.error("the left side of this relation stands in the text")
        open_ = (link for link in chain(*chains) if id(link) in found and not found[id(link)].verdict)
        if any(unknowns.within(link.lhs, link.rhs) for link in open_):
            yield from reading.usage.unread[:1]
        self.lead = chains[-1][-1].rhs if chains and not reading.errors else None

    def _is_new(self, link: PrintedLink) -> bool:
        """Whether it sets a name that has had no formula so far."""
        if link.lhs is None or link.relation != "==" or link.given or not shapes.is_name(link.lhs):
            return False
        gives = Equation(link.lhs, link.rhs, at=link.at, place=self.memory.now).gives
        return bool(gives) and not any(each.link for each in self.memory.meanings(gives))

    def _unique(self, id: str) -> str:
        self.ids[id] += 1
        return id + f"-{self.ids[id]}" * (self.ids[id] > 1)

    def _lead(self, sentence: Sentence, number: int) -> sp.Expr | None:
        """The formula just before the display; or where only a few words part them, the end of the last display."""
        before = sentence.text.split("@")[number]
        if found := re.search(r"#(\d+)[ ,:]*$", before):
            tokens = sentence.formulas[int(found[1])]
            reading = statements.read(statements.formula(tokens), noting.vocabulary(self.memory, tokens))
            return next(iter(reading.values), None)
        return self.lead if number and not before.strip() else None

    def _cited(self, said: Cues, display: Display) -> list[Equation]:
        """The equations of the displays that the sentence or the display itself refers to."""
        marks = re.findall(r"\\(?:eq|c)?ref ?\{([^{}]*)\}", spelled(list(chain(*display.rows))))
        names = [None if each is None else self.labels.get(each, each) for each in (*said.cited, *marks)]
        stated = [name for name, equations in self.memory.by_display.items() if equations] if None in names else []
        for before, between, after in zip(names, names[1:], names[2:]):
            if between is None and before in stated and after in stated:
                names += stated[stated.index(before) : stated.index(after)]
        found = [each for name in dict.fromkeys(names) if name for each in self.memory.by_display.get(name, ())]
        sentence = self.memory.sentence
        theorems = dict.fromkeys(each for each in sentence.cited if not (sentence.proving and each == sentence.theorem))
        found = found or [x for each in theorems for x in self.memory.conclusions.get(each, ())]
        return sorted(found, key=lambda each: each.place)

    def _link(
        self, link: PrintedLink, first: bool, display: Display, reading: Reading, said: Cues, cited: list[Equation]
    ) -> Finding:
        claim = Claim(link.lhs, link.relation, link.rhs)
        if link.defines or link.name in self.orders.premises:
            return Finding(Verdict("assumed", claim))
        printed = (*link.given, *self.orders.given.get(link.name, ()))
        annotated = any(link.at in row and re.search("& ?&.*=", spelled(row)) for row in display.rows)
        rounded = bool(re.search(r"\d\.\d", spelled(list(chain(*display.rows)))))
        doubt, rescue = partial(self._doubt, link, reading, printed, annotated), partial(self._rescue, claim, printed)
        setting = Setting(said, cited, first, rounded, cache(doubt), cache(rescue))
        found = self.checker.finding(claim, printed, setting)
        if not found.verdict and found.verdict.status != "refuted":
            found = supplying.proved(self.checker, claim, printed, setting, link.at) or found
        found = heeding.heeded(found, claim, self.memory, said, cited)
        return replace(found, verdict=doubts.provided(found.verdict, link.doubt))

    def _doubt(self, link: PrintedLink, reading: Reading, printed: tuple[Any, ...], annotated: bool) -> str:
        """Another way to read the link. What stands beside it restricts nothing if that holds anyway."""
        claim = Claim(link.lhs, link.relation, link.rhs)
        closure = Choice(self.memory, claim).closure(shapes.quantities(sp.Tuple(link.lhs, link.rhs)))
        if lost := (self.memory.lost | reading.lost) & shapes.names(link.lhs, link.rhs).union(
            *(e.names for e in closure)
        ):
            return f"the equation that gives {min(lost)} was not read"
        beside = [each for each in chain(*reading.chains) if each is not link and each.lhs is not None]
        if link.conditioned and beside and not reading.errors and not reading.values:
            others = (each for each in beside if not any(each in links and link in links for links in reading.chains))
            if all(self.checker.holds(Claim(each.lhs, each.relation, each.rhs), printed) for each in others):
                return ""
        return link.doubt or "the note beside it may be a condition" * annotated

    def _rescue(self, claim: Claim, printed: tuple[Any, ...]) -> str:
        """An older meaning, a value set in this block, or a definition that comes later may be what is meant."""
        memory, wanted = self.memory, shapes.quantities(sp.Tuple(claim.lhs, claim.rhs))
        closure = Choice(memory, claim).closure(wanted)
        wanted = wanted.union(*(each.quantities for each in closure))
        labels = sorted({each for x in wanted for each in (shapes.label(x), shapes.family(x)) if each})
        older = [each for label in labels for each in memory.meanings(label) if each not in closure]
        older = [each for each in older if not each.is_value or each.place.block == memory.now.block]
        later = [each for label in labels if not memory.meaning(label) for each in self._anywhere(label)]
        itself = shapes.label(claim.lhs), shapes.label(claim.rhs)
        older, later = (
            [each for each in some if (shapes.label(each.lhs), shapes.label(each.rhs)) != itself]
            for some in (older, later)
        )
        others = [*sorted(older, key=lambda each: each.place, reverse=True)[:6], *later[:6]]
        for some in [*([each] for each in others), *([later] * (len(later) > 1))]:
            if self.checker.holds(claim, printed, some):
                why = "which is refuted" if some[0].failed else "which is not in force here"
                return f"it holds if {' and '.join(f'{each} (line {each.at.line})' for each in some)}, {why}"
        return ""

    def _anywhere(self, name: str) -> Iterator[Equation]:
        """The formulas that the paper gives the name, before here or after."""
        for display in self._defining.get(name, [])[:3]:
            for links in statements.read(display, noting.vocabulary(self.memory, display.rows[0])).chains[:1]:
                if links[0].lhs is not None and links[0].relation == "==" and not links[0].rhs.is_number:
                    yield Equation(links[0].lhs, links[0].rhs, at=display.start, place=self.memory.now)

    @cached_property
    def _defining(self) -> dict[str, list[Display]]:
        found = defaultdict(list)
        for row in chain(self.paper.inline, *(each.rows for each in self.paper.displays)):
            tokens = [token for token in row if token.text != "&"]
            try:
                for name in statements.given_by(cleaned(tokens)) if len(tokens) < 200 else ():
                    found[name].append(statements.formula(tokens))
            except InputError:
                continue
        return found

    def _remember(
        self, links: list[PrintedLink], found: list[Finding], ids: list[str], hedged: bool, concluded: bool
    ) -> None:
        """A chain counts up to its first slip. What it would state with the slip is kept apart."""
        memory = self.memory
        if not links:
            return
        conditions = [each.condition for each in equating.local_ranges(memory, [links])]
        conditions += [*self.orders.given.get(links[0].name, ()), *(c for each in found for c in each.guessed)]
        names = shapes.names(*(side for link in links for side in (link.lhs, link.rhs)))
        under = [known for each in found for known in each.used if isinstance(known, Equation) and known.is_value]
        under += [each for each in memory.settings() if each.lasts == "sentence" or each.gives in names]
        under = [
            each for each in dict.fromkeys(under) if each.lasts != "paper" and each.gives != shapes.label(links[0].lhs)
        ]
        supposed = [k for each in found for k in each.used if isinstance(k, Law | Independence) and k.lasts != "paper"]
        sound = next((i for i, each in enumerate(found) if each.verdict.status == "refuted"), len(links))
        for end in dict.fromkeys([len(links), sound]):
            fields = {
                "at": links[0].at,
                "place": memory.advance(),
                "under": tuple(under),
                "link": " ".join(ids[:end]),
                "display": links[end - 1].name,
                "hedged": hedged or bool(links[0].doubt),
                "failed": end > sound,
                "concluded": concluded,
                "proved": all(each.verdict for each in found[:end]),
            }
            for equation in list(equating.equations(memory, links[:end], conditions, **fields)):
                if equation.is_value and (equation.hedged or equation.rhs.is_number) and not links[0].defines:
                    equation.lasts = "sentence" if equation.hedged else "block"
                elif supposed:
                    equation.lasts = supposed[0].lasts
                memory.add(equation)
                for name in {link.name for link in links[:end]} - {equation.display} if end <= sound else ():
                    memory.by_display[name].append(equation)
        if len(links) == 1 and links[0].relation != "==" and found[0].verdict.status == "assumed":
            condition = sp.Rel(links[0].lhs, links[0].rhs, links[0].relation, evaluate=False)
            where = {
                "at": links[0].at,
                "place": memory.advance(),
                "link": ids[0],
                "guess": hedged or bool(links[0].doubt),
            }
            noting.add_range(memory, condition, Force.ASSUMED, where)


def _in_order_of_use(chains: list[list[PrintedLink]], display: Display) -> list[list[PrintedLink]]:
    """A definition at the end of a row, as in `p = \\rho q, \\quad \\rho = \\lambda/\\mu`, is a "where" clause."""
    if len(chains) < 2 or "arrow" in chains[-1][0].doubt:
        return chains
    before, (last, *more) = chains[-2], chains[-1]
    trailing = not more and last.relation == "==" and isinstance(last.lhs, sp.Symbol) and not last.rhs.is_number
    one_row = any(before[-1].at in row and last.at in row for row in display.rows)
    if trailing and one_row and str(last.lhs) in shapes.names(before[-1].rhs) - shapes.names(before[0].lhs or sp.S.One):
        return [chains[-1], *chains[:-1]]
    return chains


def _is_side_condition(links: list[PrintedLink], chains: list[list[PrintedLink]], display: Display) -> bool:
    """As `\\lambda = \\mu` is beside a formula, where it names that row's case."""

    def is_value(each: list[PrintedLink]) -> bool:
        link = each[0]
        simple = link.rhs.is_number or link.rhs.is_Symbol
        return len(each) == 1 and link.relation == "==" and isinstance(link.lhs, sp.Symbol) and simple

    row = next((row for row in display.rows if links[0].at in row), [])
    before = takewhile(lambda each: each is not links, chains)
    return len(display.rows) > 1 and is_value(links) and any(x[-1].at in row and not is_value(x) for x in before)
