"""LaTeX for a paper: one file for each step, and one that defines `\\symaoi{id}` for all."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache

from symaoi.derivation import Result
from symaoi.notation import Latex, escape, plain
from symaoi.notation.latex import spelling
from symaoi.notation.lines import broken, width
from symaoi.report import displays, passages, phrases, rendering, wording
from symaoi.report.authors import label_of, notation_of
from symaoi.report.displays import Row
from symaoi.report.passages import Lemma
from symaoi.report.proofs import Proofs
from symaoi.report.settings import Settings
from symaoi.report.typesetting import NUMBER, Typesetter, after_a_verb
from symaoi.report.wording import Sentence
from symaoi.terms import Claim

INDEX = "symaoi.tex"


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
        self.settings, self.printer = settings, spelling(settings.spelling)
        self.proofs = Proofs(settings)
        self.jinja = rendering.environment(
            settings.templates,
            html=False,
            text=escape,
            math=self.printer,
            sentence=self.sentence,
            display=self.display,
            linked=linked,
            working=self.working,
        )
        self.snippet, self.displayed = cache(self._snippet), cache(self._displayed)

    def sentence(self, parts: Sentence, room: float | None = None, *, large: bool = False) -> str:
        """Text with formulas in it, each of which may break across lines. `large` sets them as displays are."""
        return Typesetter(self.printer, room or self.settings.width).sentence(parts, large=large)

    def display(self, claims: Sequence[Claim], room: float | None = None, remarks: Sequence[str] = ()) -> list[str]:
        """The lines of an `align*`."""
        room = room or self.settings.width
        return displays.aligned(displays.rows(self.printer, claims, room, remarks), room)

    def working(self, result: Result) -> str:
        """How a step follows, to stand after its statement. It has no label, so it clashes with nothing."""
        if not result.verdict:
            return ""
        tags = {lemma: f"L{i}" for i, lemma in enumerate(passages.lemmas(result), 1)}
        tex = Typesetter(
            self.printer,
            self.settings.width,
            refer=lambda of: f"({tags[of]})" if isinstance(of, Lemma) else "",
            mark=lambda of: rf"\tag{{{tags[of]}}}" if isinstance(of, Lemma) else "",
        ).of(result)
        found = passages.working(result, _cited)
        text = tex.sentence(passages.substitutions(result, _cited))
        if len(found) == len(found[0].claims) == 1 and any(found[0].reasons):
            return text + tex.sentence(["This holds ", *after_a_verb(found[0].reasons[0]), "."]) + "\n"
        for i, each in enumerate(found):
            lead = [*each.lead, ","] if each.lead else ["then" if i else "indeed,"]
            text += f"{tex.sentence(phrases.capitalised(lead))}\n{tex.display(each)}"
        return text

    def _snippet(self, result: Result) -> Snippet:
        step, room = result.step, self.settings.width - NUMBER
        printer = notation_of(result, self.printer)
        notes = [*wording.warnings(result), "".join(map(_spoken, wording.proviso(result.verdicts)))]
        caveat = "; ".join(filter(None, ["refuted" if step.kind == "erratum" else "", *notes]))
        reasons = [link.reason for link in step.links] if self.settings.prose else ()
        terms = [*phrases.under(step.given), *[" " * bool(step.given) + "(premise)"] * (step.kind == "premise")]

        def marked(rows: list[Row]) -> str:
            remark = rows[-1].remark + "; " * bool(rows[-1].remark and caveat) + caveat
            return displays.formula([*rows[:-1], replace(rows[-1], remark=remark)], room)

        chain = _followed(displays.rows(printer, linked(result), room, reasons), terms, printer, room)
        statement = _followed(displays.rows(printer, [result.claim], room), terms, printer, room)
        side = printer.sides(result.claim)[1]
        right = [Row("", r"\quad " * bool(i) + line) for i, line in enumerate(broken(side, room - 6))]
        return Snippet(result, label_of(result), caveat, marked(statement), marked(right).strip(), marked(chain), chain)

    def _displayed(self, result: Result) -> str:
        """A step's display. One that does not pass gives a LaTeX error instead."""
        return rendering.render(
            self.jinja, "snippet.tex.j2", snippet=self.snippet(result), result=result, settings=self.settings
        )

    def one(self, result: Result) -> str:
        """A step in the style that the settings ask for."""
        whole = self.settings.style == "proof" and result.passes()
        return self.proofs.text(result) if whole else self.displayed(result)

    def files(self, results: Sequence[Result]) -> dict[str, str]:
        visible = [each for each in results if not each.step.hidden]
        stems = file_stems(each.id for each in visible)
        entries = [(self.snippet(each), self.displayed(each)) for each in visible]
        index = rendering.render(
            self.jinja,
            "symaoi.tex.j2",
            entries=entries,
            settings=self.settings,
            proofs=self.proofs.sharing(results).value,
        )
        return {f"{stems[each.id]}.tex": self.one(each) for each in visible} | {INDEX: index}


def _cited(result: Result) -> Sentence:
    """A snippet stands alone, so it cites a step by its number in the paper, or else by what it says."""
    return [f"({result.step.equation})"] if result.step.equation else passages.spelled_out(result)


def _followed(rows: list[Row], terms: Sentence, printer: Latex, room: float) -> list[Row]:
    """The rows with a sentence after them: on the last if it fits there, else on rows of its own."""
    pieces = [
        piece
        for part in terms
        for piece in ([rf"\text{{{escape(part)}}}"] if isinstance(part, str) else broken(printer.box(part), room * 0.6))
    ]
    space, rights = room - max(width(row.left) for row in rows), [rows[-1].right]
    if pieces and width(rows[-1].right + r"\quad " + " ".join(pieces)) <= space:
        rights[0] += r" \quad " + " ".join(pieces)
    else:
        for i, piece in enumerate(pieces):
            if not i or width(f"{rights[-1]} {piece}") > space:
                rights.append(r"\qquad")
            rights[-1] += f" {piece}"
    added = [Row("" if i else rows[-1].left, right, last=False) for i, right in enumerate(rights)]
    return [*rows[:-1], *added[:-1], replace(added[-1], remark=rows[-1].remark, last=True)]


def _spoken(part: object) -> str:
    return part if isinstance(part, str) else plain(part)


def linked(result: Result) -> list[Claim]:
    return [verdict.claim for verdict in result.verdicts]
