"""The outcome of running steps."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from symaoi.derivation.chores import Chore
from symaoi.derivation.language import Derivation
from symaoi.derivation.steps import Step, overall
from symaoi.explanation.chains import Chain, Explanation
from symaoi.prover.verdict import Status, Verdict
from symaoi.terms import Claim

WORST_FIRST: tuple[Status, ...] = (
    "refuted", "undecided", "tested", "conditional", "proved", "assumed", "defined",
)  # fmt: skip
FAILED = WORST_FIRST[:3]


@dataclass(frozen=True, eq=False)
class Result:
    """One step with a verdict for each of its links.

    `id` is the step's own id, or `derivation.id` where two derivations of the run share that.
    `uses` holds the steps that it cites, the definitions of its symbols among them.
    """

    id: str
    step: Step
    verdicts: tuple[Verdict, ...]
    uses: tuple["Result", ...]

    def __post_init__(self) -> None:
        # Filled in order of use, so that a long chain of steps never recurses.
        _ = self.roots, self.assumptions, self.is_as_declared

    @cached_property
    def verdict(self) -> Verdict:
        """The verdict of the first of the links that did worst."""
        return min(self.verdicts, key=lambda verdict: WORST_FIRST.index(verdict.status))

    @cached_property
    def status(self) -> Status:
        return self.verdict.status

    @property
    def line(self) -> int:
        """The line of the link that fails, or else of the step."""
        return self.step.line if self.verdict else self.step.links[self.verdicts.index(self.verdict)].line

    @cached_property
    def claim(self) -> Claim:
        """The relation between the step's two ends."""
        relation = overall(verdict.claim.relation for verdict in self.verdicts)
        return Claim(self.verdicts[0].claim.lhs, relation, self.verdicts[-1].claim.rhs)

    @cached_property
    def roots(self) -> tuple["Result", ...]:
        """The premises, conditional steps and failed steps that this one rests on, at any depth."""
        found: dict[Result, None] = {}
        for used in self.uses:
            found |= dict.fromkeys(used.roots)
            if used.status not in ("proved", "defined"):
                found[used] = None
        return tuple(found)

    @cached_property
    def explanation(self) -> Explanation:
        """The explanations of the links as one. Chains that follow one another under the same conditions are joined."""
        return self.explaining.value

    @cached_property
    def explaining(self) -> Chore[Explanation]:
        return Chore(self._joined)

    def _joined(self) -> Explanation:
        parts = [verdict.explanation for verdict in self.verdicts]
        chains: list[Chain] = []
        for part in parts:
            first = part.chains[0] if len(part.chains) == 1 else None
            if first and chains and chains[-1].end == first.start and chains[-1].given == first.given:
                chains[-1] = chains[-1].then(first)
            else:
                chains += part.chains
        lemmas = tuple(dict.fromkeys(each for part in parts for each in part.lemmas))
        return Explanation(tuple(chains), lemmas, tuple(each for part in parts for each in part.certificate))

    @cached_property
    def assumptions(self) -> tuple[str, ...]:
        """What the proofs of this step, and of those below it, take for granted, such as finite moments."""
        own = [each for verdict in self.verdicts for each in verdict.assumptions]
        return tuple(dict.fromkeys([*own, *(each for used in self.uses for each in used.assumptions)]))

    @property
    def premises(self) -> tuple["Result", ...]:
        return tuple(root for root in self.roots if root.status == "assumed")

    @property
    def unsound(self) -> tuple["Result", ...]:
        """The refuted and unproved steps that this one rests on, at any depth."""
        return tuple(root for root in self.roots if root.status in FAILED)

    @property
    def is_hedged(self) -> bool:
        """Whether this step, or one that it rests on, is conditional or has failed."""
        return any(each.status in (*FAILED, "conditional") for each in (self, *self.roots))

    @cached_property
    def is_as_declared(self) -> bool:
        """Whether, of this step and those that it rests on, the errata are refuted and the others hold outright."""
        expected = ("refuted",) if self.step.kind == "erratum" else ("proved", "assumed", "defined")
        return self.status in expected and all(used.is_as_declared for used in self.uses)

    @property
    def does_not_follow(self) -> bool:
        """Refuted only as an inference: the witness meets the steps used, which may not pin the model down."""
        return self.status == "refuted" and bool(self.verdict.reason or self.unsound)

    def passes(self, *, strict: bool = False, allow: Collection[str] = ()) -> bool:
        if self.step.kind == "erratum":
            return self.status == "refuted"
        return all(verdict.passes(strict=strict, allow=allow) for verdict in self.verdicts)


@dataclass(frozen=True)
class Run:
    """Results in the order of their files and lines."""

    derivations: tuple[Derivation, ...]
    results: tuple[Result, ...]

    def of(self, derivation: Derivation) -> list[Result]:
        return [result for result in self.results if result.step.derivation is derivation]

    def correction(self, erratum: Result) -> Result | None:
        """The result of the step that corrects an erratum, if it is in this run."""
        named = erratum.step.correction
        step = erratum.step.derivation[named] if isinstance(named, str) else named
        return next((result for result in self.results if result.step is step), None)

    def counts(self) -> dict[Status, int]:
        counted = Counter(result.status for result in self.results)
        return {status: counted[status] for status in WORST_FIRST if counted[status]}
