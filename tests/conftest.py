import os
import shutil
import subprocess
import textwrap
from pathlib import Path
from types import SimpleNamespace

import pytest

from symaoi.cli import main
from symaoi.derivation import Runner, load
from symaoi.derivation.loading import bundled, forget

pytest_plugins = ["pytester"]
ROOT = Path(__file__).parents[1]
HEADER = """\
import sympy as sp
from symaoi import *
p, q, x = sp.symbols("p q x")
"""


@pytest.fixture(scope="session")
def papers():
    """The runner of everything bundled, and its run."""
    loaded = load([bundled()])
    assert not loaded.errors
    runner = Runner(loaded.derivations)
    return runner, runner.run()


@pytest.fixture(scope="session")
def paper_source():
    path = Path(os.environ.get("SYMAOI_PAPER", ROOT.parent / "shared/paper/paper.tex"))
    if not path.is_file():
        pytest.skip("the paper's source is not part of the project; set SYMAOI_PAPER to its path")
    return path


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs the command in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("GITHUB_ACTIONS", raising=False)

    def run(*arguments):
        forget()
        try:
            code = main([str(each) for each in arguments])
        except SystemExit as stop:
            code = stop.code
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out, err=err)

    return run


@pytest.fixture
def write(tmp_path):
    """Writes a derivation file, whose own text starts on line 4."""

    def make(text, name="derivations/mine.py"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(HEADER + textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        return path

    return make


@pytest.fixture(scope="session")
def pdflatex():
    """Compiles a file, and gives its log; with `clean`, it must have no error and no overfull line."""
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")

    def run(path, clean=True):
        command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", path.name]
        done = subprocess.run(command, cwd=path.parent, capture_output=True, timeout=300)
        log = path.with_suffix(".log").read_text(encoding="latin-1")
        faults = [line for line in log.splitlines() if line.startswith(("!", "Overfull \\hbox"))]
        assert not clean or (done.returncode == 0 and not faults), faults
        return log

    return run
