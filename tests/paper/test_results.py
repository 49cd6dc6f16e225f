"""The tables and sentences from which the notebooks build their conclusions."""

from types import SimpleNamespace

import pytest

import ggtlib as ggt
from ggtlib import paper
from ggtlib.paper import protocols

RING = ggt.read_network("ring:4")


def finished(**regrets):
    return [
        SimpleNamespace(method=SimpleNamespace(name=name), regret=[regret], diverged=False)
        for name, regret in regrets.items()
    ]


@pytest.mark.parametrize(
    ("regret", "sentence"),
    [
        (50, "**oGGT has the least regret**, 50% below the runner-up, DOG."),
        (99.5, "**oGGT ties with DOG**: their regrets differ by 0.5%."),
        (150, "**oGGT does not have the least regret.** It takes place 2 of 3, with 1.50 times the regret of DOG."),
        (300, "**oGGT is last** of 3, with 3.00 times the regret of DOG."),
    ],
)
def test_each_place_has_its_sentence(regret, sentence):
    assert paper.ranking(finished(oggt=regret, dog=100, gtadam=200)) == sentence


def test_only_settings_at_an_end_of_their_range_are_named():
    inside = [ggt.methods.DOG(RING, 1.0), ggt.methods.GTAdam(RING, 1.0)]
    assert paper.search_edges(inside) == "The search ended inside the range of every setting."
    at_ends = ggt.methods.DDAG(RING, 1.0, beta2=0, beta3=1 - 1e-12, decay=0.75)
    assert paper.search_edges([*inside, at_ends]).endswith(" form) (beta2 = 0, beta3 = 1 - 1e-12, decay = 0.75).")


def test_the_table_shows_every_setting_that_is_searched():
    table = paper.settings_table([ggt.methods.DDAG(RING, 1.0, beta3=0.99999, bias_correction=True)])
    for family in ggt.tuning.BASELINES.values():
        assert {*family.axes, *family.forms[0]} <= set(table.columns)
    assert table.iloc[0][["beta3", "bias_correction"]].tolist() == ["1 - 1e-05", "yes"]


@pytest.mark.parametrize(("objective", "ours", "theirs"), [("authors", "rate", "bound"), ("regret",) * 3])
def test_each_variant_gets_its_objective_and_an_absent_one_is_named(monkeypatch, objective, ours, theirs):
    monkeypatch.setattr(
        protocols, "tune", lambda name, network, curvature, goal, seed: None if name == "d-ge" else goal
    )
    tuned = paper.tune_variants(RING, ggt.Curvature(1, 2), objective)
    assert paper.left_out(tuned) == "D-GE has no certified step, and is left out."
    assert tuned.pop("oggt") == ours
    assert list(tuned.values()) == [theirs] * 6
