"""Running steps in the order of what they rest on."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import partial

import sympy as sp

from symaoi.derivation import stating
from symaoi.derivation.citing import Library, Reading, cited, named
from symaoi.derivation.declared import check_declared
from symaoi.derivation.language import Derivation
from symaoi.derivation.results import FAILED, Result, Run
from symaoi.derivation.steps import Instance, Step
from symaoi.kernel.refusals import Refused
from symaoi.prover import TIME_LIMIT, Contradiction, Problem, Verdict
from symaoi.prover.deciding import explained
from symaoi.prover.issuing import REPORT_IT
from symaoi.terms import Claim, InputError, hypotheses


class Runner:
    """Checks steps on demand, each once. `time_limit` is for steps and derivations that set none."""

    def __init__(self, derivations: Sequence[Derivation], *, time_limit: float | None = None) -> None:
        self.derivations = tuple(derivations)
        self.steps = [step for derivation in derivations for step in derivation.steps]
        self.time_limit = time_limit or TIME_LIMIT
        self._own = set(self.steps)
        self._bearers = Counter(step.id for step in self.steps)
        self._results: dict[Step, Result] = {}
        self._library = Library()
        self._readings: dict[Step, Reading] = {}
        # For a link that has been decided in another process: that verdict, without its claim.
        self.decided_elsewhere: Callable[[Step, int], Verdict | None] = lambda step, index: None

    def id(self, step: Step) -> str:
        return step.id if self._bearers[step.id] == (step in self._own) else step.full_id

    def find(self, id: str) -> Step:
        """The step that a user names, by `id` or `derivation.id`."""
        found = [step for step in self.steps if id in (step.id, step.full_id)]
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(f"{id!r} could be any of {', '.join(step.full_id for step in found)}")
        near = get_close_matches(id, [self.id(step) for step in self.steps])
        raise InputError(f"there is no step {id!r}" + (f"; did you mean {' or '.join(near)}?" if near else ""))

    def run(
        self,
        steps: Iterable[Step] | None = None,
        progress: Callable[[str], None] = lambda text: None,
        errors: list[InputError] | None = None,
        checked: Callable[[Result], None] = lambda result: None,
    ) -> Run:
        """Check `steps`, or all. `checked` hears of each result as it comes.

        With `errors`, one in a step goes there and the other steps still run.
        """
        chosen = self.steps if steps is None else list(steps)
        for done, step in enumerate(chosen):
            progress(f"checking {done + 1}/{len(chosen)} {step.id}")
            try:
                checked(self.result(step))
            except InputError as error:
                if errors is None:
                    raise
                errors += [error] * (str(error) not in map(str, errors))
        return Run(self.derivations, tuple(self._results[step] for step in chosen if step in self._results))

    def result(self, step: Step) -> Result:
        """Check one step, after those that it uses. A loop, since chains of steps can be very long."""
        path = {step: cited(step)} if step not in self._results else {}
        while path:
            last, uses = next(reversed(path.items()))
            waiting = next((each.step for each in uses if each.step not in self._results), None)
            if waiting is None:
                self._results[last] = self._check(last, uses)
                del path[last]
            elif waiting in path:
                circle = [*list(path)[list(path).index(waiting) :], waiting]
                raise last.error(f"circular reference: {' -> '.join(each.id for each in circle)}")
            else:
                path[waiting] = cited(waiting)
        return self._results[step]

    def is_ready(self, step: Step) -> bool:
        """Whether all the steps that it uses have been checked."""
        try:
            return all(each.step in self._results for each in cited(step))
        except InputError:
            return False

    def _check(self, step: Step, uses: list[Instance]) -> Result:
        if not step.links:
            raise step.error("the chain has no lines; add them with .then(relation, rhs, reason)")
        verdicts: list[Verdict] = []
        line = step.line
        try:
            self._readings[step] = self._library.read(step, uses)
            problems = [self.problem(step, index) for index in range(len(step.links))]
            for index, problem in enumerate(problems):
                line = step.links[index].line
                verdicts.append(self._verdict(step, verdicts[-1].claim.rhs if verdicts else step.lhs, index, problem))
            used = tuple(dict.fromkeys(self._results[each.step] for each in uses))
            result = Result(self.id(step), step, tuple(verdicts), used)
            self._keep(result, problems)
        except InputError as error:
            raise (error if error.file else replace(step, line=line).error(error.cause)) from None
        except Refused as refusal:
            raise replace(step, line=line).error(explained(refusal)) from None
        except RecursionError:
            raise step.error("it is nested too deeply once its definitions are written out") from None
        except Exception as error:
            raise step.error(f"symaoi stopped with {type(error).__name__}: {str(error)[:200]}; {REPORT_IT}") from error
        return result

    def _keep(self, result: Result, problems: list[Problem]) -> None:
        """Put the step's theorem into the library."""
        step, claim, scope = result.step, result.claim, problems[0].scope
        try:
            if step.kind in ("premise", "definition"):
                theorem = stating.stated(step, claim, problems[0])
            elif any(link.rhs is None and v.status == "undecided" for link, v in zip(step.links, result.verdicts)):
                theorem = None  # No formula was found, so there is nothing to cite.
            else:
                theorem = stating.reached(step, claim, result.verdicts, problems)
        except (Refused, RecursionError):
            theorem = None
        self._library.add(result, theorem, self._readings[step], scope)

    def problem(self, step: Step, index: int = 0) -> Problem:
        """The hypotheses and facts of one link of a step. The step must have run, or be running."""
        d, reading = step.derivation, self._readings[step]
        used = [] if step.kind in ("definition", "premise") else named(step, index)
        return Problem(
            hypotheses([*d.given, *step.given]),
            tuple(fact for each in used for fact in reading.facts[each]),
            d.model,
            step.time_limit or d.time_limit or self.time_limit,
            witnesses=reading.unread.isdisjoint(used),
            doubted=step.kind == "erratum",
            around=reading.around,
        )

    def _verdict(self, step: Step, lhs: sp.Expr, index: int, problem: Problem) -> Verdict:
        link = step.links[index]
        claim = Claim(lhs, link.relation, lhs if link.rhs is None else link.rhs)
        if step.kind in ("definition", "premise"):
            problem.check_hypotheses()
            if step.kind == "definition":
                check_declared(step, problem)
            return Verdict("defined" if step.kind == "definition" else "assumed", claim, problem.given)
        if unclear := self._readings[step].unclear:
            return Verdict("undecided", claim, problem.given, unclear)
        used = [self._results[each.step] for each in named(step, index)]
        found = self.decided_elsewhere(step, index)
        if found is not None and found.status == "refuted" and self._readings[step].doubt:
            found = None
        if found is not None and all(self._results[each.step].is_as_declared for each in cited(step)):
            found = replace(found, claim=claim, given=problem.given, _residual=lambda: problem.prove(claim).residual)
            return replace(found, _explain=lambda: problem.prove(claim).explanation)
        try:
            if step.decide:
                return problem.guarded(claim, partial(step.decide, problem, lhs))
            if link.rhs is not None:
                verdict = problem.prove(claim)
            elif step.kind != "solved":
                verdict = problem.compute(lhs)
            else:
                idle = named(step)[0] in self._readings[step].unread
                verdict = (
                    Verdict("undecided", claim, problem.given)
                    if idle
                    else problem.solve(lhs, stating.equation(used[0].step, problem))
                )
        except Contradiction:
            if not any(each.unsound or each.status in FAILED for each in used):
                raise
            reason = "the steps that it uses are not all proved, and they contradict its hypotheses"
            return Verdict("undecided", claim, problem.given, reason)
        if verdict.status == "refuted" and (doubt := self._readings[step].doubt):
            return Verdict("undecided", claim, problem.given, doubt)
        unread = [self.id(each.step) for each in named(step, index) if each in self._readings[step].unread]
        if unread and not verdict:
            return replace(
                verdict, reason=f"{', '.join(unread)} is not proved, or not clear, and cannot be used this way"
            )
        return verdict
