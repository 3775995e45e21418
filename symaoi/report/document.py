"""The files of a report."""

import base64
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from symaoi.derivation import Block, Formulas, Picture, Result, Run, Table
from symaoi.derivation.chores import Chore, meanwhile
from symaoi.derivation.relay import Relay
from symaoi.errors import InputError
from symaoi.notation import Latex, escape, spoken
from symaoi.notation.mathml import BROWSER, mathml
from symaoi.report import rendering, wording
from symaoi.report.authors import notation_of
from symaoi.report.chores import add_explanation
from symaoi.report.contents import Contents, is_visible
from symaoi.report.drawing import Drawing, pdf_and_svg
from symaoi.report.parts import Part, parts
from symaoi.report.passages import Lemma, Number
from symaoi.report.proofs import Shared
from symaoi.report.settings import Settings
from symaoi.report.snippets import Snippets, file_stems, linked
from symaoi.report.typesetting import Typesetter
from symaoi.report.wording import Sentence
from symaoi.terms import Claim

_ROOM = 55  # The width of the PDF's text, in em.
_LONG = 10  # steps. A shorter report is not worth a second process.
_PAGE = "report.html.j2"
_SVG = "data:image/svg+xml;base64,"


class Report:
    """A run as the templates see it."""

    def __init__(self, run: Run, settings: Settings, progress: Callable[[str], None] = lambda text: None) -> None:
        self.run, self.settings, self.progress = run, settings, progress
        self.anchors = {
            result: f"step-{stem}" for result, stem in zip(run.results, file_stems(r.id for r in run.results).values())
        }
        self.errata = sorted(
            (r for r in run.results if r.step.kind == "erratum"),
            key=lambda r: (len(r.step.finding), r.step.finding),
        )
        self.failures = [result for result in run.results if not result.passes()]
        self.premises = list(dict.fromkeys(p for r in run.results for p in (*r.premises, r) if p.status == "assumed"))

    @cached_property
    def parts(self) -> list[Part]:
        return parts(self.run)

    @cached_property
    def contents(self) -> Contents:
        return Contents(self.parts)

    def anchor(self, of: Result | Lemma) -> str:
        """That of a step, or of the step with which a lemma is worked."""
        return self.anchors[self.contents.owners[of] if isinstance(of, Lemma) else of]

    @cached_property
    def blocks(self) -> dict[Result, list[Block]]:
        found = {}
        for result in self.run.results:
            self.progress(f"simulating {result.id}")
            try:
                found[result] = [block for exhibit in result.step.exhibits for block in exhibit.blocks(result)]
            except InputError as error:
                raise (error if error.file else result.step.error(error.cause)) from None
        return found

    @cached_property
    def pictures(self) -> dict[Picture, str]:
        """Each picture with the stem of its file."""
        found = [block for blocks in self.blocks.values() for block in blocks if isinstance(block, Picture)]
        names = [
            each.name + f"-{i}" * any(other.name == each.name for other in found[:i]) for i, each in enumerate(found)
        ]
        return {picture: stem.replace(".", "-") for picture, stem in zip(found, file_stems(names).values())}

    @cached_property
    def flagged(self) -> list[Result]:
        """The steps, errata aside, with a formula outside its simulated interval."""
        tables = {result: [b for b in blocks if isinstance(b, Table)] for result, blocks in self.blocks.items()}
        return [r for r, found in tables.items() if r.step.kind != "erratum" and any(table.flagged for table in found)]

    def visible(self, derivation: Any) -> list[Result]:
        return [result for result in self.run.of(derivation) if is_visible(result)]

    def users(self, result: Result) -> list[Result]:
        return self._users.get(result, [])

    @cached_property
    def _users(self) -> dict[Result, list[Result]]:
        found: dict[Result, list[Result]] = {}
        for user in self.run.results:
            for used in user.uses:
                found.setdefault(used, []).append(user)
        return found

    def is_shown(self, result: Result) -> bool:
        return result in self.anchors and is_visible(result)

    @staticmethod
    def place(result: Result) -> str:
        """The file and line, the same on every machine."""
        return f"{Path(result.step.file).name}:{result.line}"

    @staticmethod
    def kind(block: Block) -> str:
        return {Table: "table", Picture: "picture", Formulas: "formulas"}[type(block)]

    def files(self, *, drawn: bool = True, relay: Relay | None = None) -> dict[str, str | bytes]:
        """Unless `drawn`, the pictures are left empty. `relay` may have begun to explain the steps."""
        snippets, results = Snippets(self.settings), self.run.results
        names = {each.explaining: each.id for each in results}
        with relay or Relay() as relay:
            for result in results:
                add_explanation(relay, result)
            relay.pass_on(pause=0)
            figures, images = self._drawn() if drawn else ({}, dict.fromkeys(self.pictures, _SVG))
            self._prepare(snippets, relay.pass_on)
            relay.finish(lambda chore: self.progress(f"explaining {names[chore]}"))
        self.progress("writing")
        _ = self.contents
        values = {"report": self, "run": self.run, "wording": wording, "settings": self.settings}
        tex, proofs = Chore(partial(self._tex, values)), snippets.proofs.sharing(results)
        with meanwhile([tex, proofs] if len(results) >= _LONG else (), results) as batch:

            @cache
            def written() -> Shared:
                """The page asks for the proofs only at its end, so that it need not wait for them before."""
                batch.wait(lambda chore: None)
                return proofs.value

            page = rendering.render(self._html, _PAGE, **values, images=images, snippets=snippets, proofs=written)
            written()
        files: dict[str, str | bytes] = {**figures, "report.tex": tex.value, "report.html": page}
        return files | {f"snippets/{name}": text for name, text in snippets.files(results).items()}

    def _prepare(self, snippets: Snippets, between: Callable[[], None]) -> None:
        """Fill the caches with what needs no explanation, while two processes can still share the rest evenly."""
        _ = self.parts, self._html
        for result in (each for each in self.run.results if not each.step.hidden):
            between()
            snippets.displayed(result)
            for claim in linked(result):
                mathml(claim, block=True, printer=_notation(result, [claim]))

    def _drawn(self) -> tuple[dict[str, bytes], dict[Picture, str]]:
        """The files of the figures, and each picture as the page holds it."""
        files, images = {}, {}
        for picture, stem in self.pictures.items():
            self.progress(f"drawing {stem}")
            pdf, svg = picture.draw.value if isinstance(picture.draw, Drawing) else pdf_and_svg(picture.draw)
            files[f"figures/{stem}.pdf"], images[picture] = pdf, _SVG + base64.b64encode(svg).decode()
        return files, images

    def _tex(self, values: dict[str, Any]) -> str:
        own = Snippets(Settings(templates=self.settings.templates))  # A paper's macros are not defined in the report.
        tex = Typesetter(own.printer, _ROOM, self._link, self._number, margin=True)
        return rendering.render(own.jinja, "report.tex.j2", tex=tex, **values)

    @cached_property
    def _html(self) -> jinja2.Environment:
        filters = {
            "math": mathml,
            "sentence": self._sentence,
            "linked": linked,
            "notation": _notation,
            "spoken": spoken,
        }
        html = rendering.environment(self.settings.templates, html=True, **filters)
        with suppress(jinja2.TemplateError):  # Rendering reports it.
            html.get_template(_PAGE)
        return html

    def _number(self, of: Result | Lemma) -> str:
        return f"({escape(self.contents.numbers[of])})"

    def _link(self, of: Result | Lemma) -> str:
        return rf"\hyperref[{self.anchor(of)}]{{{self._number(of)}}}"

    def _sentence(self, sentence: Sentence) -> Markup:
        def one(part: Any) -> str:
            if isinstance(part, Number):
                return Markup('<a href="#{}">({})</a>').format(self.anchor(part.of), self.contents.numbers[part.of])
            return part if isinstance(part, str) else mathml(part)

        return Markup("").join(map(one, sentence))


def _notation(result: Result, claims: Sequence[Claim]) -> Latex:
    """The page's printer for these lines of a step."""
    return notation_of(result, BROWSER).among(claims)
