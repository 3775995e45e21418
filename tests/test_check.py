import json
import os
import signal
import subprocess
import sys

import pytest

GOOD = 'd = Derivation("mine", given=[p > 0, p < 1])\nd.claim("fine", p**2, "<", p, equation=7)\n'
SLIP = GOOD + 'd.claim("square", (1 - p)**2, "==", 1 - p**2)\n'


def test_a_failure_says_where_what_and_why(cli, write):
    write(SLIP)
    done = cli("check")
    assert done.code == 1 and "./derivations" in done.err
    assert (
        "derivations/mine.py:6  square  refuted\n"
        "  claimed   (1 - p)² = 1 - p²\n"
        "  at p = 1/2   left 1/4, right 3/4\n"
        "  left - right = 2p(p - 1)\n"
    ) in done.out


def test_json(cli, write):
    write(GOOD + 'd.premise("law", q, "==", p, source="s")\nd.claim("next", q, "<", 1, using="law")\n')
    document = json.loads(cli("check", "--json").out)
    wanted = {
        "id": "fine",
        "status": "proved",
        "equation": "7",
        "file": "derivations/mine.py",
        "line": 5,
        "rests_on": [],
    }
    assert document["version"] == 1 and wanted.items() <= document["steps"][0].items()
    assert document["steps"][2]["rests_on"] == ["law"]
    assert cli("check", "--rests-on", "next").out == "next  proved  derivations/mine.py:7\n  law  assumed  s\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 / 0\n", "mine.py:4: ZeroDivisionError"),
        ("def (\n", "mine.py:4: SyntaxError"),
        ("raise SystemExit(0)\n", "mine.py:4: SystemExit"),
        (GOOD + 'd.claim("fine", p, "==", p)\n', "mine.py:6: duplicate step id 'fine'"),
        (GOOD + 'd.claim("a", p, "==", p, using="nope")\n', "mine.py:6: step a: it uses the unknown step 'nope'"),
        (
            GOOD + 'd.claim("a", p, "==", p, using="b")\nd.claim("b", p, "==", p, using="a")\n',
            "circular reference: a -> b -> a",
        ),
        (GOOD + 'd.claim("a", p, "==", p, given=p > 2)\n', "mine.py:6: step a: the hypotheses contradict"),
        (GOOD + 'd.claim("a", p, "==", p, titel="x")\n', "mine.py:6: step a: there is no option titel"),
        (GOOD + 'd.premise("a", p, "==", p, source="")\n', "needs a source"),
        ("", "no steps found"),
    ],
)
def test_bad_files(cli, write, text, message):
    write(text)
    done = cli("check")
    assert done.code == 2 and message in done.err and "Traceback" not in done.err


def test_missing_path(cli):
    done = cli("check", "nowhere")
    assert (done.code, done.err) == (2, "symaoi: nowhere: no such file or folder\n")


def test_a_broken_file_hides_no_other(cli, write):
    write("1 / 0\n", "derivations/broken.py")
    write(GOOD)
    done = cli("check", "--json")
    assert done.code == 2 and [step["id"] for step in json.loads(done.out)["steps"]] == ["fine"]


def test_strictness_and_selection(cli, write):
    write(GOOD + 'd.claim("pole", (x**2 - 1) / (x - 1), "==", x + 1)\n')
    assert [cli("check", *more).code for more in ([], ["--strict"], ["--strict", "-k", "7"], ["-k", "nope"])] == [
        0,
        1,
        0,
        2,
    ]


def test_annotations(cli, write, monkeypatch):
    write(SLIP)
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    assert "::error file=derivations/mine.py,line=6::derivations/mine.py:6  square  refuted%0A" in cli("check").out


@pytest.mark.parametrize(
    "statement", ["from .base import d as base", "from base import d as base", "from derivations.base import d as base"]
)
def test_files_import_one_another(cli, write, statement):
    write(GOOD, "derivations/base.py")
    write(
        f'{statement}\nprint("noise")\nd = Derivation("top", extends=base)\nd.claim("fine", p**3, "<", p, using=base["fine"])\n'
    )
    assert [step["id"] for step in json.loads(cli("check", "--json").out)["steps"]] == ["mine.fine", "top.fine"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_people_save_it(cli, write, encoding):
    path = write(GOOD.replace('"mine"', '"mine", title="Café"'))
    path.write_bytes(path.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    done = cli("check")
    assert done.code == 0 and "Café" in done.out


def test_help_imports_no_sympy():
    code = "import sys\nfrom symaoi.cli import main\ntry: main(['--help'])\nexcept SystemExit: sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


def test_watch(write, tmp_path):
    write(SLIP)
    command, options = (
        [sys.executable, "-m", "symaoi", "check", "--watch"],
        {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT},
    )
    with subprocess.Popen(
        command, cwd=tmp_path, text=True, env=os.environ | {"PYTHONIOENCODING": "utf-8"}, **options
    ) as watcher:
        try:
            outputs = []
            for _ in range(2):
                lines = []
                while (line := watcher.stdout.readline()) and "watching" not in line:
                    lines.append(line)
                outputs.append("".join(lines))
                write(GOOD)
        finally:
            watcher.send_signal(signal.SIGTERM)
    assert "1 not passing" in outputs[0] and "All pass" in outputs[1]


def test_a_second_process_changes_no_verdict(cli, write, monkeypatch):
    padding = 'for i in range(60):\n    d.claim(f"s{i}", sp.Sum(p**x * x**3, (x, i, sp.oo)), ">", p**i * i**3 * (1 + i % 2 * 99))\n'
    pole = 'd.claim("pole", (q**2 - 1) / (q - 1), "==", q + 1)\nd.claim("next", (q - 1) ** 2, ">", 0, using="pole")\n'
    slips = 'd.erratum("slip", p * q, "==", p + q)\nd.erratum("hedged", q, "==", 2, using="pole")\n'
    write(GOOD + padding + slips + pole)
    helped = cli("check", "--json").out
    monkeypatch.setattr("symaoi.derivation.ahead._WORTHWHILE", 10**6)
    assert helped == cli("check", "--json").out and json.loads(helped)["steps"][-1]["status"] != "proved"


def test_a_file_that_a_derivation_leaves_open_is_written_out(tmp_path):
    source = 'from symaoi import Derivation\nd = Derivation("m")\nd.claim("c", 1, "==", 1)\n'
    (tmp_path / "m.py").write_text(source + 'class Log:\n    file = open("log.txt", "w")\nLog.file.write("kept")\n')
    subprocess.run([sys.executable, "-m", "symaoi", "check", "m.py"], cwd=tmp_path, check=True, capture_output=True)
    assert (tmp_path / "log.txt").read_text() == "kept"
