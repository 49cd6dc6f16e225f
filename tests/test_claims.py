import numpy as np
import pytest
from helpers import ROOT

from ggtlib import VARIANTS
from ggtlib.paper import study, trials, verdicts
from ggtlib.paper.claims import CLAIMS
from ggtlib.runner import notebooks

RATE, VARIANT, BASELINE, OFFICE, _, WORST, RANKING, D_OCO, DOG = (claim.text for claim in CLAIMS)


def trial(graph="random", seed=0, objective="authors", **changes):
    """A made-up trial that supports every tracking claim, until `changes` edits a method's row."""
    keys = dict(zip(trials.KEYS, ("tracking", graph, seed, "time", objective), strict=True))
    rows = []
    for place, name in enumerate(["oggt", *VARIANTS[:-1], "gtadam", "dog", "ddag"]):
        rho, regrets = 0.9 + place / 1000, dict.fromkeys(trials.FREQUENCIES, 1.0 + place)
        row = {**keys, "method": name, "rho": rho, "rho_best": rho, **regrets, "gap": 0, "certified": 0}
        rows.append(row | changes.get(name.replace("-", "_"), {}))
    return rows


def judge(live, stored=()):
    return verdicts.verdicts(verdicts.margins(trials.table(live), trials.table(list(stored)))).set_index("claim")


def test_claims_hold_or_are_not_checked():
    table = judge(trial())
    assert list(table["verdict"]) == ["holds"] * 3 + ["not checked"] * 2 + ["holds"] * 4
    assert table.loc[VARIANT, "margin"] == pytest.approx(1.0)


@pytest.mark.parametrize(
    ("claim", "changes"),
    [
        (RATE, {"d_nids": {"rho_best": 0.900001}}),
        (VARIANT, {"d_gt": {"regret": 1.005}}),
        (VARIANT, {"oggt": {"regret": np.inf}}),
        (BASELINE, {"dog": {"regret": 0.5}}),
        (WORST, {"gtadam": {"regret": 10.5}}),
        (RANKING, {"d_ge": {"regret_2pi": 0.5}}),
        (D_OCO, {"d_gt": {"gap": 1e-6}}),
        (DOG, {"dog": {"certified": 1}}),
    ],
)
def test_each_claim_can_fail_and_a_tie_is_no_support(claim, changes):
    assert judge(trial(**changes), trial("ring")).loc[claim, "verdict"] == "fails"
    elsewhere = judge(trial(), trial("ring", **changes) + trial("star")).loc[claim]
    assert elsewhere["verdict"] == "holds under stated conditions"
    assert "except for the ring" in elsewhere["explanation"]


@pytest.mark.parametrize(("losses", "verdict"), [(5, "holds"), (6, "holds under stated conditions")])
def test_twenty_seeds_need_fifteen_wins(losses, verdict):
    assert verdicts.median_interval(np.arange(1, 21)) == (6, 15)  # the tabulated sign-test interval
    stored = [row for seed in range(20) for row in trial(seed=seed, d_gt={"regret": 0.5 if seed < losses else 3})]
    assert judge(trial(), stored).loc[VARIANT, "verdict"] == verdict


def test_simulated_data_is_not_checked_even_with_a_stored_study():
    assert trials.occupancy_trial(trials.Setup(), "random", 0, ["rate"]) == []
    assert judge(trial(), study.stored(ROOT / "study").to_dict("records")).loc[OFFICE, "verdict"] == "not checked"


def test_the_committed_study_is_whole():
    frame = study.stored(ROOT / "study")
    cases = frame[frame["graph"] != "authors"].groupby(["experiment", "order", "objective"])[["graph", "seed"]]
    assert [len(rows.drop_duplicates()) for _, rows in cases] == [len(study.SEEDS) + len(trials.SHAPES)] * 12
    assert frame["regret"].notna().all()


def test_an_interrupted_study_resumes(monkeypatch, data_dir, tmp_path):
    import joblib

    calls = []

    def measure(setup, graph, seed, *_, **__):
        calls.append(graph)
        if len(calls) == 4:
            raise KeyboardInterrupt
        return trial(graph, seed)

    monkeypatch.setenv("GGT_DATA_DIR", str(data_dir))
    for name in ("tracking_trial", "occupancy_trial"):
        monkeypatch.setattr(study, name, measure)
    with joblib.parallel_config(backend="sequential"):
        with pytest.raises(KeyboardInterrupt):
            study.run(trials.Setup(), seeds=[0])
        frame = study.run(trials.Setup(), seeds=[0])
    assert len(calls) == 8 + 1
    study.save(frame, tmp_path)
    assert study.stored(tmp_path)["regret"].tolist() == frame["regret"].tolist()


def test_the_authors_rows_keep_their_order_without_their_folder():
    """Otherwise --check would pass only for those who have it."""
    (notebook,) = notebooks.find(ROOT / "notebooks", ["06"])
    stored = study.stored(ROOT / "study")
    assert list(stored.loc[stored["graph"] == "authors", "objective"].unique()) == notebook.defaults["objectives"]
