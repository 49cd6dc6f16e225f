"""`ggt` on networks that point one way or change."""

import json

import numpy as np
import pandas as pd
import pytest

import ggtlib as ggt
from ggtlib.files import save_certificate

CLASS = ["--mu", 1, "--L", 10]
ARROWS = ["--network", "arrows.csv", "--directed"]
GOSSIP = ["--network", "even.csv", "odd.csv", "--changing", "cycle"]
ANY_ORDER = ["--network", "ring:5", "--network", "complete:5", "--changing", "any"]
RUN = ["run", "--data", "data.csv", "--target", "price", "--ignore", "sold", "--loss", "least-squares", "--no-regret"]


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "arrows.csv").write_text("source,target\n0,1\n1,2\n2,3\n3,4\n4,5\n5,0\n0,3\n")
    (tmp_path / "even.csv").write_text("0,1\n2,3\n4,5\n")
    (tmp_path / "odd.csv").write_text("1,2\n3,4\n5,0\n")


def test_push_pull_is_certified_saved_and_verified(call):
    code, facts, _ = call(
        "certify", *ARROWS, *CLASS, "--method", "push-pull", "--eta", 0.02, "--save", "c.json", "--json"
    )
    assert (code, facts["rho"]) == (0, pytest.approx(0.97859, abs=1e-5))
    assert call("verify", "c.json")[1].startswith("Valid: push-pull on 6 nodes and 7 arrows")
    assert call("certify", *ARROWS, *CLASS, "--method", "push-pull", "--eta", 0.05)[0] == 1


def test_all_methods_of_a_directed_network_are_push_pull(call):
    _, facts, _ = call("tune", *ARROWS, *CLASS, "--method", "all", "--json")
    assert [each["method"] for each in facts["ranking"]] == ["push-pull"]
    assert facts["rho"] <= 0.97859


def test_a_rate_on_a_cycle_says_so_wherever_it_is_printed(call, tmp_path):
    arguments = ["certify", *GOSSIP, *CLASS, "--method", "d-extra", "--eta", 0.05, "--save", "c.json"]
    _, facts, _ = call(*arguments, "--json")
    assert facts["rho"] == pytest.approx(0.9753, abs=2e-4)
    assert "cycle of 2 graphs" in facts["meaning"]
    assert facts["meaning"] in call(*arguments)[1]
    assert facts["meaning"] in call("verify", "c.json")[1]
    assert facts["meaning"] in call("tune", *GOSSIP, *CLASS, "--method", "d-nids")[1]

    (tmp_path / "c.json").write_text(json.dumps(json.loads((tmp_path / "c.json").read_text()) | {"rho": 0.9}))
    code, text, _ = call("verify", "c.json")
    assert code == 1
    assert facts["meaning"] in text


def test_the_ranking_on_a_changing_network(call, monkeypatch):
    monkeypatch.setattr("ggtlib.cli.tune.VARIANTS", ("d-pgpda", "d-gt"))  # to save time
    code, text, _ = call("tune", *ANY_ORDER, *CLASS, "--method", "all")
    _, first, second, meaning = text.splitlines()
    assert (code, first.split()[1], second.split()[1]) == (0, "svl", "d-gt")
    assert "every sequence" in meaning


def test_the_ranking_leaves_svl_out_where_a_node_has_no_mu(call, monkeypatch, tmp_path):
    monkeypatch.setattr("ggtlib.cli.tune.VARIANTS", ("d-gt",))  # to save time
    (tmp_path / "class.csv").write_text("node,mu,L\n0,0,10\n1,1,10\n2,1,10\n3,1,10\n")
    network = ["--network", "ring:4", "star:4", "--changing", "cycle"]
    code, facts, _ = call("tune", *network, "--curvature", "class.csv", "--method", "all", "--json")
    assert (code, [each["method"] for each in facts["ranking"]]) == (0, ["d-gt"])


def test_svl_is_named_only_while_its_matrices_are_those_of_svl(call, tmp_path):
    _, facts, _ = call("certify", *ANY_ORDER, *CLASS, "--method", "svl", "--save", "c.json", "--json")
    assert (facts["method"], facts["rho"]) == ("svl", pytest.approx(9 / 11, abs=2e-4))
    assert call("verify", "c.json", "--json")[1]["method"] == "svl"
    network = ggt.read_network("ring:5")
    for_other_losses = ggt.methods.svl(network, ggt.Curvature(1, 20))
    save_certificate(ggt.certify(for_other_losses, ggt.Curvature(1, 10)), tmp_path / "other.json")
    assert call("verify", "other.json", "--json")[1]["method"] == "custom"


STEP = ["--method", "d-nids", "--eta", 0.05]


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ([*ARROWS, *STEP], "push-pull"),
        ([*ARROWS, "--undirected", *STEP], "either --directed or --undirected"),
        (["--network", "even.csv", "--directed", *STEP], "not strongly connected"),
        (["--network", "even.csv", "odd.csv", *STEP], "add --changing cycle"),
        (["--network", "even.csv", "ring:5", "--changing", "cycle", *STEP], "graph 2 of 2 lacks '5'"),
        (["--network", "even.csv", "--changing", "cycle", *STEP], "not connected"),
        ([*GOSSIP, "--largest-component", *STEP], "only the union"),
        ([*GOSSIP, "--link-failure", 0.1, *STEP], "fixed network"),
        ([*GOSSIP, "--save", "odd.csv", *STEP], "would be overwritten"),
        ([*ANY_ORDER, "--method", "svl", "--eta", 0.1], "leave out --eta"),
        ([*ANY_ORDER, "--method", "d-gt"], "give the step with --eta"),
    ],
)
def test_refusals(call, arguments, complaint):
    code, _, printed = call("certify", *CLASS, *arguments)
    assert code == 2
    assert complaint in printed


def test_without_changing_only_the_last_network_counts(call):
    _, text, said = call("certify", "--network", "ring:4", "--network", "ring:5", *CLASS, *STEP)
    assert "on 5 nodes" in text
    assert "--changing would use all" in said


@pytest.mark.usefixtures("data")
@pytest.mark.parametrize("choice", [["--replay", 100], ["--objective", "rate"], ["--eta", 0.001]], ids=str)
def test_a_run_on_a_directed_network_is_push_pull_and_repeats_from_its_certificate(call, choice):
    code, facts, _ = call(*RUN, *ARROWS, *choice, "--out", "first", "--json")
    assert (code, facts["method"]) == (0, "push-pull")
    assert call("verify", "first/certificate.json")[0] == 0
    rest = ["--replay", 100] if "--replay" in choice else ["--objective", "rate"]
    assert call(*RUN, *ARROWS, *rest, "--method", "first/certificate.json", "--out", "again")[0] == 0
    np.testing.assert_allclose(pd.read_csv("again/models.csv"), pd.read_csv("first/models.csv"))


@pytest.mark.usefixtures("data")
def test_a_run_refuses_what_does_not_fit_its_network(call):
    code, _, printed = call(*RUN, *ARROWS, "--method", "d-nids", "--out", "out")
    assert code == 2
    assert "push-pull" in printed
    call("certify", *GOSSIP, *CLASS, *STEP, "--save", "c.json")
    code, _, printed = call(*RUN, "--network", "ring:6", "--method", "c.json", "--out", "out")
    assert code == 2
    assert "c.json: learning from a table needs a fixed network" in printed
