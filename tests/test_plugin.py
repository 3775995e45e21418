import pytest

STEPS = """
d = Derivation("mine", given=[p > 0, p < 1])
d.claim("fine", p**2, "<", p)
d.claim("square", (1 - p)**2, "==", 1 - p**2)
d.erratum("known", p, "==", 1)
d.erratum("healed", p, "==", p)
"""


@pytest.fixture
def project(pytester, write):
    pytester.makeini("[pytest]\nsymaoi_paths = derivations")
    write(STEPS, pytester.path / "derivations/mine.py")
    write("1 / 0\n", pytester.path / "derivations/broken.py")
    return pytester


@pytest.mark.parametrize("options", [[], ["-n", "2"], ["derivations/mine.py", "derivations/broken.py"]])
def test_each_step_is_a_test(project, options):
    done = project.runpytest_subprocess("--junitxml=out.xml", *options)
    done.assert_outcomes(passed=1, failed=3, xfailed=1)
    done.stdout.fnmatch_lines(["*derivations/mine.py:6  square  refuted", "*at p = 1/2*", "*left - right*"])
    assert "broken.py:4: ZeroDivisionError" in done.stdout.str() and "symaoi/prover" not in done.stdout.str()
    assert (project.path / "out.xml").read_text(encoding="utf-8").count("<testcase ") == 5


def test_selection(project):
    project.runpytest_subprocess("-k", "fine").assert_outcomes(passed=1, deselected=4)


def test_other_projects_pay_nothing(pytester):
    pytester.makepyfile(
        "import sys\ndef test_it(): assert 'symaoi.pytest_plugin' in sys.modules and 'sympy' not in sys.modules"
    )
    pytester.runpytest_subprocess().assert_outcomes(passed=1)
