"""The estimators as scikit-learn sees them, and beside `ggt run`."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import sklearn
from helpers import ROOT
from helpers.commands import alone, rooms
from helpers.streams import NETWORK, QUICK, SITES, readings
from sklearn.base import clone
from sklearn.compose import make_column_transformer
from sklearn.exceptions import NotFittedError
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import r2_score
from sklearn.model_selection import KFold, cross_val_score
from sklearn.multiclass import OneVsRestClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler
from sklearn.utils.estimator_checks import check_estimator

import ggtlib as ggt

X, Y, NODES = readings()
UNEVEN = pytest.mark.filterwarnings("ignore:nodes have .* rows")


@pytest.fixture
def routing():
    with sklearn.config_context(enable_metadata_routing=True):
        yield


@pytest.mark.filterwarnings("ignore::UserWarning")  # most checks fit noise, and are told so
@pytest.mark.parametrize("estimator", [ggt.NetworkClassifier, ggt.NetworkRegressor])
def test_every_check_of_scikit_learn_passes_with_no_exception(estimator):
    model = estimator("path:2", method="d-nids", eta=0.04, cap=20, intercept=True, replay=100)
    results = check_estimator(model, on_skip=None)
    assert sum(result["status"] == "passed" for result in results) > 40


def test_fit_gives_the_very_numbers_of_the_command(tmp_path):
    assert alone(rooms(tmp_path)) == 0
    frame = pd.read_csv(ROOT / "examples" / "readings.csv")
    model = ggt.NetworkClassifier(ROOT / "examples" / "edges.csv")
    model.fit(frame[["noise", "light"]], frame["occupied"], nodes=frame["room"])
    written = pd.read_csv(tmp_path / "models_mean.csv", index_col=0, dtype=str).map(float)
    facts = json.loads((tmp_path / "run.json").read_text())
    assert list(written.index) == list(model.network_.labels)
    np.testing.assert_array_equal(model.node_coef_, written[model.feature_names_in_])
    np.testing.assert_array_equal(model.node_intercept_, written["(intercept)"])
    np.testing.assert_allclose([*model.coef_[0], *model.intercept_], written.mean(), rtol=1e-14)
    assert model.scores_ == facts["scores"]
    assert (model.certificate_.rho, model.regret_[-1]) == (facts["rho"], facts["regret"])
    assert list(model.classes_) == facts["classes"]


@pytest.mark.parametrize("labels", [("dry", "wet"), (False, True), (-7, 3), (0.5, 1.5)])
def test_any_two_labels_get_the_probabilities_of_a_batch_fit(labels):
    y = np.array(labels)[(Y > 15).astype(int)]
    model = ggt.NetworkClassifier(NETWORK, **QUICK | {"replay": 1500}).fit(X, y)
    batch = make_pipeline(StandardScaler(), LogisticRegression(C=1 / (0.01 * len(X)))).fit(X, Y > 15)
    assert abs(model.predict_proba(X) - batch.predict_proba(X)).max() < 0.05
    assert set(model.predict(X)) == set(labels)
    assert model.score(X, y) == np.mean(model.predict(X) == y) > 0.9


def test_each_row_is_predicted_by_its_own_node_and_a_constant_column_weighs_nothing():
    with_constant = X.assign(unit=4.0)[["temp", "unit", "damp", "noise"]]
    with pytest.warns(UserWarning, match="left out column 'unit'"):
        model = ggt.NetworkRegressor(NETWORK, **QUICK).fit(with_constant, Y, nodes=NODES)
    np.testing.assert_allclose(model.coef_, [2, 0, -0.5, 0], atol=0.1)
    by_every_node = with_constant.to_numpy() @ model.node_coef_.T + model.node_intercept_
    own = [SITES.index(site) for site in NODES]
    np.testing.assert_allclose(model.predict(with_constant), by_every_node.mean(axis=1))
    np.testing.assert_allclose(model.predict(with_constant, nodes=NODES), by_every_node[range(len(X)), own])


def test_nodes_may_be_given_by_their_other_names_or_as_floats():
    network = ggt.Network(NETWORK.W, aliases={"north": 0, "mid": 1, "south": 2})
    by_name = ggt.NetworkRegressor(network, **QUICK).fit(X, Y, nodes=NODES)
    by_float = ggt.NetworkRegressor(network, **QUICK).fit(X, Y, nodes=np.arange(300.0) % 3)
    np.testing.assert_array_equal(by_name.node_coef_, by_float.node_coef_)


@UNEVEN
def test_cross_validation_of_a_pipeline_routes_nodes_to_fit_and_score(routing):
    pipeline = make_pipeline(StandardScaler(), ggt.NetworkRegressor(NETWORK, **QUICK))
    folds = KFold(2, shuffle=True, random_state=0)
    expected = []
    for train, test in folds.split(X):
        scaler = StandardScaler().fit(X.iloc[train])
        model = clone(pipeline[-1]).fit(scaler.transform(X.iloc[train]), Y[train], nodes=NODES[train])
        expected.append(r2_score(Y[test], model.predict(scaler.transform(X.iloc[test]), nodes=NODES[test])))
    assert cross_val_score(pipeline, X, Y, cv=folds, params={"nodes": NODES}).tolist() == expected


@pytest.mark.parametrize("call", ["fit", "partial_fit"])
def test_one_against_the_rest_routes_nodes(routing, call):
    y = np.array(["calm", "damp", "hot"])[np.argmax([0 * Y, X["damp"] / 10 - 5, X["temp"] / 3 - 7], axis=0)]
    binary = ggt.NetworkClassifier(NETWORK, **QUICK)
    nodes = NODES[::-1]
    more = {"classes": np.unique(y)} if call == "partial_fit" else {}
    model = getattr(OneVsRestClassifier(binary), call)(X, y, nodes=nodes, **more)
    by_hand = getattr(clone(binary), call)(X, y == "hot", nodes=nodes)
    np.testing.assert_array_equal(model.estimators_[2].node_coef_, by_hand.node_coef_)
    assert model.score(X, y) > 0.8


def test_the_transformers_that_the_errors_name_do_the_job():
    frame = X.assign(site=NODES)
    frame.loc[5, "noise"] = np.nan
    y = Y + 10 * (NODES == "mid")
    model = ggt.NetworkRegressor(NETWORK, **QUICK | {"eta": 0.06, "cap": 16})
    with pytest.raises(ValueError, match=r"columns do not: site; .*OneHotEncoder"):
        model.fit(frame, y)
    with pytest.raises(ValueError, match=r"in these columns: noise; .*SimpleImputer"):
        model.fit(frame[X.columns], y)
    columns = make_column_transformer((OneHotEncoder(), ["site"]), remainder=SimpleImputer(), sparse_threshold=1)
    assert make_pipeline(columns, model).fit(frame, y).score(frame, y) > 0.95


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"X": X.assign(kind=pd.Categorical(np.arange(300) % 4))}, "columns do not: kind"),
        ({"X": X.assign(day=pd.date_range("2024", periods=300))}, "columns do not: day"),
        ({"X": np.column_stack([X, NODES])}, "OneHotEncoder"),
        ({"X": X.assign(count=pd.array([None, *range(299)], dtype="Int64"))}, "columns: count; fill gaps"),
        ({"y": NODES}, "3 classes; wrap the model in scikit-learn's OneVsRestClassifier"),
        ({"y": pd.Series([None, *["a"] * 150, *["b"] * 149])}, "y holds NaN or another gap"),
        ({"y": np.zeros(300)}, "one class"),
        ({"nodes": np.resize(["north", "west"], 300)}, "'west', which is not among .*: north, mid, south"),
        ({"nodes": NODES[1:]}, "a label for each of the 300 rows"),
    ],
)
@pytest.mark.parametrize("call", ["fit", "partial_fit"])
def test_bad_input_is_refused_with_its_cause(arguments, cause, call):
    model = ggt.NetworkClassifier(NETWORK, **QUICK)
    with pytest.raises(ValueError, match=cause):
        getattr(model, call)(**{"X": X, "y": Y > 15} | arguments)


def test_a_fit_that_diverges_is_an_error_and_leaves_no_model():
    model = ggt.NetworkRegressor(NETWORK, **QUICK).fit(X, Y)
    with pytest.warns(UserWarning, match="without a certificate"), pytest.raises(ValueError, match="diverged"):
        model.set_params(eta=50).fit(X, Y)
    with pytest.raises(NotFittedError):
        model.predict(X)


def test_importing_the_package_does_not_load_scikit_learn():
    script = "import sys, ggtlib; assert 'NetworkRegressor' in dir(ggtlib) and 'sklearn' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)
