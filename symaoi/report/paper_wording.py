"""What the terminal and the page say of a paper that was checked on its own."""

from collections.abc import Iterator

from symaoi.derivation.steps import shown
from symaoi.prover.wording import Sentence, details, joined, proviso, said
from symaoi.report import terminal
from symaoi.tex.papers.repairing import Mend
from symaoi.tex.papers.review import Entry, Review


def _many(count: int, noun: str) -> str:
    return f"{count} {noun}" + "s" * (count != 1)


def sources(entry: Entry) -> str:
    """The displays that a link was checked against, and each fact from the text with its line."""
    stated = (
        f"({display})" if (display := getattr(each, "display", "")) else f"{each} (line {each.at.line})"
        for each in entry.context
    )
    return ", ".join(dict.fromkeys([*stated, *(each.id for each in entry.result.uses if not entry.context)]))


def conditions(mend: Mend) -> Sentence:
    """What the proof of the mended link needs, to follow that link."""
    parts = [each for each in (proviso([mend.verdict]), mend.verdict.reason) if each]
    return [", ", *joined(parts, "; and ")] if parts else []


def failure(entry: Entry) -> str:
    """The place, the claim, the witness, what it was checked against, and the mend."""
    result = entry.result
    if entry.conflicts:
        lines = [f"{shown(result.step.file)}:{result.line}  {result.id}  in conflict", *details(result.verdict)]
    else:
        lines = [terminal.failure(result)]
    lines += [f"against   {against}"] if (against := sources(entry)) else []
    for word, mend in zip(("mend", "or"), entry.mends):
        lines.append(said([f"{word:<10}", *mend.words]))
        lines.append(said(["proved    ", mend.verdict.claim, *conditions(mend)], [mend.verdict.claim]))
    return "\n  ".join(lines)


def line(entry: Entry, *, with_reason: bool) -> str:
    """One link in the listing."""
    result = entry.result
    notes = [*[result.verdict.reason] * with_reason, *entry.notes]
    notes += [f"it holds with `{entry.wanted}`"] * bool(entry.wanted)
    notes += [f"from {sources(entry)}"] * bool(entry.context)
    return f"{terminal.line(result)}  line {result.line}" + "".join(f"; {note}" for note in notes if note)


def slips(review: Review) -> str:
    conflicts = sum(each.conflicts for each in review.entries)
    none = "No slip found" + f", but {_many(conflicts, 'link')} in conflict" * bool(conflicts)
    return _many(len(review.slips), "likely slip") if review.slips else none


def tally(review: Review) -> str:
    refuted = sum(each.result.status == "refuted" for each in review.entries)
    conflicts = sum(each.conflicts for each in review.entries)
    counts = ", ".join(f"{n} {'premise' if (n, name) == (1, 'premises') else name}" for name, n in review.tally.items())
    counts += f", {len(review.not_ours)} not ours to check" * bool(review.not_ours)
    return f"{counts}; {refuted} refuted" + f", {conflicts} in conflict" * bool(conflicts) + "."


def outlook(review: Review) -> Iterator[str]:
    """The share of links checked, and how to raise it."""
    checked = review.tally["checked"]
    yield f"Checked {checked} of {_many(review.links, 'link')}{' so far' * review.interrupted} ({review.percent:g}%)."
    if advice := review.advice:
        links, declaration = _many(advice.links, "link"), f"`% symaoi: {advice.declaration}`"
        if advice.conditional:
            yield f"To drop a condition from {links}, declare {declaration}, if that is so."
        else:
            yield f"To check up to {advice.links} more, declare {declaration}, if that is so."
    if (not advice or advice.conditional) and any(each.result.status == "assumed" for each in review.entries):
        yield "To check a premise, declare what it follows from, as in `% symaoi: from (3), (5)`."
    if review.interrupted:
        yield "Ctrl-C ended the run; the rest of the paper was not checked."
    elif not checked:
        yield "Nothing was checked, so the run does not pass."
