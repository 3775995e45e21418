"""The whole proof of a result from its premises, as LaTeX to paste into a paper."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import chain, pairwise
from typing import Any

import sympy as sp

from symaoi.derivation import Derivation, Formulas, Result
from symaoi.derivation.chores import Chore
from symaoi.derivation.wording import TABLE_METHOD
from symaoi.notation import escape
from symaoi.notation.latex import spelling
from symaoi.notation.lines import width
from symaoi.prover import wording
from symaoi.prover.wording import Sentence
from symaoi.report import outline, passages, phrases
from symaoi.report.outline import Setting
from symaoi.report.passages import Display, Lemma, Number
from symaoi.report.settings import Settings
from symaoi.report.typesetting import Typesetter
from symaoi.terms import Transform

SCOPE = "\x01"  # In a label, where the name of the proof goes. No user's text prints as this character.
_SHORT = 11  # A definition of at most so many em stands in the text.
_TIGHT = r"\jot=2.2pt \abovedisplayskip=3pt plus 2pt \belowdisplayskip=\abovedisplayskip" + "\n"
_OPEN, _CLOSE = r"\begingroup\allowdisplaybreaks" + _TIGHT, "\\par\\endgroup\n"
_COUNTS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
Values = tuple[tuple[Any, Any], ...]
Piece = tuple[str, str]  # The kind of a piece of a proof, and its LaTeX.


@dataclass(frozen=True)
class Shared:
    """Many proofs, with each piece of text once. A proof is runs of `pieces`, each from a first to a last index."""

    pieces: list[str]
    runs: dict[Result, list[tuple[int, int]]]

    @cached_property
    def digest(self) -> str:
        """It tells these pieces from those of another project that the same paper inputs."""
        return _digest("".join(each.step.full_id for each in self.runs))[:4]

    @staticmethod
    def scope(result: Result) -> str:
        """What the labels of this result's proof begin with, so that they clash with no others."""
        return f"pf:{_digest(result.step.full_id)}"

    def named(self, name: str) -> list[str]:
        """The pieces, with `name` wherever a label holds the name of its proof."""
        return [piece.replace(SCOPE, name) for piece in self.pieces]


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:8]


def _label(of: Result | Lemma) -> str:
    if isinstance(of, Result):
        return f"{SCOPE}:{_digest(of.step.full_id)}"
    parts = [of.claim.lhs, of.claim.rhs, *sorted(of.given, key=str)]
    laws = sorted({f"{x}{x.args}" for x in phrases.names_in(parts) if isinstance(x, sp.Symbol)})
    return f"{SCOPE}:{_digest(f'{of.claim.relation}{parts}{laws}')}"


