import numpy as np
import pandas as pd
import pytest
from helpers import ROOT

import ggtlib as ggt
from ggtlib import VARIANTS, methods, paper, topologies
from ggtlib.paper import steady, study, trials, verdicts
from ggtlib.paper.claims import CLAIMS
from ggtlib.runner import notebooks

RATE, VARIANT, BASELINE, OFFICE, OFFICE_BASELINE, WORST, RANKING, D_OCO, DOG = (claim.text for claim in CLAIMS)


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
    assert (elsewhere["contrary"], elsewhere["trials"]) == (1, 3)
    assert ": the ring with objective authors. The worst margin is" in elsewhere["explanation"]


def test_one_contrary_seed_of_twenty_is_an_exception():
    assert verdicts.median_interval(np.arange(1, 21)) == (6, 15)  # the tabulated sign-test interval
    stored = [row for seed in range(20) for row in trial(seed=seed, d_gt={"regret": 0.5 if seed == 7 else 3})]
    found = judge(trial(), stored).loc[VARIANT]
    assert found["verdict"] == "holds under stated conditions"
    assert (found["contrary"], found["trials"], found["supporting"]) == (1, 20, 1)  # seed 0 counts once
    assert "The worst margin is -50.0%, for seed 7" in found["explanation"]


def test_a_claim_that_fails_names_the_trials_that_support_it():
    found = judge(trial(dog={"regret": 0.5}), trial("star")).loc[BASELINE]
    assert found["verdict"] == "fails"
    assert "The other 1 support it: the star with objective authors." in found["explanation"]


@pytest.mark.parametrize(
    ("claim", "method", "column"),
    [
        (RATE, "d-nids", "rho_best"),
        (VARIANT, "d-ge", "regret"),
        (BASELINE, "ddag", "regret"),
        (WORST, "dog", "regret"),
        (RANKING, "d-ge", "regret_2pi"),
        (D_OCO, "d-gt", "gap"),
        (DOG, "dog", "certified"),
    ],
)
def test_a_missing_result_is_no_support(claim, method, column):
    absent = [row for row in trial() if row["method"] != method]
    for rows in (absent, trial(**{method.replace("-", "_"): {column: np.nan}})):
        assert judge(rows).loc[claim, "verdict"] == "not checked"
        elsewhere = judge(trial(), [row | {"graph": "ring"} for row in rows]).loc[claim]
        assert elsewhere["verdict"] == "holds under stated conditions"
        assert "(1 for lack of a result): the ring" in elsewhere["explanation"]


def test_methods_that_all_diverge_have_no_ranking():
    rows = [row | dict.fromkeys(trials.FREQUENCIES, np.inf) for row in trial()]
    assert list(judge(rows).loc[[RANKING, VARIANT], "verdict"]) == ["not checked", "fails"]


@pytest.mark.parametrize(
    ("setup", "graph", "seed", "verdict", "claims"),
    [
        # Seed 3 is one of the few in the study that support every claim.
        (trials.Setup(), "random", 3, "holds", [RATE, VARIANT, BASELINE, WORST, RANKING, D_OCO, DOG]),
        (trials.Setup(6, horizon=300), "star", 0, "fails", [RATE, VARIANT, BASELINE, WORST]),
        (trials.Setup(4, horizon=300), "random", 0, "fails", [RANKING]),
        (trials.Setup(1, horizon=300), "random", 0, "fails", [DOG]),
    ],
    ids=["seed 3", "star", "short run", "one node"],
)
def test_tracking_verdicts_flip_on_real_instances(setup, graph, seed, verdict, claims):
    rows = [row | {"graph": "random"} for row in trials.tracking_trial(setup, graph, seed, ["rate"])]
    assert judge(rows).loc[claims, "verdict"].to_dict() == dict.fromkeys(claims, verdict)


def test_occupancy_verdicts_flip_with_the_order_of_the_stream(data_dir):
    rows = trials.occupancy_trial(trials.Setup(horizon=600), "random", 0, ["rate"], data_dir=data_dir)
    for order, verdict in (("blocks", "holds"), ("shuffled", "fails")):
        table = judge([row for row in rows if row["order"] == order])
        assert list(table.loc[[OFFICE, OFFICE_BASELINE], "verdict"]) == [verdict] * 2


@pytest.mark.parametrize(("name", "verdict"), [("d-gt", "holds"), ("d-atc-gt", "fails"), ("d-ge", "fails")])
def test_another_method_in_the_place_of_d_gt_is_not_d_oco(name, verdict):
    instance = paper.tracking()
    eta = 0.1 / instance.curvature.mean_L
    gap = trials.gap_to_d_oco(ggt.variant(name, instance.network, eta), eta, instance.problem(horizon=300))
    assert judge(trial(d_gt={"gap": gap})).loc[D_OCO, "verdict"] == verdict


