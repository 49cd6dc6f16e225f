"""A stream in pieces, and a pickle between two of them."""

import io
import itertools
import pickle

import numpy as np
import pytest
from helpers import ROOT
from helpers.streams import NETWORK, QUICK, readings
from sklearn.base import clone

import ggtlib as ggt
from ggtlib.methods import filtered

X, Y, NODES = readings(600)
FIRST = 60  # rows
CASES = pytest.mark.parametrize(("estimator", "y"), [(ggt.NetworkRegressor, Y), (ggt.NetworkClassifier, Y > 15)])


def fed(model, y, cuts, nodes=NODES):
    for start, stop in itertools.pairwise(cuts):
        model.partial_fit(X[start:stop], y[start:stop], nodes=None if nodes is None else nodes[start:stop])
    return model


def assert_same_model(one, other):
    np.testing.assert_array_equal(one.node_coef_, other.node_coef_)
    np.testing.assert_array_equal(one.node_intercept_, other.node_intercept_)
    assert one.regret_[-1] == pytest.approx(other.regret_[-1], rel=1e-10)
    for key, score in one.scores_.items():
        assert score == pytest.approx(other.scores_[key], rel=1e-10)


def test_the_pieces_are_one_simulation_with_the_scaling_of_the_first():
    model = fed(ggt.NetworkRegressor(NETWORK), Y, [0, FIRST, 63, 300, 600])
    centre = X[:FIRST].mean().to_numpy()
    spread = X[:FIRST].std(ddof=0).to_numpy()
    a = np.column_stack([(X - centre) / spread, np.ones(600)]).reshape(200, 3, 4)
    y = (Y - Y[:FIRST].mean()).reshape(200, 3)
    weights = np.minimum(1, 8 / (a**2).sum(axis=2))
    # One step more, whose action is the model that has learnt the last row.
    a, y, weights = (np.concatenate([each, each[-1:]]) for each in (a, y, weights))
    run = ggt.simulate(model.certificate_.method, ggt.problems.Ridge(a, y, 0.01, weights))
    np.testing.assert_allclose(model.node_coef_, run.x[-1, :, :3] / spread, rtol=1e-9)
    np.testing.assert_allclose(model.regret_, run.regret[99:-1], rtol=1e-9)
    errors = (np.vecdot(a, run.x) - y)[:-1]
    assert model.scores_["online"]["rmse"] == pytest.approx(np.sqrt(np.mean(errors**2)))


@CASES
@pytest.mark.parametrize("first_call", ["fit", "partial_fit"])
@pytest.mark.parametrize("nodes", [NODES, None, np.resize(["south", "north"], 600)], ids=["all", "turns", "a relay"])
@pytest.mark.filterwarnings("ignore:nodes have 0 to")
def test_whole_steps_give_the_same_model_however_they_are_cut(estimator, y, first_call, nodes):
    started = estimator(NETWORK, **QUICK)
    getattr(started, first_call)(X[:FIRST], y[:FIRST], nodes=None if nodes is None else nodes[:FIRST])
    stored = pickle.dumps(started)
    cuts = np.sort(np.random.default_rng(0).choice(np.arange(FIRST + 6, 600, 6), 8, replace=False))
    in_pieces = fed(pickle.loads(stored), y, [FIRST, *cuts, 600], nodes)
    assert_same_model(in_pieces, fed(started, y, [FIRST, 600], nodes))


def test_without_nodes_the_turn_goes_round_from_call_to_call():
    cuts = [0, FIRST, 61, 62, 66, 67]
    model = ggt.NetworkRegressor(NETWORK, **QUICK)
    assert_same_model(fed(clone(model), Y, cuts, None), fed(model, Y, cuts, NODES))


def test_it_goes_on_from_fit_and_follows_a_change():
    model = ggt.NetworkRegressor(NETWORK, **QUICK).fit(X, Y)
    total = model.regret_[-1]
    model.partial_fit(X[:3], Y[:3])
    np.testing.assert_allclose(model.coef_[:2], [2, -0.5], atol=0.15)
    assert model.regret_.shape == (1,)
    assert total < model.regret_[0] < 1.05 * total
    np.testing.assert_allclose(model.partial_fit(X, -Y).coef_[:2], [-2, 0.5], atol=0.15)


