"""`symaoi sweep`, and laws and options as people type them."""

import csv
import io
import math

import pytest

from symaoi.ages import ages
from symaoi.queues import Queue

SWEEP = "sweep fcfs lcfs --arrivals exp:lambda --service exp:1"


def table(done):
    assert done.code == 0, done.err
    return list(csv.DictReader(io.StringIO(done.out)))


@pytest.mark.parametrize(
    ("law", "spellings"),
    [
        ("geometric:3/10", ["Geometric(0.3)", "geo:0.3", "30%", "GEO 30 %", "Bernoulli(p=.3)", "geom(mean=10/3)"]),
        ("exponential:2", ["exp:2", "Exp(2)", "Exp(rate = 2)", "exp(mean=0.5)", "Poisson(2)", "poisson:λ=2"]),
        ("exponential:lambda", ["Exp(λ)", "exp:lambda"]),
        ("erlang:2,3", ["Erlang(2, 3)", "Erlang(k=2, mu=3)", "erlang(2, mean=2/3)", "Erlang(scale=1/3, shape=2)"]),
        ("uniform:1,7", ["Uniform{1,...,7}", "unif(1,7)", "uniform:1..7", "Uniform{1, 2, ..., 7}"]),
        ("deterministic:4", ["det:4", "Constant(4)", "periodic=4"]),
        ("pmf:1=1/4,2=3/4", ["pmf(1=25%, 2=75%)"]),
    ],
)
def test_laws_as_people_type_them(law, spellings):
    assert {str(Queue("infinite", each, "det:1").arrivals) for each in spellings} == {law}


def test_in_continuous_time_brackets_make_a_uniform_law_an_interval(cli):
    intervals, whole = (
        ["Uniform(1, 3)", "U[1,3]"],
        ["uniform:1,3", "Uniform{1,3}", "Uniform(1,...,3)", "DiscreteUniform(1,3)"],
    )
    read = [str(Queue("lcfs", "exp:1", each).service) for each in intervals + whole]
    assert read == ["continuous-uniform:1,3"] * 2 + ["uniform:1,3"] * 4
    assert "whole numbers only" in cli(*SWEEP.split(), "uniform:1,3", "--vary", "lambda=0.1").err


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("age lcfs --arrivals geo:0.3 --arrivals geo:0.4 --service det:1", "--arrivals: it is given twice"),
        ("age lcfs --arrivals geo:0.3 --service det:1 --json --json", "--json: it is given twice"),
        ("figure rate lcfs --service det:1 --out a.svg --out b.svg", "--out: it is given twice"),
        ("age lcfs --arrivals 130% --service det:1", "must lie in (0, 1]"),
        ("age lcfs --arrivals 0.3 --service det:1", "a law looks like"),
        ("age lcfs --arrivals Geo(0.3 --service det:1", "a law looks like"),
        ("age lcfs --arrivals geo:0.3 --service Poisson(2)", "only arrivals can be Poisson"),
        (f"{SWEEP} --service det:1 --vary lambda=1,2", "list its values after it once"),
        ("age lcfs --arrivals Poisson(mean=2) --service exp:1", "give the rate"),
        ("age lcfs --arrivals geo:0.3 --service Uniform{1,3,...,7}", "a law looks like"),
        ("age lcfs --arrivals exp:1 --service exp:mu --tail=-mu", "from 0 to 10^18"),
        (f"{SWEEP} --vary lambda=1,2 --tail x", "needs numbers for x"),
        ("sweep lcfs --arrivals geo:p --service det:1 --vary p=0.5,1.5", "at p = 1.5"),
        (f"{SWEEP} --vary mu=1,2", "no law holds mu"),
        (f"{SWEEP} exp:mu --vary mu=1,2", "needs numbers for lambda"),
        (f"{SWEEP} --vary lambda", "a range looks like"),
        (f"{SWEEP} --vary lambda=a..b", "in numbers"),
        (f"{SWEEP} --vary lambda=2..1", "runs upwards"),
        (f"{SWEEP} --vary lambda=0.1:0.9:9", "fit in the range"),
        (f"{SWEEP} --vary lambda=1:2:1e-9", "up to 2,000 values"),
        (f"{SWEEP} --vary lambda=-1..1", "at lambda = -1: arrivals exponential:-1: the rate must be positive"),
        (f"{SWEEP} --vary lambda=1,2 --measure tail", "needs --tail"),
        (f"{SWEEP} --vary lambda=1,2 --out a.txt", "ends in .csv, .pdf, .svg or .png"),
        ("sweep fcfs --arrivals exp:a --service exp:1 --vary a=2,3", "no value of a gives an age: the queue is unstable"),
        ("sweep lcfs --arrivals exp:a geo:a --service det:1 --vary a=0.5", "sweep them apart"),
        ("sweep blocking --arrivals det:n --service uniform:1,3 --vary n=2,3", "--simulate"),
    ],
)  # fmt: skip
def test_bad_input(cli, command, cause):
    done = cli(*command.split())
    assert done.code == 2 and cause in done.err


