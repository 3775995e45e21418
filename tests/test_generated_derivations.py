import generated_derivations
import pytest


@pytest.mark.parametrize("seed", range(0, 400, 100))
def test_verdicts_agree_with_the_hidden_model(seed):
    tally, _ = generated_derivations.run(100, seed)
    assert not tally.faults, "\n".join(map(str, tally.faults))
    assert tally.statuses["proved"] >= 30 and tally.statuses["refuted"] >= 15


def test_a_witness_leaves_alone_a_law_that_moves_with_a_general_symbol():
    assert not generated_derivations.run(1, 30064)[0].faults
