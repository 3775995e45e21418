import random

import generated
import pytest
import sympy as sp
from generated import k, n, p, t


@pytest.mark.parametrize("seed", range(4))
def test_verdicts_agree_with_brute_force(seed):
    counts = generated.run(32, seed)
    assert counts["proved"] >= 8 and counts["refuted"] >= 8


def test_the_oracle_catches_a_wrong_verdict(monkeypatch):
    honest = generated.prove(p, "==", p)
    monkeypatch.setattr(generated, "prove", lambda *args, **options: honest)
    with pytest.raises(AssertionError, match="wrongly proved"):
        generated.judge(random.Random(0), sp.Sum(k, (k, 1, n)), "==", n * t, [], range(4))
