"""Learning along one-way links."""

import pickle

import networkx as nx
import numpy as np
import pytest
from helpers import ROOT
from helpers.streams import readings
from sklearn.base import clone
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.preprocessing import StandardScaler

import ggtlib as ggt
from ggtlib.learning import Settings, learn

X, Y, _ = readings(600)
# Node 0 hears all and talks to one, so the nodes' shares of the mean are far from equal.
HUB = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (1, 0), (2, 0), (3, 0)]
GAMMA = 0.1


@pytest.mark.parametrize("arrows", [HUB, [(b, a) for a, b in HUB]], ids=["hears all", "heard by all"])
def test_every_node_reaches_the_batch_fit_though_each_has_other_rows(arrows):
    order = np.argsort(Y)  # contiguous blocks then differ
    features = StandardScaler().fit_transform(X)[order]
    y = Y[order] + np.abs(features[:, 0])  # no linear model fits all blocks

    model = ggt.NetworkRegressor(arrows, directed=True, gamma=GAMMA, regret=False)
    with pytest.warns(UserWarning, match="sharing did not help"):
        model.fit(features, y)
    batch = Ridge(alpha=GAMMA * len(y)).fit(features, y)
    assert (model.certificate_.method.name, model.guaranteed_) == ("push-pull", True)
    assert abs(model.node_coef_ - batch.coef_).max() < 0.01 * abs(batch.coef_).max()


def test_the_classifier_reaches_the_batch_fit():
    features = StandardScaler().fit_transform(X)
    network = ggt.read_network(HUB, directed=True)
    model = ggt.NetworkClassifier(network, gamma=GAMMA, intercept=False).fit(features, Y > 15)
    batch = LogisticRegression(C=1 / (GAMMA * len(Y)), fit_intercept=False).fit(features, Y > 15)
    assert abs(model.node_coef_ - batch.coef_).max() < 0.02 * abs(batch.coef_).max()


def first_piece():
    return ggt.NetworkRegressor(HUB, directed=True, eta=0.01).partial_fit(X[:100], Y[:100])


def test_pickles_resume():
    stored = (ROOT / "tests" / "stored" / "estimator-v2" / "directed.pickle").read_bytes()
    unbroken = first_piece().partial_fit(X[100:], Y[100:])
    for model in (pickle.loads(stored), pickle.loads(pickle.dumps(first_piece()))):
        assert model.network_.directed
        assert model.certificate_.verify()
        assert clone(model).directed
        np.testing.assert_allclose(model.partial_fit(X[100:], Y[100:]).node_coef_, unbroken.node_coef_)


def test_a_pickle_of_format_1_has_the_new_parameter():
    model = pickle.loads((ROOT / "tests" / "stored" / "estimator-v1" / "NetworkRegressor.pickle").read_bytes())
    assert clone(model).directed is False


def test_one_way_links_need_consent_and_push_pull():
    with pytest.raises(ValueError, match=r"\bdirected=True"):
        ggt.NetworkRegressor(nx.DiGraph(HUB)).fit(X, Y)
    with pytest.raises(ValueError, match="push-pull"):
        ggt.NetworkRegressor(HUB, directed=True, method="d-nids").fit(X, Y)


def test_a_changing_network_is_refused():
    network = ggt.Network.changing(["ring:4", "star:4"])
    on_it = ggt.NetworkRegressor(network)
    with_its_method = ggt.NetworkRegressor("ring:4", method=ggt.variant("d-nids", network, 0.05))
    for model in map(pickle.loads, map(pickle.dumps, (on_it, with_its_method))):
        for fit in (model.fit, model.partial_fit):
            with pytest.raises(ValueError, match="needs a fixed network"):
                fit(X, Y)
    with pytest.raises(ValueError, match="needs a fixed network"):
        learn(network, X, Y, Settings("least-squares"))