class Proofs:
    """Writes proofs, and keeps the text of each step for the next proof that holds it."""

    def __init__(self, settings: Settings) -> None:
        self.prose, label = settings.prose, cache(_label)
        self.tex = Typesetter(
            spelling(settings.spelling),
            settings.width,
            refer=lambda of: rf"\eqref{{{label(of)}}}",
            mark=lambda of: rf"\label{{{label(of)}}}",
        )
        self._facts, self._lemmas = cache(outline.Facts), cache(self._needed)
        self._is_short, self._given = cache(self._measured), cache(self._taken)
        self._step, self._written = cache(self._worked), cache(self._abbreviations)
        self._sharing = cache(lambda results: Chore(partial(self._together, results)))

    def text(self, result: Result) -> str:
        return "".join(text for _, text in self._pieces(result)).replace(SCOPE, Shared.scope(result))

    def sharing(self, results: Sequence[Result]) -> Chore[Shared]:
        """The proofs of the steps that pass and are not hidden.

        Pieces of one kind are kept together, so that the proofs along a chain of steps are a few runs each.
        """
        return self._sharing(tuple(results))

    @staticmethod
    def is_shared(result: Result) -> bool:
        return result.passes() and not result.step.hidden

    def _together(self, results: tuple[Result, ...]) -> Shared:
        proofs = {each: list(self._pieces(each)) for each in results if self.is_shared(each)}
        pieces = sorted(dict.fromkeys(chain.from_iterable(proofs.values())), key=lambda each: each[0])
        places = {piece: i for i, piece in enumerate(pieces)}
        runs = {result: _runs([places[each] for each in proof]) for result, proof in proofs.items()}
        return Shared([text for _, text in pieces], runs)

    def _pieces(self, top: Result) -> Iterator[Piece]:
        settings = outline.settings(top, self._facts)
        firsts: dict[Any, tuple[Setting, Transform]] = {}  # Where each kind of transform first stands.
        for setting in settings:
            for transform in (each for result in setting.results for each in self._facts(result).transforms):
                firsts.setdefault(phrases.written_as(transform), (setting, transform))
        done: set[Lemma] = set()
        yield "frame", _OPEN
        if warning := self._warning(top, settings):
            yield "opening", self.tex.sentence(warning) + "\n\n"
        for before, setting in zip([None, *settings], settings):
            renamed = self._renaming(before, setting) if before else ()
            yield from self._setting(before, setting, renamed, [each for at, each in firsts.values() if at is setting])
            for result in setting.results:
                if result.status not in ("assumed", "defined"):
                    lemmas = self._lemmas(result)
                    text = self._step(result, lemmas & done, renamed, result is top)
                    yield "result" if result is top else "step", text
                    done |= lemmas
        yield "frame", _CLOSE

    def _needed(self, result: Result) -> frozenset[Lemma]:
        """The lemmas of a step that is worked."""
        return frozenset(passages.lemmas(result) if result.verdict and not self._facts(result).restated else ())

    def _warning(self, top: Result, settings: list[Setting]) -> Sentence:
        if not top.unsound or not top.verdict:
            return []
        shown = {result for setting in settings for result in setting.results}
        faults = [[Number(each) if each in shown else each.claim, ", which ", _fault(each)] for each in top.unsound]
        ending = ". It shows only what would follow, and does not establish the result."
        return ["This argument rests on ", *phrases.listed(faults, ", on ", ", and on "), ending]

    def _renaming(self, before: Setting, setting: Setting) -> Values:
        """The letters that `setting` changes, if it is otherwise the one before."""
        used = {
            values
            for result in setting.results
            for each, values in self._facts(result).instances
            if each.step.derivation not in setting.derivation.lineage
        }
        values = next(iter(used)) if len(used) == 1 else ()
        if not passages.is_renaming(values):
            return ()
        given = {each.xreplace(dict(values)) for each in before.derivation.given}
        return values if given == set(setting.derivation.given) else ()

    def _setting(
        self, before: Setting | None, setting: Setting, renamed: Values, new: list[Transform]
    ) -> Iterator[Piece]:
        """The hypotheses, then the definitions, then the premises. The notation of the `new` is explained."""
        d, results = setting.derivation, setting.results
        further = before is not None and before.derivation in d.lineage
        old = before if renamed or further else None
        earlier = [_renamed(each.claim, renamed) for each in old.results if each.status == "defined"] if old else []
        definitions = [each for each in results if each.status == "defined"]
        short = [each for each in definitions if self._is_short(each) and _renamed(each.claim, ()) not in earlier]
        names = self._names(setting)
        known = {x.xreplace(dict(renamed)) if isinstance(x, sp.Basic) else x for x in self._names(old)} if old else ()
        given = [] if renamed else [each for each in d.given if not old or each not in old.derivation.given]
        declared = phrases.declarations([x for x in names if x not in known and not d.definition(x)])
        sentences: list[Sentence] = [["From here on we write ", *phrases.replaced(renamed), "."]] if renamed else []
        sentences += [[phrases.stopped(each.note)] for each in _described(setting, old) if each.note and not renamed]
        if declared:
            verb = "Now let " if before and not old else "Let "
            sentences.append([verb, *phrases.listed(declared, ", let ", ", and let "), "."])
        if given:
            verb = "Suppose further" if old else "Now suppose" if before and not declared else "Suppose"
            sentences.append([f"{verb} that ", *phrases.clauses(given), "."])
        sentences += map(phrases.notation, new)
        yield "opening", "\n" * bool(before) + "".join(self.tex.sentence(each) + "\n" for each in sentences)
        for start in range(0, len(short), 4):
            yield "abbreviation", self._written(tuple(short[start : start + 4]), bool(start))
        assumptions = {each for result in results for verdict in result.verdicts for each in verdict.assumptions}
        assumptions -= {each for r in (old.results if old else ()) for v in r.verdicts for each in v.assumptions}
        if granted := phrases.granted(
            sorted(assumptions), [*names, *known, *(self._names(before) if before else names)]
        ):
            yield "opening", self.tex.sentence(granted) + "\n"
        yield from (("definition", self._given(each)) for each in definitions if not self._is_short(each))
        if premises := [each for each in results if each.status == "assumed"]:
            count = _COUNTS[len(premises) - 1] if len(premises) <= len(_COUNTS) else len(premises)
            yield "frame", f"\nWe take {count} premise{'s' * (len(premises) > 1)} as given.\n"
            yield from (("premise", self._given(each)) for each in premises)

    def _names(self, setting: Setting) -> list[Any]:
        found: set[Any] = set()
        for facts in map(self._facts, setting.results):
            found |= facts.names
        found.update(phrases.names_in(setting.derivation.given))
        return sorted(found, key=lambda name: (name.name, str(getattr(name, "parameters", ""))))

    def _measured(self, result: Result) -> bool:
        """Whether it is a definition that can stand in the text."""
        step = result.step
        bare = result.status == "defined" and not (step.given or step.note)
        return bare and width(self.tex.of(result).printer(result.claim)) <= _SHORT

    def _abbreviations(self, results: tuple[Result, ...], more: bool) -> str:
        items = [
            self.tex.of(each).sentence(
                [each.claim, *([" (", phrases.in_passing(each.step.title), ")"] if each.step.title else [])]
            )
            for each in results
        ]
        return f"We {'also ' * more}write {''.join(phrases.listed(items))}.\n"

    def _cite(self, result: Result) -> Sentence:
        while restated := self._facts(result).restated:
            result = restated[0]
        return passages.spelled_out(result) if self._is_short(result) else [Number(result)]

    def _taken(self, result: Result) -> str:
        """A definition or a premise."""
        step = result.step
        words = [part for each in (step.source, step.note) if each for part in (phrases.stopped(each), " ")]
        free = [x for x in step.for_all if not any(each.has(x) for each in step.given)] * (step.kind == "premise")
        where = [each for each in (phrases.under(step.given), ["for all ", *phrases.listed(free)] * bool(free)) if each]
        where = phrases.listed(where)
        if step.kind == "definition":
            lead = [*phrases.capitalised(where), ", let"] if where else ["Let"]
        else:
            lead = ["That is, ", *where, ","] if where else ["That is,"]
        root = phrases.root(result.claim, "be") if step.kind == "definition" else None
        found = [
            Display(
                [*words, *lead, *([" ", *root[0]] if root else [])], [root[1] if root else result.claim], (), result
            )
        ]
        for block in _balance(result):
            found += [Display([block.caption] * (not i), [claim]) for i, claim in enumerate(block.claims)]
        return _heading(result) + self._set(result, found)

    def _worked(self, result: Result, done: frozenset[Lemma], renamed: Values, last: bool) -> str:
        """A step that is not taken as given. `done` holds those of its lemmas that the proof has worked before."""
        step = result.step
        if not result.verdict:
            return self._failed(result)
        if restated := self._facts(result).restated:
            return self._restatement(result, [each for each in restated[1] if each not in renamed], last)
        found = passages.working(result, self._cite, done)
        words = [phrases.stopped(step.note), " "] if self.prose and step.note else []
        words += passages.substitutions(result, self._cite, renamed)
        where = phrases.under(step.given)
        if where and len(found) > 1:
            words, where = [*words, "Suppose that ", *phrases.clauses(step.given), ". "], []
        uses = [self._cite(each) for each, _ in self._facts(result).instances]
        uses = [each for i, each in enumerate(uses) if each not in uses[:i] and isinstance(each[0], Number)]
        for i, display in enumerate(found):
            lead = _opening(display, found[:i], uses, last, where)
            reasons = display.reasons if len(display.claims) > 1 else ()
            found[i] = replace(display, lead=[*words * (not i), *phrases.capitalised(lead)], reasons=reasons)
        found[-1] = replace(found[-1], proviso=wording.proviso(result.verdicts))
        return ("\n" if last else _heading(result)) + self._set(result, found) + "This is the result.\n" * last

    def _restatement(self, result: Result, values: Sequence[tuple[Any, Any]], last: bool) -> str:
        changed = [" with ", *phrases.replaced(values)] if values else []
        where = [", ", *phrases.under(result.step.given)] if result.step.given else []
        if last:
            return self.tex.sentence(["The result is ", *self._cite(result), *changed, *where, "."]) + "\n"
        return self.tex.sentence(["We shall use ", *self._cite(result), *changed, "."]) + "\n" if values else ""

    def _failed(self, result: Result) -> str:
        where = [", ", *phrases.under(result.step.given)] if result.step.given else []
        lead = ["The following statement", *where, *[","] * bool(where), " ", _fault(result), ":"]
        text = _heading(result) + self._set(result, [Display(lead, [result.claim], (), result)])
        if witness := result.verdict.witness:
            at = ["At ", *wording.point(witness), " the"] if witness.values else ["The"]
            sides = [
                " left side is ",
                *wording.number(witness.left),
                ", and the right ",
                *wording.number(witness.right),
            ]
            text += self.tex.sentence([*at, *sides, "."]) + "\n"
        return text

    def _set(self, result: Result, found: list[Display]) -> str:
        tex = self.tex.of(result)
        return "".join(f"{tex.sentence(each.lead)}\n" * bool(each.lead) + tex.display(each) for each in found)


