"""Runs the examples in the README and the docs.

A fence after `<!-- file: NAME -->` is written to that file. A `pycon` fence is a doctest. In a `console` fence each
`$` line is run and must print what follows it, where `...` stands for any text.
"""

import doctest
import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"(?:<!-- file: (\S+) -->\n)?```(\w*)\n(.*?)```", re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, cli, tmp_path):
    text, names = page.read_text(encoding="utf-8"), {}
    for target in re.findall(r"\]\(([^)#:]+)[)#]", text):
        assert (page.parent / target).exists(), target
    for file, kind, body in FENCE.findall(text):
        assert file or kind in ("pycon", "console", "sh", "text"), body
        if file:
            (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / file).write_text(body, encoding="utf-8")
        elif kind == "pycon":
            test, said = doctest.DocTestParser().get_doctest(body, names, page.name, None, 0), []
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, out=said.append, clear_globs=False).failed, (
                "".join(said)
            )
            names = test.globs
        for command, expected in (
            re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", body, re.MULTILINE) if kind == "console" else ()
        ):
            done = cli(*shlex.split(command)[1:])
            assert doctest.OutputChecker().check_output(expected, done.out + done.err * (done.code == 2), FLAGS), done
