"""Verdicts and derivations as Markdown with mathematics, for Jupyter."""

import re

from symaoi.derivation import Derivation, Runner
from symaoi.notation import latex
from symaoi.prover import Verdict
from symaoi.report import wording
from symaoi.report.wording import Sentence


def _said(sentence: Sentence) -> str:
    def text(part: str) -> str:
        return re.sub(r"[\\`*_{}\[\]<>&#$|~]", lambda found: f"&#{ord(found[0])};", part)

    return "".join(text(part) if isinstance(part, str) else f"${latex(part)}$" for part in sentence)


def verdict(v: Verdict) -> str:
    found = (
        [["At ", *wording.point(v.witness), ": "] * bool(v.witness.values) + wording.sides(v.witness)]
        if v.witness
        else []
    )
    remarks = [_said(each) for each in (*found, wording.proviso([v]), [v.reason]) if each and each != [""]]
    return "\n\n".join([f"$${latex(v.claim)}$$", " ".join([f"**{v.status}**", *remarks])])


def derivation(d: Derivation) -> str:
    run = Runner([d]).run()
    parts = [f"### {_said([d.title])}", _said([wording.summary(run)])]
    for result in run.results:
        parts += [f"**{_said([result.id])}** {_said([result.step.title])}", *map(verdict, result.verdicts)]
        parts += [f"*{_said([warning])}*" for warning in wording.warnings(result)]
    return "\n\n".join(parts)