def _runs(places: list[int]) -> list[tuple[int, int]]:
    """The first and last of each stretch of consecutive numbers.

    >>> _runs([4, 5, 6, 1, 8, 9])
    [(4, 6), (1, 1), (8, 9)]
    """
    breaks = [i for i, (before, place) in enumerate(pairwise(places), 1) if place != before + 1]
    return [(places[start], places[end - 1]) for start, end in pairwise([0, *breaks, len(places)])]


def _opening(display: Display, before: list[Display], uses: list[Sentence], last: bool, where: Sentence) -> Sentence:
    """The words that bring in one display of a step, after the displays `before` it."""
    reason = display.reasons[0] if len(display.claims) == 1 and display.reasons else []
    if isinstance(display.numbered, Lemma):
        link = ["next", "also", "moreover"][(len(before) - 1) % 3] if before else "first"
    elif display.lead:
        link = ""
    elif before:
        link = "hence" if isinstance(before[-1].numbered, Lemma) else "next"
    else:
        link = "finally" * last
        if uses and not reason:
            reason = ["from ", *uses[0]] if len(uses) == 1 else ["combining ", *phrases.listed(uses)]
    parts = [each for each in ([link] * bool(link), display.lead or where, reason) if each]
    return [*wording.joined(parts), "," if link or reason or display.lead else " we have"] if parts else ["we have"]


def _balance(premise: Result) -> list[Formulas]:
    """If the premise is that of a table, the equations that its unknowns solve."""
    d = premise.step.derivation
    table = d.tables.get(premise.step.lhs) if premise.step.source.startswith(TABLE_METHOD) else None
    steps = [each for each in d.steps if table and each.kind == "premise" and d.tables.get(each.lhs) is table]
    blocks = (block for step in steps for exhibit in step.exhibits[:1] for block in exhibit.blocks(premise))
    return [block for block in blocks if isinstance(block, Formulas)]


def _heading(result: Result) -> str:
    return f"\n\\emph{{{escape(phrases.stopped(result.step.title))}}}\n" if result.step.title else "\n"


def _fault(result: Result) -> str:
    if result.status != "refuted":
        return "has not been proved"
    return "does not follow from what precedes it" if result.does_not_follow else "is false"


def _renamed(claim: Any, values: Values) -> tuple[Any, Any]:
    return claim.lhs.xreplace(dict(values)), claim.rhs.xreplace(dict(values))


def _described(setting: Setting, old: Setting | None) -> list[Derivation]:
    """The derivations whose notes say what the setting's names mean."""
    return [each for each in reversed(setting.derivation.lineage) if not old or each not in old.derivation.lineage]
