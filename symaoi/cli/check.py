"""`symaoi check`."""

import json
import os
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from symaoi.cli import common
from symaoi.errors import InputError

if TYPE_CHECKING:
    from symaoi.derivation import Result, Run

HELP = "check derivation files, or a paper's LaTeX"


def configure(parser: ArgumentParser) -> None:
    common.add_paths(parser)
    common.add_strictness(parser)
    parser.add_argument("--paper", metavar="TEX", help="also hold each step against its display in this paper")
    common.add_paper_options(parser)
    parser.add_argument(
        "-k",
        "--only",
        action="append",
        default=[],
        metavar="PATTERN",
        help="steps with this id, derivation, number or label",
    )
    parser.add_argument("--rests-on", metavar="ID", help="show what one step rests on")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("-q", "--quiet", action="store_true", help="list only what does not pass")
    parser.add_argument(
        "--github", action="store_true", help="print GitHub annotations (the default in GitHub Actions)"
    )
    parser.add_argument("--watch", action="store_true", help="check again whenever a file changes")


def run(arguments: Namespace) -> int:
    if arguments.watch:
        from symaoi.cli.watching import watch

        return watch(
            [*(arguments.paths or ["derivations"]), arguments.paper, arguments.declarations],
            lambda: _once(arguments),
        )
    return _once(arguments)


def _once(arguments: Namespace) -> int:
    from symaoi.cli import check_tex
    from symaoi.derivation.ahead import helping
    from symaoi.report import terminal, wording
    from symaoi.report.authors import misprints
    from symaoi.tex.source.projects import is_paper

    if any(is_paper(Path(path)) for path in arguments.paths):
        from symaoi.cli import paper

        return paper.run_check(arguments)
    common.refuse_paper_options(arguments)
    found, runner = common.loaded(arguments)
    if not arguments.paths:
        common.note(f"checking {found.origin}")
    if arguments.rests_on:
        arguments.only = [runner.find(arguments.rests_on).full_id]
    steps = common.selected(runner, arguments.only)
    with helping(runner, steps):
        result, errors = common.checked(found, runner, steps)
    errors += misprints(result.results)
    failures = common.not_passing(result, arguments)
    document: dict[str, Any] = {
        "version": 1,
        "steps": [step_json(each, each not in failures) for each in result.results if arguments.json],
    }
    if not arguments.json and arguments.rests_on:
        print(*(line for each in result.results for line in terminal.tree(each)), sep="\n")
    elif not arguments.json:
        _list(result, arguments)
        _print_failures(failures, arguments)
    differs = bool(arguments.paper) and check_tex.against(result, arguments, document, errors)
    if arguments.json:
        print(json.dumps(document | {"errors": [error_json(each) for each in errors]}, indent=1))
    elif result.results and not arguments.rests_on:
        verdict = "Some input could not be used." if errors else "The paper differs." if differs else "All pass."
        print(f"\n{wording.summary(result)}. " + (f"{len(failures)} not passing." if failures else verdict))
    for error in errors:
        common.note(str(error))
        annotate(arguments, error.file, error.line, error.cause)
    return 2 if errors else 1 if failures or differs else 0


def _list(result: "Run", arguments: Namespace) -> None:
    from symaoi.notation import spoken
    from symaoi.report import terminal

    for derivation in () if arguments.quiet else result.derivations:
        if own := result.of(derivation):
            title = spoken(derivation.title)
            print(f"{derivation.name}: {title}" if title != derivation.name else title)
            print(*map(terminal.line, own), sep="\n")


def _print_failures(failures: list["Result"], arguments: Namespace) -> None:
    from symaoi.derivation.steps import shown
    from symaoi.report import terminal

    for each in failures:
        message = terminal.failure(each)
        print(f"\n{message}")
        annotate(arguments, shown(each.step.file), each.line, message)


def annotate(arguments: Namespace, file: str | None, line: int | None, message: str, *, fails: bool = True) -> None:
    """A workflow command that GitHub shows beside the line: an error if that `fails` the run, and else a warning."""

    def quoted(text: str, special: str) -> str:
        return "".join(f"%{ord(char):02X}" if char in f"%\r\n{special}" else char for char in text)

    if (arguments.github or os.environ.get("GITHUB_ACTIONS") == "true") and not arguments.json:
        place = f" file={quoted(_in_workspace(file), ':,')},line={line or 1}" if file else ""
        print(f"::{'error' if fails else 'warning'}{place}::{quoted(message, '')}")


def _in_workspace(file: str) -> str:
    """GitHub takes a path from the root of the repository, whatever folder the command runs in."""
    path, workspace = Path(file).resolve(), Path(os.environ.get("GITHUB_WORKSPACE") or ".").resolve()
    return path.relative_to(workspace).as_posix() if path.is_relative_to(workspace) else file


def error_json(error: InputError) -> dict[str, Any]:
    return {"file": error.file, "line": error.line, "cause": error.cause}


def step_json(result: "Result", passes: bool) -> dict[str, Any]:
    from symaoi.derivation.steps import shown

    step = result.step
    return result.verdict.as_json() | {
        "id": result.id,
        "equation": step.equation,
        "file": shown(step.file),
        "line": result.line,
        "rests_on": [root.id for root in result.roots],
        "uses": [used.id for used in result.uses],
        "unsound": [root.id for root in result.unsound],
        "derivation": step.derivation.name,
        "kind": step.kind,
        "label": step.label,
        "addition": step.addition,
        "claim": str(result.claim),
        "assumptions": list(result.assumptions),
        "points": min(verdict.points for verdict in result.verdicts),
        "passes": passes,
    }
