"""The parts of a report: one for each folder that describes itself, with its results, findings and premises."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

from symaoi.derivation import Derivation, Result, Run
from symaoi.derivation.steps import caller, shown
from symaoi.derivation.wording import TABLE_METHOD
from symaoi.errors import InputError


class Collection:
    """In a folder's `__init__.py`, under any name, it makes the folder a part of the report.

    `results` maps a heading to the ids of the steps that the part opens with. `findings` maps the `finding=` of
    errata to one sentence that says what was found.

    >>> Collection("My paper", citation="A. Author, 2025.", results={"Theorem 1": ["peak", "average"]}).title
    'My paper'
    """

    def __init__(
        self,
        title: str,
        *,
        citation: str = "",
        note: str = "",
        results: Mapping[str, str | Sequence[str]] | None = None,
        findings: Mapping[str | int, str] | None = None,
    ) -> None:
        self.title, self.citation, self.note = title, citation, note
        self.file, self.line = caller()
        if not isinstance(results, Mapping | None) or not isinstance(findings, Mapping | None):
            raise self.error('results= and findings= are dictionaries, as in results={"Theorem 1": ["peak"]}')
        self.results: dict[str, list[Any]] = {
            heading: list(ids) if isinstance(ids, list | tuple) else [ids] for heading, ids in (results or {}).items()
        }
        self.findings = {str(number): text for number, text in (findings or {}).items()}
        ids = [id for each in self.results.values() for id in each]
        for each in (title, citation, note, *self.results, *ids, *self.findings.values()):
            if not isinstance(each, str):
                raise self.error(f"a collection takes text, and steps by their ids, not {each!r}")

    def error(self, cause: str) -> InputError:
        return InputError(cause, shown(self.file), self.line)


@dataclass(frozen=True)
class Finding:
    """The errata that share a `finding=`, or one that has none. The first of them stands for all."""

    number: str
    headline: str
    errata: list[Result]


@dataclass(frozen=True, eq=False)
class Part:
    """`premises` holds the part's own, and those that it uses from outside the report."""

    collection: Collection | None
    run: Run
    premises: list[Result]

    @cached_property
    def methods(self) -> list[Result]:
        """The premises that say what the ages of a table are. One method is the source of them all."""
        return [each for each in self.premises if each.step.source.startswith(TABLE_METHOD)]

    @cached_property
    def theorems(self) -> dict[str, list[Result]]:
        """The results that it opens with, under their headings. A report of some files leaves out the others'."""
        if not (collection := self.collection):
            return {}
        found: dict[str, list[Result]] = {}
        for heading, ids in collection.results.items():
            results = [each for id in ids for each in self._named(collection, id)]
            found |= {heading: results} if results else {}
        return found

    def _named(self, collection: Collection, id: str) -> list[Result]:
        found = [each for each in self.run.results if id in (each.step.id, each.step.full_id)]
        if len(found) > 1:
            raise collection.error(f"{id!r} could be any of {', '.join(each.step.full_id for each in found)}")
        if not found and _is_unknown(id, Path(collection.file).resolve().parent):
            raise collection.error(f"results= names the step {id!r}, and this folder has none of that id")
        return found

    @cached_property
    def findings(self) -> list[Finding]:
        groups: dict[str | Result, list[Result]] = {}
        errata = [each for each in self.run.results if each.step.kind == "erratum"]
        for each in sorted(errata, key=lambda each: (len(each.step.finding), each.step.finding)):
            groups.setdefault(each.step.finding or each, []).append(each)
        said = self.collection.findings if self.collection else {}
        return [
            Finding(first.step.finding, said.get(first.step.finding) or first.step.title or first.id, [first, *rest])
            for first, *rest in groups.values()
        ]


def parts(run: Run) -> list[Part]:
    """In the order of their first files. The derivations that no folder describes make one part together."""
    modules = _modules("__init__.py")
    groups: dict[Collection | None, list[Derivation]] = {}
    for derivation in run.derivations:
        inits = (modules.get(folder / "__init__.py") for folder in Path(derivation.file).resolve().parents)
        described = (each for init in inits if init for each in vars(init).values() if isinstance(each, Collection))
        groups.setdefault(next(described, None), []).append(derivation)
    found, listed = [], set(run.results)
    for collection, derivations in groups.items():
        results = tuple(each for each in run.results if each.step.derivation in derivations)
        outside = dict.fromkeys(each for result in results for each in result.premises if each not in listed)
        listed |= outside.keys()
        premises = [*outside, *(each for each in results if each.status == "assumed")]
        found.append(Part(collection, Run(tuple(derivations), results), premises))
    return found


def _modules(ending: str = "") -> dict[Path, ModuleType]:
    """The Python files that have run, if their names end so."""
    files = ((vars(each).get("__file__"), each) for each in list(sys.modules.values()) if isinstance(each, ModuleType))
    return {Path(file).resolve(): each for file, each in files if isinstance(file, str) and file.endswith(ending)}


def _is_unknown(id: str, folder: Path) -> bool:
    """Whether every file of the folder has run, and none has a step of this id."""
    modules, files = _modules(), [each for each in folder.rglob("*.py") if each.name not in ("conftest.py", "setup.py")]
    if any(file.resolve() not in modules for file in files):
        return False
    values = [value for file in files for value in vars(modules[file.resolve()]).values()]
    return not any(id in (step.id, step.full_id) for d in values if isinstance(d, Derivation) for step in d.steps)