@pytest.mark.parametrize("name", ["dog", "d-ge"])
def test_the_closed_form_is_where_a_run_settles(name):
    instance, length = paper.tracking(), 10_000
    network, problem = instance.network, steady.fixed_quadratics(instance.C, steps=length)
    table = steady.steady_errors(name, network, problem)
    settles, escapes = table["radius"] < 1e-10 ** (1 / length), table["radius"] > 1.01
    assert settles.sum() >= 2
    assert escapes.sum() >= 2
    for step, error in table.loc[settles | escapes, ["eta_L", "error"]].to_numpy():
        eta = step / problem.curvature.mean_L
        run = ggt.simulate(methods.DOG(network, eta) if name == "dog" else ggt.variant(name, network, eta), problem)
        assert steady.distance(run.final, problem) == pytest.approx(error, rel=1e-6)


def test_the_steady_error_of_two_nodes_by_hand():
    """With f_i = (x - v_i)^2 / 2 and W = 11'/2, node i settles at x* + eta (v_i - x*) / (1 + eta), if eta < 1."""
    problem = ggt.LeastSquares(np.ones((2, 1, 1)), [[[1.0], [3.0]]] * 2)
    table = steady.steady_errors("dog", ggt.Network(np.full((2, 2), 0.5)), problem)
    table = table[~np.isclose(table["eta_L"], 1)]
    eta = table["eta_L"].to_numpy()
    assert table["error"].to_numpy() == pytest.approx(np.where(eta < 1, eta / (1 + eta) / 2, np.inf))


def test_the_controls_leave_a_certificate_possible():
    instance = paper.tracking()
    network, problem = instance.network, steady.fixed_quadratics(instance.C)
    alone = steady.exact_steps("dog", ggt.Network([[1.0]]), steady.fixed_quadratics(instance.C[:1]))
    assert alone == np.sum(steady.STEPS < 2)  # gradient descent's own range
    for name, verdict in (("dog", "holds"), ("d-ge", "fails")):
        count = steady.exact_steps(name, network, problem)
        assert judge(trial(dog={"certified": count})).loc[DOG, "verdict"] == verdict


def test_the_stored_counts_for_dog_follow_from_the_closed_form():
    stored = study.stored(ROOT / "study").query("graph != 'authors'").dropna(subset="certified")
    shapes = {"ring": "ring:10", "star": "star:10", "grid": "grid:2x5"}
    cases = stored[["graph", "seed", "certified"]].drop_duplicates()
    assert len(cases) == len(study.SEEDS) + len(trials.SHAPES)
    for graph, seed, count in cases.itertuples(index=False):
        instance = paper.tracking(seed)
        network = instance.network if graph == "random" else topologies.named(shapes[graph])
        assert steady.exact_steps("dog", network, steady.fixed_quadratics(instance.C, seed)) == count


def test_the_stored_count_for_the_authors_instance_does_too(authors):
    stored = study.stored(ROOT / "study").query("graph == 'authors'")["certified"].dropna()
    assert set(stored) == {steady.exact_steps("dog", authors.network, steady.fixed_quadratics(authors.C))}


def test_a_trial_counts_once_whether_it_is_live_or_stored():
    stored = study.stored(ROOT / "study")
    default, authors = stored.query("graph == 'random' and seed == 0"), stored.query("graph == 'authors'")
    without, given = (
        verdicts.verdicts(verdicts.margins(live, stored)) for live in (default, pd.concat([default, authors]))
    )
    pd.testing.assert_frame_equal(without, given)
    sizes = stored.drop_duplicates(trials.KEYS)["experiment"].value_counts()
    assert list(without["trials"]) == [sizes[claim.experiment] for claim in CLAIMS]


def test_the_readme_has_the_computed_exceptions():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    table = verdicts.readable(pd.read_csv(ROOT / "figures" / "claims.csv"))
    assert list(table["claim"]) == [claim.text for claim in CLAIMS]
    for row in table.itertuples():
        worst = f" {row.margin_worst} " if row.contrary else " "
        assert f"| {row.claim} | {row.verdict} | {row.contrary} of {row.trials} |{worst}|" in readme
        assert f"{row.contrary} of {row.trials} trials are against it" in row.explanation


def test_a_study_in_format_1_opens_whole(tmp_path):
    sample = ROOT / "tests" / "stored" / "trials-v1.csv"
    frame = study.stored(sample.parent)
    assert study.save(frame, tmp_path).read_text() == sample.read_text()
    table = judge(frame.assign(graph="random").to_dict("records"))
    assert list(table.loc[[VARIANT, BASELINE, DOG], "verdict"]) == ["holds", "fails", "holds"]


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
