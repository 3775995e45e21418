"""As a new user would: installed outside the checkout, in a folder with spaces and accents, on an ASCII terminal."""

import json
import os
import shutil
import site
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
pytestmark = pytest.mark.xdist_group("installed")


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    copy = tmp_path_factory.mktemp("source") / "symaoi"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "build", "*.egg-info", "__pycache__", "reports"))
    for command in ("init -q", "add .", "-c user.name=test -c user.email=test@example.org commit -qm test"):
        subprocess.run(["git", *command.split()], cwd=copy, check=True)
    return copy


def install(folder, source):
    """A new environment with only symaoi in it, which borrows the libraries of this one."""
    venv.create(folder / "env")
    python = folder / "env/bin/python"
    pip = [
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        "-q",
        "--no-deps",
        "--no-build-isolation",
        source,
    ]
    (next(folder.glob("env/lib/*/site-packages")) / "libraries.pth").write_text("\n".join(site.getsitepackages()))
    subprocess.run([*pip, "--ignore-installed"], check=True)
    environment = {key: value for key, value in os.environ.items() if not key.startswith(("PYTEST", "GITHUB"))}

    def run(module, *arguments, cwd=folder):
        options = {"env": environment | {"PYTHONIOENCODING": "ascii"}, "capture_output": True, "text": True}
        return subprocess.run([python, "-m", module, *arguments], cwd=cwd, **options)

    return run


def test_every_package_is_shipped():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]
    found = {
        ".".join([name, *file.parent.relative_to(ROOT / folder).parts])
        for name, folder in listed["package-dir"].items()
        for file in (ROOT / folder).rglob("__init__.py")
    }
    assert found == set(listed["packages"])


def test_a_paper_as_it_stands(checkout, tmp_path):
    run = install(tmp_path, checkout)
    (tmp_path / "paper.tex").write_text(r"Let $p > 0$. Then \[ D = (1 - p)^2 = 1 - p^2 \]")
    done = run("symaoi", "check", "paper.tex")
    assert done.returncode == 1 and "1 likely slip" in done.stdout
    done = run("symaoi", "report", "paper.tex", "--out", "out")
    assert "Traceback" not in done.stderr and any((tmp_path / "out").glob("*.html"))


def test_the_bundled_paper_from_a_git_url(checkout, tmp_path):
    run = install(tmp_path, f"git+{checkout.as_uri()}")
    done = run("symaoi", "check", "--json")
    steps = json.loads(done.stdout)["steps"]
    assert (
        done.returncode == 0
        and "bundled" in done.stderr
        and all("site-packages/symaoi/papers" in step["file"] for step in steps)
    )
    assert (
        run("symaoi", "report", "--out", "out").returncode == 0
        and (tmp_path / "out/snippets/bg1-average.tex").is_file()
    )


def test_a_new_project_from_a_wheel(checkout, tmp_path, pdflatex):
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, checkout],
        check=True,
        capture_output=True,
    )
    run, project = install(tmp_path, next(tmp_path.glob("*.whl"))), tmp_path / "mon résumé"
    assert run("symaoi", "init", project).returncode == 0
    assert "3 passed" in run("pytest", project).stdout

    example = project / "derivations/example.py"
    right = example.read_text()
    example.write_text(right.replace('"==", 1 / lam,', '"==", 2 / lam,'))
    line = 1 + next(i for i, text in enumerate(right.splitlines()) if '"==", 1 / lam,' in text)
    failed = run("pytest", cwd=project)
    assert failed.returncode == 1 and f"derivations/example.py:{line}  mean-gap  refuted" in failed.stdout
    assert "at lambda = 1/2" in run("symaoi", "check", cwd=project).stdout
    assert run("symaoi", "init", project).stdout.count("kept") == 7 and "2 / lam" in example.read_text()

    example.write_text(right)
    assert [
        run("symaoi", "report", "--out", "reports", *more, cwd=project).returncode for more in ([], ["--check"])
    ] == [0, 0]
    paper = project / "paper.tex"
    pdflatex(paper)
    paper.write_text(paper.read_text().replace("{article}", "[conference]{IEEEtran}"))
    pdflatex(paper)
