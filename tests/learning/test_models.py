"""The automatic mode of `ggt run`: its models beside scikit-learn's batch fits, its scores and its guarantee."""

import json

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.metrics import balanced_accuracy_score

import ggtlib as ggt
from ggtlib.cli import main
from ggtlib.files import load_certificate
from ggtlib.learning import Settings
from ggtlib.learning.arrays import rows_of
from ggtlib.learning.replay import Dealer
from ggtlib.learning.stream import prepare


def made(kind):
    rng = np.random.default_rng(0)
    X, noise = rng.normal(size=(1000, 3)), rng.normal(size=1000)
    if kind == "heavy tails":
        X = rng.standard_t(1.2, X.shape)
    if kind == "burst":
        X[:-3, 2], X[-3:, 2] = 0, 1e4
    if kind == "trend":
        X[:, 0], X[:, 1] = np.linspace(0, 50, 1000), np.linspace(0, 7, 1000) ** 2
    y = X @ [2, -1, 0.001] + 0.3 * noise
    order = np.argsort(y) if kind in ("sorted", "sorted classes", "rare") else slice(None)
    return X[order], {"sorted classes": y > 0, "rare": y > 3.5}.get(kind, y)[order]


def arguments(folder, X, y, *flags):
    pd.DataFrame(X).add_prefix("x").assign(y=y * 1).to_csv(folder / "data.csv", index=False)
    loss = "logistic" if y.dtype == bool else "least-squares"
    given = ["--network", "ring:10", "--data", folder / "data.csv", "--target", "y", "--loss", loss, "--out", folder]
    return list(map(str, ["run", *given, "--no-regret", *flags]))


def run(folder, X, y, *flags, code=0):
    assert main(arguments(folder, X, y, *flags)) == code
    return json.loads((folder / "run.json").read_text())


def predictions(file, X):
    models = pd.read_csv(file, index_col=0).to_numpy()
    return models[:, :-1] @ X.T + models[:, -1:]


def assert_close_to_batch(folder, X, y):
    facts, Z = run(folder, X, y), (X - X.mean(axis=0)) / X.std(axis=0)
    ours, said = predictions(folder / "models_mean.csv", X), facts["scores"]["mean"]
    assert facts["guaranteed"]
    if y.dtype == bool:
        assert said["accuracy"] == pytest.approx(np.mean((ours > 0) == y))
        assert said["balanced_accuracy"] == pytest.approx(np.mean([balanced_accuracy_score(y, p > 0) for p in ours]))
        assert facts["scores"]["guess"]["accuracy"] == pytest.approx(max(y.mean(), 1 - y.mean()))
        assert said["accuracy"] >= LogisticRegression(C=100 / len(y)).fit(Z, y).score(Z, y) - 0.02
    else:
        assert said["rmse"] == pytest.approx(np.sqrt(((ours - y) ** 2).mean(axis=1)).mean())
        assert facts["scores"]["guess"]["rmse"] == pytest.approx(y.std())
        assert said["rmse"] <= 1.1 * np.sqrt(np.mean((Ridge(len(y) / 100).fit(Z, y).predict(Z) - y) ** 2))


@pytest.mark.parametrize("kind", ["sorted", "sorted classes", "rare", "heavy tails", "burst", "trend"])
def test_the_mean_models_are_close_to_a_batch_fit(kind, tmp_path):
    assert_close_to_batch(tmp_path, *made(kind))


def test_on_the_public_tables_too(tables_dir, tmp_path):
    for file, positive in (("mammography", "'1'"), ("pima-indians-diabetes", 1)):
        frame = pd.read_csv(tables_dir / f"{file}.csv", header=None)
        assert_close_to_batch(tmp_path, frame.iloc[:, :-1].to_numpy(), frame.iloc[:, -1].to_numpy() == positive)
    air = pd.read_csv(tables_dir / "pollution.csv").dropna().query("year == 2014")
    assert_close_to_batch(
        tmp_path, air[["DEWP", "TEMP", "PRES", "Iws", "Is", "Ir"]].to_numpy(), air["pm2.5"].to_numpy()
    )


def stream_of(X, y):
    settings = Settings("logistic" if y.dtype == bool else "least-squares")
    return prepare(rows_of(ggt.read_network("ring:10"), X, y, settings), settings, list, print)


