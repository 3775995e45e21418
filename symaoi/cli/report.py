"""`symaoi report`."""

from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path

from symaoi.cli import common
from symaoi.cli.progress import progress

HELP = "write report.tex, report.html, snippets and figures; or a page of a paper's displays"


def configure(parser: ArgumentParser) -> None:
    common.add_paths(parser)
    parser.add_argument("--out", default="reports", metavar="DIR", help="where to write (default reports)")
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if DIR is out of date")
    common.add_strictness(parser)
    common.add_paper_options(parser)
    common.add_settings(parser)


def run(arguments: Namespace) -> int:
    from symaoi.derivation.relay import Relay
    from symaoi.report import output, terminal, wording
    from symaoi.report.chores import explain_soon, foreseen
    from symaoi.tex.source.projects import is_paper

    if any(is_paper(Path(path)) for path in arguments.paths):
        from symaoi.cli import paper

        return paper.run_report(arguments)
    common.refuse_paper_options(arguments)
    settings, out = common.settings(arguments), Path(arguments.out)
    found, runner = common.loaded(arguments)
    drawn = not arguments.check or bool(settings.templates)  # Only a user's template can make a picture count as text.
    with Relay() as relay:
        relay.start(exhibits := foreseen(runner.steps, drawn=drawn))
        from symaoi.report.document import Report  # Only now, since its libraries take a while to load.

        result, errors = common.checked(found, runner, each=partial(explain_soon, relay))
        for error in errors:
            common.note(str(error))
        if errors:
            return 2
        with progress() as show:
            if not all(each.is_done for each in exhibits):
                show("simulating")
                relay.join(lambda chore: show("simulating"))
            report = Report(result, settings, show)
            files = report.files(drawn=drawn, relay=relay)
    failures = common.not_passing(result, arguments)
    for each in failures:
        print(terminal.failure(each), end="\n\n")
    for each in report.flagged:
        common.note(f"{each.id}: the formula lies outside its simulated interval")
    print(f"{found.origin}: {wording.summary(result)}.")
    if arguments.check:
        stale = output.stale(out, files)
        print(
            *stale,
            f"{out} is out of date; run symaoi report without --check." if stale else f"{out} is up to date.",
            sep="\n",
        )
        return int(bool(stale or failures))
    for kept in output.write(out, files):
        common.note(f"a generated file had been edited; that version is kept as {kept}")
    print(f"Wrote {out / 'report.html'}, {out / 'report.tex'} and {out / 'snippets'}.")
    return int(bool(failures))
