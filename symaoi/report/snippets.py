"""LaTeX for a paper: one file for each step, and one that defines `\\symaoi{id}` for all."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from symaoi.derivation import Result
from symaoi.notation import Latex, escape, plain
from symaoi.notation.lines import broken
from symaoi.report import displays, rendering, wording
from symaoi.report.displays import Row
from symaoi.report.settings import Settings
from symaoi.report.wording import Sentence
from symaoi.terms import Claim

INDEX = "symaoi.tex"
_NUMBER = 2.6  # The room that an equation's number takes, in em.


def file_stems(names: Iterable[str]) -> dict[str, str]:
    """A stem for each name that is safe, and distinct, on every file system."""
    safe = {name: re.sub(r"[^A-Za-z0-9_.-]", "_", name)[:80] for name in names}
    counts = Counter([INDEX[:-4], *(stem.lower() for stem in safe.values())])
    return {
        name: stem if counts[stem.lower()] == 1 else f"{stem}-{hashlib.sha256(name.encode()).hexdigest()[:6]}"
        for name, stem in safe.items()
    }


@dataclass(frozen=True)
class Snippet:
    """One step, as the templates see it. `caveat` must be printed wherever the formula is."""

    result: Result
    label: str
    caveat: str
    statement: str
    right: str
    chain: str
    rows: list[Row]


class Snippets:
    def __init__(self, settings: Settings) -> None:
        self.settings, self.printer = settings, Latex(settings.spelling)
        self.jinja = rendering.environment(
            settings.templates,
            html=False,
            text=escape,
            math=self.printer,
            sentence=self.sentence,
            display=self.display,
            linked=linked,
        )

    def sentence(self, parts: Sentence, room: float | None = None, *, large: bool = False) -> str:
        """Text with formulas in it, each of which may break across lines. `large` sets them as displays are."""
        room, style = (room or self.settings.width) * 0.9, r"\displaystyle " * large

        def inline(part: object) -> str:
            return r"\allowbreak ".join(f"${style}{line}$" for line in broken(self.printer.box(part), room))

        return "".join(escape(part) if isinstance(part, str) else inline(part) for part in parts)

    def display(self, claims: Sequence[Claim], room: float | None = None, remarks: Sequence[str] = ()) -> list[str]:
        """The lines of an `align*`."""
        room = room or self.settings.width
        return displays.aligned(displays.rows(self.printer, claims, room, remarks), room)

    def snippet(self, result: Result) -> Snippet:
        step, room = result.step, self.settings.width - _NUMBER
        notes = [*wording.warnings(result), "".join(map(_spoken, wording.proviso(result.verdicts)))]
        caveat = "; ".join(filter(None, ["refuted" if step.kind == "erratum" else "", *notes]))
        claims = [verdict.claim for verdict in result.verdicts]
        reasons = [link.reason for link in step.links] if self.settings.prose else ()
        chain = displays.rows(self.printer, claims, room, reasons)

        def marked(rows: list[Row]) -> str:
            last = rows[-1]
            rows = [*rows[:-1], Row(last.left, last.right, "; ".join(filter(None, [last.remark, caveat])))]
            return displays.formula(rows, room)

        right = [
            Row("", r"\quad " * bool(i) + line)
            for i, line in enumerate(broken(self.printer.box(result.claim.rhs), room - 6))
        ]
        label = re.sub(r"[^\w:./+ -]", "-", step.label or f"eq:{result.id}")
        statement = marked(displays.rows(self.printer, [result.claim], room))
        return Snippet(result, label, caveat, statement, marked(right).strip(), marked(chain), chain)

    def one(self, result: Result) -> str:
        """A step's display. One that does not pass gives a LaTeX error instead."""
        return rendering.render(
            self.jinja, "snippet.tex.j2", snippet=self.snippet(result), result=result, settings=self.settings
        )

    def files(self, results: Sequence[Result]) -> dict[str, str]:
        visible = [each for each in results if not each.step.hidden]
        stems = file_stems(each.id for each in visible)
        entries = [(self.snippet(each), self.one(each)) for each in visible]
        files = {f"{stems[snippet.result.id]}.tex": text for snippet, text in entries}
        return files | {INDEX: rendering.render(self.jinja, "symaoi.tex.j2", entries=entries, settings=self.settings)}


def _spoken(part: object) -> str:
    return part if isinstance(part, str) else plain(part)


def linked(result: Result) -> list[Claim]:
    return [verdict.claim for verdict in result.verdicts]
