"""The score of each node learning by itself, and the warning when that is clearly better."""

import json

import numpy as np
import pandas as pd
import pytest
from helpers.commands import alone as command
from sklearn.preprocessing import scale

import ggtlib as ggt
from ggtlib.learning import Settings, learn

PATH = ggt.read_network("path:3")
WARNING = "sharing did not help"


def sites(levels, seed=0, rows=450):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(rows, 2))
    nodes = rng.integers(3, size=rows)
    return X, X @ [2, -1] + np.array(levels)[nodes] + rng.normal(size=rows), nodes


def run(X, y, nodes, **arguments):
    notices = []
    settings = Settings("logistic" if y.dtype == bool else "least-squares", replay=0, regret=False, **arguments)
    return learn(PATH, X, y, settings, nodes=nodes, notify=notices.append), "\n".join(notices)


def rmse_of_descent(X, y, nodes, eta, cap=6, gamma=0.01):
    """One row at a time, with nothing from the library."""
    x = np.zeros((3, 3))
    errors = []
    for features, target, node in zip(scale(X), y - y.mean(), nodes, strict=True):
        a = np.append(features, 1)
        errors.append(a @ x[node] - target)
        x[node] -= eta * (min(1, cap / (a @ a)) * errors[-1] * a + gamma * x[node])
    return np.sqrt(np.mean(np.square(errors)))


@pytest.mark.parametrize(("levels", "winner"), [((0, 0, 0), "given"), ((-30, 0, 30), "tuned")])
def test_a_node_alone_descends_with_the_better_of_the_given_and_the_tuned_step(levels, winner):
    X, y, nodes = sites(levels, rows=1500)
    learned, _ = run(X, y, nodes, method="d-nids", eta=0.05, cap=6, intercept=True)
    tuned = ggt.tune("d-nids", ggt.read_network("complete:2"), ggt.Curvature(0.01, 2 * 6.01)).eta
    etas = {"given": 0.05, "tuned": tuned}
    rmse = {name: rmse_of_descent(X, y, nodes, eta) for name, eta in etas.items()}
    assert min(rmse, key=rmse.get) == winner
    assert learned.alone_eta == pytest.approx(etas[winner], rel=1e-3)
    assert learned.scores["alone"]["rmse"] == pytest.approx(rmse_of_descent(X, y, nodes, learned.alone_eta))


@pytest.mark.parametrize("classifies", [False, True])
def test_levels_of_their_own_get_a_warning_whose_advice_works(classifies):
    X, y, nodes = sites((-4, 0, 4), rows=900)
    y = y > 0 if classifies else y
    before, said = run(X, y, nodes)
    assert WARNING in said
    assert "add a 0/1 feature for each node" in said
    after, said = run(np.column_stack([X, np.eye(3)[nodes]]), y, nodes)
    assert WARNING not in said
    assert after.scores["online"]["loss"] < 0.7 * before.scores["online"]["loss"]


@pytest.mark.parametrize("seed", range(6))
def test_nodes_that_are_alike_get_no_warning_however_short_the_stream(seed):
    X, y, nodes = sites((0, 0, 0), seed, rows=15 * 2**seed)
    for target in (y, y > 0):
        assert WARNING not in run(X, target, nodes, method="d-nids", eta=0.16, cap=6, intercept=True)[1]


def test_a_network_that_is_only_slower_is_not_told_to_change_its_model():
    X, y, nodes = sites((-30, 0, 30))
    notices = []
    settings = Settings("least-squares", regret=False, replay=1000)
    learn(PATH, np.column_stack([X, nodes == 1, nodes == 2]), y, settings, nodes=nodes, notify=notices.append)
    assert WARNING in notices[-1]
    assert "slower to find it" in notices[-1]


def test_the_warning_names_a_step_that_is_too_short_as_a_cause():
    assert "The cause may be the step" in run(*sites((0, 0, 0)), method="d-nids", eta=0.001, cap=6)[1]


def test_a_node_that_blows_up_alone_does_not_fail_the_run():
    """With many features, the mean loss is far smoother than any row, so a step for it is too long."""
    X = np.random.default_rng(0).normal(size=(3000, 30))
    learned, said = run(X, X[:, 0], None, method="oggt", eta=[0.005, 0.005, 0.5, 0.5], smoothness="mean")
    assert not learned.scores["alone"]["rmse"] < 1e6
    assert not learned.blew_up
    assert WARNING not in said


def test_the_command_prints_and_stores_it(tmp_path, capsys):
    X, y, nodes = sites((-10, 0, 10))
    pd.DataFrame({"site": nodes, "a": X[:, 0], "b": X[:, 1], "y": y}).to_csv(tmp_path / "data.csv", index=False)
    given = ["--network", "path:3", "--data", tmp_path / "data.csv", "--node", "site", "--target", "y"]
    assert command(["run", *given, "--loss", "least-squares", "--no-regret", "--out", tmp_path]) == 0
    facts = json.loads((tmp_path / "run.json").read_text())
    expected = rmse_of_descent(X, y, nodes, facts["alone_eta"])
    printed = capsys.readouterr()
    assert facts["scores"]["alone"]["rmse"] == pytest.approx(expected)
    assert f"alone   RMSE {expected:.5g}" in printed.out
    assert WARNING in printed.err
