import json

import numpy as np
import pytest
from helpers.flags import RING


def test_certify_save_and_verify(call, tmp_path):
    code, facts, _ = call("certify", *RING, "--method", "D-NIDS", "--eta", 0.05, "--json", "--save", "c.json")
    assert (code, facts["method"], facts["eta"]) == (0, "d-nids", 0.05)
    assert facts["rho"] == pytest.approx(0.95, abs=2e-6)
    assert call("verify", "c.json", "--json")[:2] == (0, facts | {"valid": True})
    saved = json.loads((tmp_path / "c.json").read_text())
    changes = [
        ({"rho": 0.94}, 1),
        ({"rho": -0.96}, 1),
        ({"multiplier": -1}, 1),
        ({"method": {"name": "d-nids", "eta": 0.5}}, 1),
        ({"curvature": {"mu": 1, "L": 100}}, 1),
        ({"witness": (0 * np.array(saved["witness"])).tolist()}, 1),
        ({"witness": saved["witness"][1:]}, 1),
        ({"version": 99}, 2),
        ({"network": 3}, 2),
    ]
    for change, expected in changes:
        (tmp_path / "c.json").write_text(json.dumps(saved | change))
        assert call("verify", "c.json")[0] == expected, change


def test_no_certificate_exits_1(call):
    code, facts, _ = call("certify", *RING, "--method", "d-ge", "--eta", 1, "--json")
    assert (code, facts["rho"]) == (1, None)
