"""What a notebook shows of an estimator."""

import numpy as np
import pytest
from helpers.streams import NETWORK, QUICK, readings
from IPython.core.formatters import DisplayFormatter
from matplotlib.figure import Figure

import ggtlib as ggt

X, Y, _ = readings(900)
MARKUP = "<script>alert(1)</script>"


def shown(model):
    by_type, _ = DisplayFormatter().format(model)
    return by_type["text/html"]


def test_labels_classes_and_feature_names_stay_text():
    network = ggt.Network(NETWORK.W, [MARKUP, "b", "c"])
    model = ggt.NetworkClassifier(network, **QUICK)
    model.fit(X.rename(columns={"temp": MARKUP}), np.where(Y > 15, MARKUP, "no"))
    html = shown(model)
    assert "<script" not in html
    assert html.count("&lt;script&gt;") == 3
    assert f"damp: {model.coef_[0, 1]:.4g}" in html
    assert f"accuracy {model.scores_['alone']['accuracy']:.4f}" in html
    unfitted = shown(ggt.NetworkClassifier(MARKUP))
    assert "not fitted" in unfitted
    assert "&lt;script&gt;" in unfitted


def test_the_plot_has_the_regret_of_all_calls():
    model = ggt.NetworkRegressor(NETWORK, **QUICK).fit(X[:300], Y[:300])
    regret = np.concatenate([model.regret_, model.partial_fit(X[300:], Y[300:]).regret_])
    axes = Figure().add_subplot()
    assert model.plot(axes) is axes
    steps, rates = axes.lines[0].get_data()
    assert (steps[0], steps[-1]) == (1, 299)
    np.testing.assert_array_equal(rates, regret[steps - 1] / steps)


def test_without_a_regret_there_is_a_view_and_no_plot():
    model = ggt.NetworkRegressor(NETWORK, regret=False, **QUICK).fit(X, Y).partial_fit(X, Y)
    assert model.regret_ is None
    assert "regret" not in shown(model)
    with pytest.raises(ValueError, match="regret=False"):
        model.plot(Figure().add_subplot())
