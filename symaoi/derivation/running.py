"""Running steps in the order of what they rest on."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from difflib import get_close_matches

import sympy as sp

from symaoi.derivation.citing import Library, cited
from symaoi.derivation.declared import check_declared
from symaoi.derivation.definitions import opened
from symaoi.derivation.language import Derivation
from symaoi.derivation.results import FAILED, Result, Run
from symaoi.derivation.steps import Instance, Step
from symaoi.kernel.refusals import OutOfTime, time_limit
from symaoi.prover import TIME_LIMIT, Contradiction, Problem, Verdict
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
        # For a link that the kernel has proved in another process: the assumptions of that verdict.
        self.proved_elsewhere: Callable[[Step, int], tuple[str, ...] | None] = lambda step, index: None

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
    ) -> Run:
        """Check `steps`, or all. With `errors`, one in a step goes there and the other steps still run."""
        chosen = self.steps if steps is None else list(steps)
        for done, step in enumerate(chosen):
            progress(f"checking {done + 1}/{len(chosen)} {step.id}")
            try:
                self.result(step)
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

    def _check(self, step: Step, uses: list[Instance]) -> Result:
        if not step.links:
            raise step.error("the chain has no lines; add them with .then(relation, rhs, reason)")
        verdicts: list[Verdict] = []
        for index, link in enumerate(step.links):
            try:
                verdicts.append(self._verdict(step, verdicts[-1].claim.rhs if verdicts else step.lhs, index))
            except InputError as error:
                raise (error if error.file else replace(step, line=link.line).error(error.cause)) from None
        used = tuple(dict.fromkeys(self._results[each.step] for each in uses))
        result = Result(self.id(step), step, tuple(verdicts), used)
        self._library.add(result, uses)
        return result

    def problem(self, step: Step, index: int = 0) -> Problem:
        """The hypotheses and facts of one link of a step. The steps that it uses must have run."""
        d, used = step.derivation, [] if step.kind in ("definition", "premise") else cited(step, index)
        given = hypotheses([opened(d, each) for each in (*d.given, *step.given)])
        facts = tuple(self._library.fact(each, step) for each in used)
        limit = step.time_limit or d.time_limit or self.time_limit
        return Problem(given, facts, d.model, limit, doubted=step.kind == "erratum")

    def _verdict(self, step: Step, lhs: sp.Expr, index: int) -> Verdict:
        link, d, problem = step.links[index], step.derivation, self.problem(step, index)
        lhs = opened(d, lhs)
        claim = Claim(lhs, link.relation, lhs if link.rhs is None else opened(d, link.rhs))
        if step.kind in ("definition", "premise"):
            problem.check_hypotheses()
            if step.kind == "definition":
                check_declared(step, problem)
            return Verdict("defined" if step.kind == "definition" else "assumed", claim, problem.given)
        if step.decide:
            try:
                with time_limit(problem.time_limit):
                    return step.decide(lhs, problem.given)
            except OutOfTime:
                return Verdict("undecided", claim, problem.given, problem.out_of_time)
        assumptions = self.proved_elsewhere(step, index)
        if assumptions is not None and not any(self._results[each.step].is_hedged for each in cited(step)):
            return Verdict(
                "proved", claim, problem.given, assumptions=assumptions, _working=lambda: problem.prove(claim).worked
            )
        try:
            if link.rhs is not None:
                return problem.prove(claim)
            return problem.solve(lhs) if step.kind == "solved" else problem.compute(lhs)
        except Contradiction:
            results = [self._results[each.step] for each in cited(step, index)]
            if not any(each.unsound or each.status in FAILED for each in results):
                raise
            reason = "the steps that it uses are not all proved, and they contradict its hypotheses"
            return Verdict("undecided", claim, problem.given, reason)