@pytest.mark.parametrize("first_call", ["fit", "partial_fit"])
@pytest.mark.parametrize("parameters", [{"replay": 50}, {"method": "d-nids", "smoothness": "stream"}])
def test_the_certificate_covers_later_rows_of_any_size(first_call, parameters, monkeypatch):
    """Rows of 0 and 1 stay far below the cap, so `fit` certifies less than the cap would allow."""
    bits = np.random.default_rng(0).integers(2, size=(90, 2))
    model = getattr(ggt.NetworkRegressor(NETWORK, **parameters), first_call)(bits, bits @ [1, 2])
    met = []
    gradient = ggt.problems.Ridge.gradient
    monkeypatch.setattr(ggt.problems.Ridge, "gradient", lambda self, k, x: met.append(self) or gradient(self, k, x))
    with pytest.warns(UserWarning, match="far outside the scale of the first call"):
        model.partial_fit(1e6 * X.to_numpy()[:90, :2], Y[:90])
    certified = model.certificate_.curvature
    assert max(np.max(losses.curvature.L) for losses in met) == pytest.approx(certified.mean_L, rel=1e-12)
    assert min(losses.gamma for losses in met) >= certified.mu
    assert model.guaranteed_
    assert model.certificate_.verify()


def test_what_is_kept_does_not_grow():
    model = fed(ggt.NetworkRegressor(NETWORK, **QUICK), Y, [0, 600])
    sizes = [len(pickle.dumps(model.partial_fit(X, Y))) for _ in range(6)]
    assert len(set(sizes)) == 1
    assert sizes[0] < X.to_numpy().nbytes


def test_the_first_call_may_have_one_class_if_it_is_told_both():
    model = ggt.NetworkClassifier(NETWORK, **QUICK)
    model.partial_fit(X[:9], ["on"] * 9, classes=["on", "off"])
    y = np.where(Y > 15, "on", "off")
    assert model.partial_fit(X, y).score(X, y) > 0.9
    with pytest.raises(ValueError, match="y holds broken, and the classes are off, on"):
        model.partial_fit(X[:1], ["broken"])
    with pytest.raises(ValueError, match="classes must be those of the first call"):
        model.partial_fit(X[:1], ["on"], classes=["on", "out"])


def test_a_piece_that_diverges_leaves_the_model_as_it_was():
    with pytest.warns(UserWarning, match="without a certificate"):
        model = fed(ggt.NetworkRegressor(NETWORK, method="d-ge", eta=3), Y, [0, 6])
    before = pickle.dumps(model)
    with pytest.raises(ValueError, match="diverged"):
        model.partial_fit(X, Y)
    assert pickle.dumps(model) == before
    assert model.certificate_ is None
    assert not model.guaranteed_


class NamesOnly(pickle.Unpickler):
    """Notes the classes that a pickle names."""

    def __init__(self, content):
        super().__init__(io.BytesIO(content))
        self.names = set()

    def find_class(self, module, name):
        self.names.add(f"{module}.{name}")
        return super().find_class(module, name)


def test_a_pickle_of_any_method_resumes_and_names_no_inner_class():
    method = filtered(ggt.variant("d-nids", NETWORK, 0.05), 0.3, 0.5)
    model = fed(ggt.NetworkRegressor(NETWORK, method=method), Y, [0, FIRST])
    reader = NamesOnly(pickle.dumps(model))
    loaded = reader.load()
    ours = {name for name in reader.names if not name.startswith("numpy")}
    assert ours == {"ggtlib.estimators.regressor.NetworkRegressor"}
    assert loaded.certificate_.verify()
    again = fed(clone(loaded), Y, [0, FIRST, 600])
    assert_same_model(fed(model, Y, [FIRST, 600]), again)
    assert_same_model(fed(loaded, Y, [FIRST, 600]), again)


@CASES
def test_a_pickle_of_format_1_resumes(estimator, y):
    model = pickle.loads((ROOT / "tests" / "stored" / "estimator-v1" / f"{estimator.__name__}.pickle").read_bytes())
    assert model.certificate_.verify()
    unbroken = estimator(NETWORK, **QUICK).fit(X[:FIRST], y[:FIRST], nodes=NODES[:FIRST])
    np.testing.assert_allclose(model.predict(X).astype(float), unbroken.predict(X).astype(float))
    fed(model, y, [FIRST, 90])
    fed(unbroken, y, [FIRST, 90])
    np.testing.assert_allclose(model.node_coef_, unbroken.node_coef_)
    np.testing.assert_allclose(model.regret_, unbroken.regret_)
    assert model.scores_["alone"] == pytest.approx(unbroken.scores_["alone"])


def test_a_pickle_of_a_later_format_is_refused():
    model = ggt.NetworkRegressor("ring:3")
    with pytest.raises(ValueError, match="format version 3, and this ggtlib reads versions up to 2"):
        model.__setstate__(model.__getstate__() | {"version": 3})
