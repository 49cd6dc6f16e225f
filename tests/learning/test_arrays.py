"""`learn` on arrays in memory: the numbers of `ggt run`, and messages that name arguments."""

import json

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT
from helpers.commands import alone, rooms

import ggtlib as ggt
from ggtlib.learning import Settings, learn

RING = ggt.read_network("ring:4")
X = np.random.default_rng(0).normal(size=(200, 3))
Y = X @ [2, -1, 0.5] + 3
GIVEN_STEP = {"method": "d-nids", "eta": 0.05}


def exact_csv(path):
    """pandas may misread a float's last digit, and Python does not."""
    return pd.read_csv(path, index_col=0, dtype=str).map(float)


def assert_is_the_run_in(folder, learned):
    facts = json.loads((folder / "run.json").read_text())
    assert learned.scores == facts["scores"]
    assert learned.choice.certificate.rho == facts["rho"]
    assert (learned.guaranteed, learned.blew_up) == (facts["guaranteed"], facts["blew_up"])
    np.testing.assert_array_equal(learned.regret, exact_csv(folder / "regret.csv")["regret"])
    for key, file in (("last", "models.csv"), ("mean", "models_mean.csv")):
        written = exact_csv(folder / file)
        assert list(written) == [*learned.names, "(intercept)"]
        np.testing.assert_array_equal(learned.models[key], written)


def test_a_data_frame_gives_the_very_numbers_of_the_command(tmp_path):
    assert alone(rooms(tmp_path)) == 0
    frame = pd.read_csv(ROOT / "examples" / "readings.csv")
    features = frame.drop(columns=["room", "occupied"]).select_dtypes("number")
    network = ggt.read_network(ROOT / "examples" / "edges.csv")
    learned = learn(
        network, features, frame["occupied"], Settings("logistic"), nodes=frame["room"], names=list(features)
    )
    assert learned.stream.classes == ("no", "yes")
    assert_is_the_run_in(tmp_path, learned)


@pytest.mark.parametrize(
    ("arguments", "flags"),
    [
        ({}, ""),
        (GIVEN_STEP | {"offline_share": 0.3, "gamma": 0.1}, "--method d-nids --eta .05 --offline-share .3 --gamma .1"),
        ({"cap": 2, "replay": 50, "intercept": False, "seed": 3}, "--cap 2 --replay 50 --no-intercept --seed 3"),
    ],
)
def test_rows_in_blocks_give_the_very_numbers_of_the_command(arguments, flags, tmp_path):
    pd.DataFrame(X).add_prefix("x").assign(y=Y).to_csv(tmp_path / "data.csv", index=False)
    given = ["--network", "ring:4", "--data", tmp_path / "data.csv", "--target", "y", "--loss", "least-squares"]
    assert alone(["run", *given, "--out", tmp_path, *flags.split()]) == 0
    assert_is_the_run_in(tmp_path, learn(RING, X, Y, Settings("least-squares", **arguments), notify=print))


def changed(array, value):
    copy = array.astype(type(value) if isinstance(value, float) else object)
    copy.flat[5] = value
    return copy


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"network": "ring:4"}, "Network"),
        ({"settings": "logistic"}, "settings must be a Settings"),
        ({"X": X[:, 0]}, r"X must have shape \(rows, features\)"),
        ({"X": changed(X, np.nan)}, "X must be finite"),
        ({"X": changed(X, "north")}, "X must be real numbers"),
        ({"X": changed(X, -1e200)}, "X holds a number of size 1e\\+200"),
        ({"X": 0 * X}, "X: has no feature column that varies"),
        ({"X": X[:1], "y": Y[:1]}, "X: too few rows"),
        ({"y": Y[1:]}, r"y must have shape \(200,\)"),
        ({"y": changed(Y, np.inf)}, "y must be finite"),
        ({"settings": Settings("logistic")}, "y must hold two classes for the logistic loss, got 200"),
        ({"settings": Settings("logistic"), "y": changed(0 * Y, np.nan)}, "y must have no gaps"),
        ({"settings": Settings("logistic"), "y": changed(np.repeat("a", 200), None)}, "y must be labels"),
        ({"nodes": [0, 1, 2, 3]}, "nodes must have a label for each of the 200 rows"),
        ({"nodes": "site"}, "nodes must give the label of each row's node"),
        ({"nodes": np.arange(200) % 5}, "nodes holds '4'"),
        ({"settings": Settings("least-squares", offline_share=0.999)}, "none is left after the offline share"),
        (
            {"X": X[:4], "y": Y[:4], "nodes": range(4), "settings": Settings("least-squares", eta=0.1)},
            "no node can spare one",
        ),
        ({"names": ["a"]}, "names must name the 3 columns"),
        ({"settings": Settings("least-squares", cap=1e-9)}, "^cap 1e-09 is over 100 times below"),
        (
            {"settings": Settings("least-squares", method=ggt.variant("d-nids", ggt.read_network("ring:5"), 0.1))},
            "^method: is for another network",
        ),
    ],
)
def test_bad_input_is_refused_by_the_name_of_its_argument(arguments, cause):
    good = {"network": RING, "X": X, "y": Y, "settings": Settings("least-squares"), "notify": print}
    with pytest.raises(ValueError, match=cause) as refusal:
        learn(**(good | arguments))
    assert "--" not in str(refusal.value)


def test_notices_are_warnings_that_name_arguments(capsys):
    with_constant = np.column_stack([np.ones(200), X])
    with pytest.warns(UserWarning, match=".") as caught:
        learned = learn(RING, with_constant, Y, Settings("least-squares", method="d-nids", eta=1.1, smoothness="mean"))
    said = "\n".join(str(warning.message) for warning in caught)
    assert "left out column 'x0', which is constant; intercept=True adds an intercept" in said
    assert "smoothness='stream' gives one" in said
    assert "leave out eta, objective and smoothness" in said
    assert "--" not in said
    assert ".csv" not in said
    assert learned.names == ["x1", "x2", "x3"]
    assert capsys.readouterr() == ("", "")


def test_a_run_that_diverges_says_so_and_has_no_models():
    learned = learn(RING, X, Y, Settings("least-squares", method="d-ge", eta=50), notify=print)
    assert learned.blew_up
    assert learned.models == learned.scores == {}
    assert np.isfinite(learned.regret[: learned.diverged_at - 1]).all()
    assert np.isinf(learned.regret[learned.diverged_at - 1 :]).all()