@pytest.mark.parametrize("kind", ["heavy tails", "burst", "rare"])
def test_every_loss_is_in_the_certified_class_and_the_replay_is_the_batch_loss(kind, tmp_path):
    X, y = made(kind)
    run(tmp_path, X, y)
    certificate, stream = load_certificate(tmp_path / "certificate.json"), stream_of(X, y)
    replay = Dealer(stream.replay, 100_000, 0).losses(0, 100_000)
    assert certificate.verify()
    for problem in (stream.problem, replay):
        assert problem.gamma >= certificate.curvature.mu
        assert np.max(problem.curvature.L) <= certificate.curvature.mean_L * (1 + 1e-15)
    rows, targets, x = stream.lineup.features[:-1], stream.lineup.targets[:-1], np.arange(4) / 4
    exact = replay.loss(rows @ x, targets).mean() / 0.01
    assert np.mean(replay.weights * replay.loss(replay.features @ x, replay.targets)) / replay.gamma == pytest.approx(
        exact, rel=0.005
    )


def test_the_online_score_and_the_regret_are_those_of_a_simulation(tmp_path):
    X, y = made("heavy tails")
    assert main([word for word in arguments(tmp_path, X, y) if word != "--no-regret"]) == 0
    facts, problem = json.loads((tmp_path / "run.json").read_text()), stream_of(X, y).problem
    # For least squares, a weight is a scaling of the row.
    scale = np.sqrt(problem.weights)
    scaled = ggt.problems.Ridge(problem.features * scale[..., None], problem.targets * scale)
    theirs = ggt.simulate(ggt.variant(facts["method"], ggt.read_network("ring:10"), facts["eta"]), scaled)
    errors = np.vecdot(problem.features, theirs.x) - problem.targets
    assert facts["capped_rows"] == np.sum(scale < 1) > 0
    assert facts["regret"] == pytest.approx(theirs.regret[-1])
    assert facts["scores"]["online"]["rmse"] == pytest.approx(np.sqrt(np.mean(errors**2)))


def test_a_weighted_logistic_optimum_has_no_gradient():
    rng = np.random.default_rng(1)
    problem = ggt.problems.Logistic(rng.normal(size=(2, 6, 3)), rng.choice([-1, 1], (2, 6)), 0.1, rng.random((2, 6)))
    assert abs(problem.gradient(1, np.tile(problem.optimum(1), (6, 1))).sum(axis=0)).max() < 1e-10


@pytest.mark.parametrize("flags", [[], ["--no-intercept", "--method", "full", "--seed", "3"]])
def test_the_printed_flags_repeat_the_run(flags, tmp_path, capsys):
    facts = run(tmp_path, *made("rare"), *flags)
    before = [(tmp_path / name).read_bytes() for name in ("models.csv", "models_mean.csv")]
    assert facts["repeat"] in capsys.readouterr().out
    assert run(tmp_path, *made("rare"), *facts["repeat"].split()) == facts | {"repeat": None}
    assert before == [(tmp_path / name).read_bytes() for name in ("models.csv", "models_mean.csv")]


def test_a_tiny_cap_or_column_is_refused_by_name(tmp_path, capsys):
    X, y = made("plain")
    for table, flags, cause in ((X, ["--cap", "1e-9"], "--cap 1e-09"), (X * [1, 1e-170, 1], [], "'x1' is too small")):
        assert main(arguments(tmp_path, table, y, *flags)) == 2
        assert cause in capsys.readouterr().err


def test_a_useless_model_is_warned_of_and_a_blow_up_fails(tmp_path, capsys):
    X, y = made("plain")
    run(tmp_path, X, y)
    assert "warning" not in capsys.readouterr().err
    run(tmp_path, X, np.random.default_rng(2).random(1000) < 0.1)
    assert "models_mean.csv are no better than always guessing the commonest class" in capsys.readouterr().err
    X[:, 2] = 0
    X[-15:, 2] = np.arange(15)
    facts = run(tmp_path, X, y, "--objective", "rate", code=1)
    assert (facts["blew_up"], facts["diverged_at"]) == (True, None)
    assert "BLEW UP" in capsys.readouterr().err
