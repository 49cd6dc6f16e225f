"""The search for the full recursion."""

import json

import helpers
import pytest

import ggtlib as ggt
from ggtlib.cli import main
from ggtlib.tuning import full

NET = helpers.network(3, seed=1)


@pytest.mark.parametrize(("name", "eta"), [("d-nids", 0.5), ("d-extra", 0.3), ("oggt", (0.1, 0.2, 0.3, 0.5))])
def test_full_holds_the_papers_variants(name, eta):
    both = ggt.variant(name, NET, eta), ggt.variant("full", NET, full.inside(name, eta))
    first, second = (ggt.certify(method, helpers.unequal(3)).rho for method in both)
    assert first == pytest.approx(second, abs=2e-6)


def test_full_beats_the_papers_variants_on_unequal_nodes_and_in_regret(monkeypatch):
    monkeypatch.setattr(full, "trials", lambda size: 150)
    net = ggt.read_network("path:4")
    for objective, curvature in (("rate", helpers.unequal(4)), ("regret", ggt.Curvature(0.1, 1))):
        ours, *others = (ggt.tune(name, net, curvature, objective).value for name in ("full", "d-nids", "d-gt"))
        assert ours < min(others)


def test_the_command_tunes_saves_and_verifies_full(tmp_path, capsys):
    flags = ["--network", "ring:10", "--mu", "1", "--L", "10", "--method", "full", "--json"]
    assert main(["tune", *flags, "--save", str(tmp_path / "c.json")]) == 0
    facts = json.loads(capsys.readouterr().out)
    for command in (
        ["certify", *flags, "--eta", *map(str, facts["eta"])],
        ["verify", str(tmp_path / "c.json"), "--json"],
    ):
        assert main(command) == 0
        again = json.loads(capsys.readouterr().out)
        assert (again["method"], again["eta"], again["rho"]) == ("full", facts["eta"], facts["rho"])


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="a1 to a5"):
        ggt.variant("full", NET, 0.1)
    with pytest.raises(ValueError, match="limited to 5000"):
        ggt.tune("full", ggt.read_network("ring:5001"), ggt.Curvature(1, 2))