def test_each_row_holds_the_ages_of_its_queue(cli):
    found = table(cli(*SWEEP.split(), "det:1/2", "--vary", "λ=0.25:1:0.25"))
    assert len(found) == 16 and [row["lambda"] for row in found[:4]] == ["0.25", "0.5", "0.75", "1"]
    assert "unstable" in found[3]["note"] and not found[3]["average"]
    for row in found[:3] + found[4:]:
        exact = ages(Queue(row["queue"], f"exp:{row['lambda']}", row["service"]))
        assert [float(row["peak"]), float(row["average"])] == pytest.approx([float(exact.peak), float(exact.average)])


@pytest.mark.parametrize(("arrivals", "note"), [("exp:a", "must be positive"), ("exp:1/a", "divides by 0")])
def test_a_range_may_start_at_a_limit(cli, arrivals, note):
    first, second = table(cli(*f"sweep lcfs --arrivals {arrivals} --service exp:1 --vary a=0:1:1".split()))
    assert note in first["note"] and (first["average"], second["average"]) == ("", "2")


def test_the_tail_may_hold_the_name_that_varies(cli):
    for rate in ("1", "1/x"):  # With equal rates, the age is Erlang with two phases.
        found = table(cli(*f"sweep lcfs --arrivals exp:{rate} --service exp:{rate} --vary x=1,2 --tail x".split()))
        means = [1, 2] if rate == "1" else [1, 1]
        assert [float(row["tail"]) for row in found] == pytest.approx([(1 + m) * math.exp(-m) for m in means])


def test_a_figure_says_which_queue_has_no_age(cli, tmp_path):
    assert cli(*SWEEP.split(), "--vary", "lambda=1,2", "--out", "a.svg").code == 0
    assert "fcfs (no age)" in (tmp_path / "a.svg").read_text(encoding="utf-8")


def test_a_whole_parameter_and_a_simulation(cli):
    command = "sweep blocking --arrivals geo:1 det:2 --service det:n --vary n=1..3 --tail 2 --simulate --slots 1e4"
    found = table(cli(*command.split()))
    assert [row["n"] for row in found] == ["1", "2", "3"] * 2
    assert [row["tail"] for row in found] == ["0", "0.5", "1", "", "", ""]
    assert [float(row["average_simulated"]) for row in found] == [1, 2.5, 4, 1.5, 2.5, 4.5]


def test_no_file_of_the_user_is_replaced(cli, tmp_path):
    command = [*SWEEP.split(), "--vary", "lambda=0.2,0.4", "--out"]
    for name in ("mine.csv", "mine.svg"):
        (tmp_path / name).write_text("mine")
        assert cli(*command, name).code == 2 and (tmp_path / name).read_text() == "mine"
    assert [cli(*command, name).code for name in ("a.csv", "a.csv", "a.svg", "a.svg")] == [0] * 4
    assert (tmp_path / "a.csv").read_text() == cli(*command[:-1]).out
    assert all(each in (tmp_path / "a.svg").read_text(encoding="utf-8") for each in ("fcfs", "lcfs", "Average age"))
    assert sorted(each.name for each in tmp_path.iterdir()) == ["a.csv", "a.svg", "mine.csv", "mine.svg"]
