import pytest
from helpers.flags import RING

import ggtlib as ggt


def test_tune_all_is_ranked_and_its_printed_steps_certify(call):
    code, text, _ = call("tune", *RING, "--method", "all")
    rows = [line.split() for line in text.splitlines()[1:]]
    assert code == 0
    assert sorted(row[1] for row in rows) == sorted(ggt.VARIANTS)
    assert [row[2] for row in rows] == sorted(row[2] for row in rows)
    for _, name, rho, _, *eta in rows:
        assert call("certify", *RING, "--method", name, "--eta", *eta, "--json")[1]["rho"] == pytest.approx(
            float(rho), abs=1e-5
        )
