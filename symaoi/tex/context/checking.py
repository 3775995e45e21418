"""The verdict on one link, from what the paper has stated before it."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import sympy as sp

from symaoi.prover import Verdict
from symaoi.terms import Claim
from symaoi.tex.context import blaming, formula_laws, guessing, mending, shapes
from symaoi.tex.context.blaming import Setting
from symaoi.tex.context.choosing import Choice
from symaoi.tex.context.estimating import meets
from symaoi.tex.context.known import Equation, Independence, Known, Law
from symaoi.tex.context.memory import Memory
from symaoi.tex.context.trials import Trial
from symaoi.tex.formulas import unknowns

_LEAST, _SHARE = 1.0, 1 / 30  # Of the time limit, for one try.
_PROVIDED, _UNSTATED = "provided that ", ", which the paper does not state"
_SMOOTH = "the arbitrary functions are smooth"


@dataclass(frozen=True)
class Finding:
    """`used` is what the verdict takes from the paper. A link that `conflicts` differs from that, and is undecided.

    `guessed` are the conditions that its proof needs.
    """

    verdict: Verdict
    used: Sequence[Known] = ()
    conflicts: bool = False
    guessed: tuple[Any, ...] = ()


class Checker:
    def __init__(self, memory: Memory, time_limit: float) -> None:
        self.memory, self.time_limit = memory, time_limit
        self._started = time.monotonic(), time.process_time()

    @property
    def seconds(self) -> float:
        """For one try, since most are in vain: a part of the time limit, and more of it on a busy machine."""
        waited, worked = time.monotonic() - self._started[0], time.process_time() - self._started[1]
        busy = max(1, (waited + 0.3) / (worked + 0.1))
        return min(self.time_limit, round(max(_LEAST, self.time_limit * _SHARE) * busy, 1))

    def tries(self, claim: Claim, printed: tuple[Any, ...], preferred: Sequence[Equation]) -> Iterator[Trial]:
        """From the equations that are `preferred` and the newest of the rest; then from the newest alone."""
        choices = [Choice(self.memory, claim, each) for each in ([preferred, ()] if preferred else [()])]
        seen, end = set(), time.monotonic() + self.seconds * 1.5
        for equations in chain.from_iterable(each.tries() for each in choices):
            if frozenset(equations) in seen or _is_news(claim, equations):
                continue
            seen.add(frozenset(equations))
            trial = guessing.guessed(Trial(self.memory, claim, printed, equations, self.seconds))
            if trial.seems_true is False:
                yield trial
                continue
            if trial.seems_true is None and any(self._is_stale(each) for each in equations if each not in preferred):
                continue
            if trial.probe.contradictory and trial.ranges:
                trial = guessing.guessed(replace(trial, bare=True, guesses=()))
            yield from [trial] * (not trial.probe.contradictory)
            if "time limit" in trial.probe.reason or time.monotonic() > end:
                return
        yield from self._by_law(choices[0], printed)

    def _by_law(self, choice: Choice, printed: tuple[Any, ...]) -> Iterator[Trial]:
        """With a law in place of the formula for a density or the like."""
        wanted = shapes.quantities(choice.whole)
        random = shapes.random_names(choice.whole, *(each.rhs for each in choice.closure(wanted)))
        lawless = (name for name in sorted(random) if not self.memory.law(name))
        if laws := {name: law for name in lawless if (law := formula_laws.law(self.memory, name))}:
            wanted = wanted.union(*(law.source.quantities - {law.source.lhs} for law in laws.values()))
            equations = (each for each in choice.closure(wanted) if laws.keys().isdisjoint(each.names))
            trial = Trial(self.memory, choice.claim, printed, tuple(equations), self.seconds, by_law=True)
            trial = guessing.guessed(trial)
            yield from [trial] * (not trial.probe.contradictory)

    def _is_stale(self, equation: Equation) -> bool:
        """Whether it is likely to be about another model."""
        memory = self.memory
        plain = equation.is_definition and not equation.rhs.has(*shapes.LARGE)
        return not (plain or memory.is_near(equation)) and memory.is_reused(equation)

    def holds(self, claim: Claim, printed: tuple[Any, ...], preferred: Sequence[Equation] = ()) -> bool:
        """Whether it does at least where the usual guesses do. This makes no verdict."""
        tries = self.tries(claim, printed, preferred)
        return any(each.seems_true or (each.seems_true is None and each.probe.holds) for each in tries)

    def supplied(self, claim: Claim, printed: tuple[Any, ...], equations: Sequence[Equation]) -> Finding | None:
        """A proof with these equations preferred, if there is a quick one."""
        for trial in self.tries(claim, printed, equations):
            if trial.seems_true is not False and trial.probe.holds and _is_sound(trial := guessing.fewest(trial)):
                found = self._proved(trial, trial.decide(self.time_limit))
                return found if found.verdict else None
        return None

    def finding(self, claim: Claim, printed: tuple[Any, ...], setting: Setting) -> Finding:
        failed = []
        for trial in self.tries(claim, printed, setting.cited):
            if trial.seems_true is False or not trial.probe.holds:
                failed.append(trial)
            elif _is_sound(trial := guessing.fewest(trial)):
                return self._proved(trial, trial.decide(self.time_limit))
        likely = next((each for each in failed if each.seems_true), None)
        if likely and claim.relation == "==":
            verdict = likely.decide(self.seconds / 2) if likely.probe.leaves else None
            return self._deeply_proved(likely, verdict) if verdict else _undecided(likely)
        found = self._failed(claim, failed, setting)
        open_ = not (found.verdict or found.conflicts or found.verdict.status == "refuted")
        return (self._near_miss(claim, failed, setting) if open_ and claim.relation == "==" else None) or found

    def _near_miss(self, claim: Claim, failed: Sequence[Trial], setting: Setting) -> Finding | None:
        """A conflict, if one small change would make it true and nothing says that it is about something else."""
        for trial in failed if not setting.rounded else ():
            meant = blaming.is_meant(trial, setting)
            change = mending.misspelt_subscript(trial)
            if change or (meant and (change := mending.near_miss(trial)) and not setting.rescue()):
                reason = f"{_conflict(trial)}; it seems to hold with {change}"
                return Finding(Verdict("undecided", claim, (), reason), trial.used, conflicts=True)
            if meant and trial is failed[-1] and (sides := mending.unlike(trial)) and not setting.rescue():
                reason = f"{_conflict(trial)}; its sides come to {sides}"
                return Finding(Verdict("undecided", claim, (), reason), trial.used, conflicts=True)
        return None

    def _failed(self, claim: Claim, failed: Sequence[Trial], setting: Setting) -> Finding:
        if first := next(filter(blaming.is_pinned, failed), None):
            found = self._pinned(first, next(each for each in reversed(failed) if _is_fuller(each, first)), setting)
            if found.conflicts and not first.by_law and failed[-1].by_law and blaming.is_pinned(failed[-1]):
                again = self._pinned(failed[-1], failed[-1], setting)
                return again if again.verdict.status == "refuted" else found
            return found
        return self._unpinned(claim, failed, setting)

    def _pinned(self, first: Trial, last: Trial, setting: Setting) -> Finding:
        """`first` has the fewest equations that pin it down. A witness must meet those of `last`."""
        if first.seems_true is None and "time limit" in first.probe.reason:
            return _undecided(first)
        if first.seems_true is False and first.link.relation == "==" and not blaming.follows(first, setting):
            return self._conflicting(first, setting)
        verdict = last.decide(self.seconds, witnesses=True)
        if not verdict and verdict.status != "refuted" and last is not first and blaming.differs(last):
            last, verdict = first, first.decide(self.seconds, witnesses=True)  # No law may meet all the means.
        if verdict:
            return self._deeply_proved(last, verdict)
        if verdict.status != "refuted" and last.seems_true is False and any(each.general for each in last.equations):
            again = replace(last, by_formula=True).decide(self.seconds, witnesses=True)
            verdict = again if again.status == "refuted" else verdict
        if verdict.status != "refuted" and (plain := _without_means(last)):
            again = plain.decide(self.seconds, witnesses=True)
            verdict = replace(again, claim=last.claim) if again.status == "refuted" else verdict
        if verdict.status == "refuted" and (whole := self._completed(last)) and not blaming.differs(whole):
            verdict = whole.decide(self.seconds)  # The witness ignores an equation in force, which may be the reason.
            return self._deeply_proved(whole, verdict) if verdict and _is_sound(whole) else _undecided(whole)
        if verdict.status == "refuted":
            reason, conflicts = blaming.reservation(first, last, verdict, setting)
        else:
            reason, conflicts = blaming.without_witness(first, setting)
        if not reason:
            return Finding(verdict, last.used if verdict.status == "refuted" else ())
        reason = f"{_conflict(first)}; {reason}" if conflicts else reason
        return Finding(Verdict("undecided", first.link, verdict.given, reason), first.used * conflicts, conflicts)

    def _completed(self, trial: Trial) -> Trial | None:
        """With the formulas in force for the names that it leaves free. None if there are none."""
        given = {each.gives for each in trial.equations}
        free = (x for side in trial.written_out for x in shapes.quantities(side) if x.is_Symbol)
        more = [each for each in Choice(self.memory, trial.link).closure(free) if each.gives not in given]
        return guessing.guessed(replace(trial, equations=(*trial.equations, *more), guesses=())) if more else None

    def _conflicting(self, trial: Trial, setting: Setting) -> Finding:
        """It differs from what came before, but the text does not say that it follows from that."""
        if not (reason := blaming.mismatch(trial, setting)) or setting.rescue():
            return Finding(Verdict("assumed", trial.link))
        return Finding(Verdict("undecided", trial.link, (), f"{_conflict(trial)}; {reason}"), trial.used, True)

    def _proved(self, trial: Trial, verdict: Verdict) -> Finding:
        if not verdict:
            return Finding(verdict)
        if verdict.claim.relation != "==" and trial.guesses and _is_range(trial.link):
            return Finding(Verdict("assumed", trial.link))  # The guess would be the claim itself.
        whole = sp.Tuple(*trial.written_out)
        if whole.has(*shapes.CALCULUS) and (lost := self.memory.lost & shapes.names(whole)):
            return Finding(Verdict("undecided", trial.link, (), f"the equation that gives {min(lost)} was not read"))
        needs = [*map(guessing.said, trial.guesses), *(str(law) for law in trial.laws.values() if law.guess)]
        earlier = (x for x in trial.used if isinstance(x, Law | Independence) and self.memory.is_from_elsewhere(x))
        lines = sorted({each.at.line or 0 for each in earlier})
        needs += [f"what line {line} says holds here too" for line in lines]
        if _SMOOTH in verdict.assumptions and _has_arbitrary_calculus(whole):
            needs.append(_SMOOTH)
        if needs:
            verdict = provided(verdict, needs)
        guessed = tuple(each.condition for each in trial.guesses if each.condition is not None)
        return Finding(verdict, trial.used, guessed=guessed)

    def _deeply_proved(self, trial: Trial, verdict: Verdict) -> Finding:
        """A proof that takes lemmas or induction is slow, so the guesses are not dropped one by one."""
        for lighter in guessing.lighter(trial):
            if again := lighter.decide(self.seconds):
                return self._proved(lighter, again)
        return self._proved(trial, verdict)

    def _unpinned(self, claim: Claim, failed: Sequence[Trial], setting: Setting) -> Finding:
        """A quantity on one side only can be solved for, so the link may be what fixes it."""
        hopeful = [each for each in failed if each.seems_true is not False]
        if hopeful and claim.relation != "==" and not _is_range(claim):
            for trial in dict.fromkeys(
                [hopeful[0], *(each for each in hopeful if set(each.equations) & set(setting.cited))][:2]
            ):
                if verdict := trial.decide(self.seconds / 4):
                    return self._deeply_proved(trial, verdict)
        named = setting.first and shapes.is_quantity(claim.lhs)
        if hopeful and hopeful[0] is failed[0] and not blaming.balance(hopeful[0]).reduced:
            alike = shapes.names(claim.lhs) == shapes.names(claim.rhs) and not named
            if (alike or hopeful[0].laws) and not unknowns.within(claim.lhs, claim.rhs):
                return _undecided(hopeful[0])
        return Finding(Verdict("assumed", claim))


def provided(verdict: Verdict, needs: Sequence[str]) -> Verdict:
    """A proof, with these conditions besides those that it has."""
    before = verdict.reason.removeprefix(_PROVIDED).removesuffix(_UNSTATED) * verdict.reason.startswith(_PROVIDED)
    reason = _PROVIDED + " and ".join(filter(None, [before, *needs])) + _UNSTATED
    return replace(verdict, status="conditional", reason=reason)


def _without_means(trial: Trial) -> Trial | None:
    """An equality with the stated values in place of its means, so a witness need find no law with them all."""
    left, right = trial.written_out
    valued = shapes.random_names(*(each.lhs for each in trial.equations)) - trial.laws.keys()
    plain = all(each.gives and not each.general for each in trial.equations)
    if not (valued and plain and trial.link.relation == "==") or sp.Tuple(*trial.written_out).has(*shapes.CALCULUS):
        return None
    if valued & shapes.names(left, right) or shapes.random_names(left, right) - trial.laws.keys():
        return None
    conditions = [condition for each in trial.equations for condition in each.conditions]
    kept = tuple(each for each in trial.equations if each.is_definition and each.gives not in trial.random)
    guesses = tuple(each for each in trial.guesses if each.condition is not None)
    printed = (*trial.printed, *conditions)
    return replace(trial, link=Claim(left, "==", right), printed=printed, equations=kept, guesses=guesses)


def _undecided(trial: Trial) -> Finding:
    return Finding(Verdict("undecided", trial.link, (), trial.why()))


def _is_news(claim: Claim, equations: Sequence[Equation]) -> bool:
    """Whether a side is a name that stands nowhere else, so that no try can succeed."""
    for side, other in ((claim.lhs, claim.rhs), (claim.rhs, claim.lhs)):
        if claim.relation == "==" and not isinstance(side, shapes.MEANS) and shapes.is_quantity(side):
            rest = shapes.quantities(other).union(*(each.quantities for each in equations))
            own = shapes.family(side) or shapes.label(side)
            if all(own != (shapes.family(x) or shapes.label(x)) for x in rest) and not shapes.random_names(side):
                return own not in shapes.names(other) and shapes.is_name(claim.lhs)
    return False


def _is_sound(trial: Trial) -> bool:
    """Equations from different parts of a paper can force all to be 0, and then anything follows from them."""
    link = trial.link
    if (
        link.relation != "=="
        or 0 in (link.lhs, link.rhs)
        or len(trial.equations) < 1 + all(each.gives for each in trial.equations)
    ):
        return True
    if found := trial.estimate():
        return not meets("==", found.values[0], 0)
    return not replace(trial, link=Claim(link.lhs, "==", sp.Mul(2, link.rhs, evaluate=False))).probe.holds


def _is_fuller(trial: Trial, first: Trial) -> bool:
    """Whether a witness should meet its equations too. A relation from elsewhere may leave no room for one."""
    more = set(trial.equations) - set(first.equations)
    alike = trial.by_law == first.by_law and set(first.equations) <= set(trial.equations)
    return alike and all(each.gives for each in more)


def _is_range(claim: Claim) -> bool:
    sides = sp.Tuple(claim.lhs, claim.rhs)
    return shapes.names(claim.lhs).isdisjoint(shapes.names(claim.rhs)) and not sides.has(*shapes.LARGE, *shapes.MEANS)


def _has_arbitrary_calculus(whole: sp.Basic) -> bool:
    return any(
        shapes.family(x).endswith(")")
        for each in whole.atoms(*shapes.CALCULUS, sp.Integral)
        for x in shapes.quantities(each)
    )


def _conflict(trial: Trial) -> str:
    stated = [each for each in trial.used if isinstance(each, Equation | Law)]
    places = (
        f"({each.display})" if isinstance(each, Equation) and each.display else f"line {each.at.line}"
        for each in stated
    )
    return f"it conflicts with {', '.join(dict.fromkeys(places))}" if stated else "the sides differ"
