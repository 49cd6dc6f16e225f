"""Notebook 06's own cells, and the rule that judges what they measure."""

import json
import linecache
from types import ModuleType

import joblib
import numpy as np
import pandas as pd
import pytest
from helpers import ROOT

import ggtlib as ggt
from ggtlib import VARIANTS, methods, paper, topologies
from ggtlib.paper import sweeps, verdicts


def define(module, source):
    """Run a cell as a kernel does, which keeps its source for `inspect`."""
    name = f"<cell {hash(source)}>"
    linecache.cache[name] = len(source), None, source.splitlines(keepends=True), name
    exec(compile(source, name, "exec"), vars(module))


def notebook():
    module = ModuleType("notebook_06")
    for cell in json.loads((ROOT / "notebooks" / "06_claims.ipynb").read_bytes())["cells"]:
        if {"definitions", "parameters"} & set(cell["metadata"].get("tags", ())):
            define(module, "".join(cell["source"]))
    return module


nb, STUDY = notebook(), sweeps.stored("trials-v1.csv")
CLAIMS = nb.CLAIMS
RATE, BOUND, VARIANT, BASELINE, OFFICE, OFFICE_BASELINE, WORST, RANKING, D_OCO, DOG = (claim.text for claim in CLAIMS)
BOUNDS = sweeps.stored("bounds-v1.csv")


def worded(verdict, claim):
    """The verdict as it reads for this claim, which may name DDAG."""
    if "DDAG" not in claim:
        return verdict
    return verdict + (", whatever DDAG does" if "fails" in verdict else "; DDAG untested")


def trial(graph="random", seed=0, objective="authors", **changes):
    """A made-up trial that supports every tracking claim, until `changes` edits a method's row."""
    keys = dict(zip(verdicts.KEYS, ("tracking", graph, seed, "time", objective), strict=True))
    rows = []
    for place, name in enumerate(["oggt", *VARIANTS[:-1], "gtadam", "dog", "ddag"]):
        rho, regrets = 0.9 + place / 1000, dict.fromkeys(nb.FREQUENCIES, 1.0 + place)
        row = {**keys, "method": name, "rho": rho, "rho_best": rho, **regrets, "gap": 0, "certified": 0}
        rows.append(row | changes.get(name.replace("-", "_"), {}))
    return rows


def measure(live, stored=(), full_size=True, claims=CLAIMS):
    return verdicts.margins(claims, nb.as_table(live), nb.as_table(list(stored)), full_size)


def judge(live, stored=(), full_size=True):
    return verdicts.verdicts(CLAIMS, measure(live, stored, full_size)).set_index("claim")


def judge_one(text, live, stored=()):
    claims = [claim for claim in CLAIMS if claim.text == text]
    return verdicts.verdicts(claims, measure(live, stored, claims=claims)).iloc[0]


def as_default(rows):
    return [row | {"graph": "random", "seed": 0} for row in rows]


def test_claims_hold_or_are_not_checked():
    table = judge(trial())
    for claim, verdict in table["verdict"].items():
        assert verdict == ("not checked" if claim in (BOUND, OFFICE, OFFICE_BASELINE) else worded("holds", claim))
    assert "occupancy" not in table.loc[BOUND, "summary"]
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
    assert judge_one(claim, trial(**changes), trial("ring", **changes))["verdict"] == worded("fails", claim)
    elsewhere = judge_one(claim, trial(), trial("ring", **changes) + trial("star"))
    assert elsewhere["verdict"] == worded("holds more often than not", claim)
    assert (elsewhere["contrary"], elsewhere["trials"]) == (1, 3)
    assert "is untrue on the ring" in elsewhere["summary"]


@pytest.mark.parametrize(
    ("against", "verdict"),
    [
        *[(0, "holds"), (1, "mostly holds"), (5, "mostly holds")],
        *[(6, "holds more often than not"), (9, "holds more often than not"), (10, "mixed")],
        *[(11, "fails more often than not"), (14, "fails more often than not")],
        *[(15, "mostly fails"), (19, "mostly fails"), (20, "fails")],
    ],
)
def test_the_words_follow_the_share_of_twenty_trials(against, verdict):
    trials = [trial(seed=seed, d_gt={"regret": 0.5 if seed < against else 3}) for seed in range(20)]
    assert judge_one(VARIANT, trials[0], [row for rows in trials for row in rows])["verdict"] == verdict


@pytest.mark.parametrize("claim", [BASELINE, WORST])
def test_the_stand_in_for_ddag_is_counted_and_decides_nothing(claim):
    claims = [each for each in CLAIMS if each.text == claim]
    table = verdicts.verdicts(claims, measure(trial(ddag={"regret": 0.5}), trial("ring"), claims=claims))
    shown = verdicts.overview(table).iloc[0]
    assert shown["Verdict"] == "holds; DDAG untested"
    assert shown["Trials against"] == "0 of 2 (1 with DDAG's stand-in)"


@pytest.mark.parametrize(("rivals", "verdict"), [(1.02, "holds"), (1.005, "fails"), (0.5, "fails")])
def test_the_claim_on_the_bound_can_go_both_ways(rivals, verdict):
    results = {name: {"bound": 1e6 if name == "oggt" else 1e6 * rivals} for name in VARIANTS}
    live = pd.DataFrame(nb.as_rows(results, "bounds", "random", 0, "time", "bound"))
    table = verdicts.verdicts(CLAIMS, verdicts.margins(CLAIMS, live, live.head(0))).set_index("claim")
    assert table.loc[BOUND, ["verdict", "margin"]].tolist() == [verdict, pytest.approx(rivals - 1)]


def test_the_stored_bounds_are_those_of_certificates(authors):
    """The reference values are from another implementation, to two digits."""
    stored = BOUNDS.query("graph == 'authors'").set_index("method")["bound"]
    assert stored[["d-atc-gt", "d-gt", "d-nids"]].tolist() == pytest.approx([4.5e6, 3.1e6, 1.4e7], rel=0.04)
    assert stored["oggt"] <= 2.3e6
    assert ggt.tune("d-gt", authors.network, authors.curvature, "bound").value == pytest.approx(
        stored["d-gt"], rel=4e-3
    )


def test_a_table_of_bounds_in_format_1_opens():
    sample = pd.read_csv(ROOT / "tests" / "stored" / "bounds-v1.csv")
    assert list(sample.columns) == list(BOUNDS.columns)
    assert verdicts.margins(CLAIMS, sample, sample.head(0))["margin"].notna().tolist() == [True]


def test_one_contrary_seed_of_twenty_is_an_exception():
    assert verdicts.median_interval(np.arange(1, 21)) == (6, 15)  # the tabulated sign-test interval
    stored = [row for seed in range(20) for row in trial(seed=seed, d_gt={"regret": 0.5 if seed == 7 else 3})]
    found = judge_one(VARIANT, trial(), stored)
    assert found["verdict"] == "mostly holds"
    assert (found["contrary"], found["trials"], found["supporting"]) == (1, 20, 19)  # seed 0 counts once
    assert "The worst margin is -50.0%, on seed 7" in found["explanation"]


@pytest.mark.parametrize("claim", [RATE, VARIANT, BASELINE, WORST, RANKING])
def test_a_claim_is_judged_on_the_objective_that_it_is_about(claim):
    fair = "rate" if claim == RATE else "regret"
    loses = {"oggt": {"regret": 99, "rho": 0.99, "rho_best": 0.99}}

    def under_all(graph):
        return [row for each in nb.objectives for row in trial(graph, 0, each, **({} if each == fair else loses))]

    found = judge_one(claim, under_all("random"), under_all("random") + under_all("ring"))
    assert (found["verdict"], found["contrary"], found["trials"]) == (worded("holds", claim), 0, 2)


def test_a_claim_does_not_fail_if_the_authors_protocol_supports_it():
    tie = trial(objective="regret", d_gt={"regret": 1.0})
    assert judge_one(VARIANT, tie + trial(objective="rate"))["verdict"] == "fails"
    found = judge_one(VARIANT, tie + trial(objective="authors"))
    assert (found["verdict"], found["contrary"], found["trials"]) == ("mostly fails", 1, 1)
    assert found["summary"].endswith("counting 1 tie. It rests on the authors' protocol.")


def test_the_study_counts_each_instance_once_in_every_table():
    whole = pd.concat([STUDY, BOUNDS], ignore_index=True)
    measured = verdicts.margins(CLAIMS, whole.query("graph == 'random' and seed == 0"), nb.without_repeats(whole))
    table = verdicts.verdicts(CLAIMS, measured).set_index("claim")
    offices = {ggt.Network.random(5, 0.8, seed).W.tobytes() for seed in nb.SEEDS}
    streams = 2 * len(offices) + len(nb.SEEDS) + len(nb.ORDERS) * len(nb.SHAPES)
    assert len(offices) < len(nb.SEEDS)
    assert list(table["trials"]) == [streams if claim.experiment == "occupancy" else 24 for claim in CLAIMS]

    rates = STUDY.query("experiment == 'tracking' and objective == 'rate'")
    rates = rates.pivot(index=["graph", "seed"], columns="method", values="rho")
    no_lead = rates.drop(columns="oggt").min(axis=1) - rates["oggt"] <= 1e-5
    assert table.loc[RATE, "contrary"] == no_lead.sum()

    regrets = STUDY.query("experiment == 'tracking' and objective == 'regret'")
    regrets = regrets.pivot(index=["graph", "seed"], columns="method", values="regret")
    for column, rivals in (("contrary", ["dog", "gtadam"]), ("contrary_with_stand_in", nb.BASELINES)):
        assert table.loc[BASELINE, column] == (regrets[rivals].min(axis=1) <= 1.01 * regrets["oggt"]).sum()

    counted = verdicts.settings(CLAIMS, measured).query("counted").groupby("claim", sort=False)
    columns = ["supporting", "contrary", "trials"]
    pd.testing.assert_frame_equal(counted[columns].sum(), table[columns])
    saved = pd.read_csv(ROOT / "figures" / "claims.csv", index_col="claim")
    pd.testing.assert_frame_equal(saved[[*columns, "summary"]], table[[*columns, "summary"]])


def test_the_dropped_seeds_do_repeat_another():
    dropped = STUDY.drop(nb.without_repeats(STUDY).index).query("method == 'dog'")
    kept = nb.without_repeats(STUDY).query("method == 'dog' and experiment == 'occupancy' and objective == 'regret'")
    assert len(dropped)
    assert set(dropped["regret"]) <= set(kept["regret"])
    assert kept["regret"].is_unique


@pytest.mark.parametrize(
    ("claim", "method", "column"),
    [
        (RATE, "d-nids", "rho_best"),
        (VARIANT, "d-ge", "regret"),
        (BASELINE, "gtadam", "regret"),
        (WORST, "dog", "regret"),
        (RANKING, "d-ge", "regret_2pi"),
        (D_OCO, "d-gt", "gap"),
        (DOG, "dog", "certified"),
    ],
)
def test_a_missing_result_is_no_support(claim, method, column):
    absent = [row for row in trial() if row["method"] != method]
    for rows in (absent, trial(**{method.replace("-", "_"): {column: np.nan}})):
        assert judge_one(claim, rows)["verdict"] == "not checked"
        elsewhere = judge_one(claim, trial(), [row | {"graph": "ring"} for row in rows])
        assert elsewhere["verdict"] == worded("mixed", claim)
        assert "1 of 2 trials are against it (1 for lack of a result)" in elsewhere["explanation"]


def test_methods_that_all_diverge_have_no_ranking():
    rows = [row | dict.fromkeys(nb.FREQUENCIES, np.inf) for row in trial()]
    assert list(judge(rows).loc[[RANKING, VARIANT], "verdict"]) == ["not checked", "fails"]


def test_a_margin_within_its_threshold_reads_as_words(tmp_path):
    changes = {"d_extra": {"regret": 1.0001, "rho_best": 0.899999}, "d_gt": {"gap": 3e-15}}
    measured = measure(trial(**changes))
    for table in (verdicts.verdicts(CLAIMS, measured), verdicts.settings(CLAIMS, measured)):
        table.to_csv(tmp_path / "table.csv", index=False)
        saved = pd.read_csv(tmp_path / "table.csv").set_index("claim")
        assert verdicts.readable(saved)["margin"][[RATE, VARIANT, BASELINE, RANKING, D_OCO, DOG]].tolist() == [
            *("tie", "tie", "+800.0%"),
            *("no pair changes places", "equal to rounding", "ruled out at every step"),
        ]
        assert not np.signbit(saved.loc[[RANKING, D_OCO, DOG], "margin"]).any()
    assert "0.0%" not in judge_one(VARIANT, trial(**changes))["explanation"]


def test_other_sizes_give_no_verdict():
    table = judge(trial(dog={"regret": 0.5}), trial("ring"), full_size=False)
    assert set(table["verdict"]) == {"trial only"}
    assert table.loc[BASELINE, ["margin", "trials"]].tolist() == [-0.5, 1]
    assert not table["explanation"].str.contains("default").any()


def test_a_lucky_seed_does_not_stand_in_for_the_default_instance():
    lucky, stored = trial(seed=3), trial(dog={"regret": 0.5}) + trial(seed=3)
    assert set(measure(lucky)["instance"]) == {"seed 3"}
    found = judge(lucky, stored).loc[BASELINE]
    assert found[["verdict", "margin", "trials"]].tolist() == [worded("mixed", BASELINE), -0.5, 2]


def test_every_tracking_claim_holds_on_a_real_instance():
    """Seed 3 is one of the few in the study that support them all. Its rates do not depend on the horizon."""
    stored = STUDY.query("experiment == 'tracking' and graph == 'random' and seed == 3 and objective == 'rate'")
    table = judge(as_default(stored.to_dict("records")))
    assert set(table.drop([BOUND, OFFICE, OFFICE_BASELINE])["verdict"]) == {"holds", "holds; DDAG untested"}
    rows = nb.tracking_trial("random", 3, ["rate"], **nb.PAPER | {"horizon": 300})
    assert nb.as_table(rows)["rho"].tolist() == pytest.approx(stored["rho"].tolist(), abs=2e-4, nan_ok=True)
    by_frequency = nb.as_table(rows)[sorted(nb.FREQUENCIES, key=nb.FREQUENCIES.get)].dropna()
    assert (np.diff(by_frequency) > 0).all(axis=1).sum() == len(VARIANTS)  # a faster target is harder to follow
    assert set(judge(as_default(rows)).loc[[RATE, D_OCO, DOG], "verdict"]) == {"holds"}


@pytest.mark.parametrize(
    ("n", "graph", "claims"),
    [(6, "star", [RATE, VARIANT, BASELINE]), (1, "random", [DOG])],
    ids=["star", "one node"],
)
def test_every_tracking_claim_fails_on_a_real_instance(n, graph, claims):
    rows = as_default(nb.tracking_trial(graph, 0, ["rate"], n, 0.6, 300))
    assert judge(rows).loc[claims, "verdict"].to_dict() == {claim: worded("fails", claim) for claim in claims}


def test_dog_is_not_among_the_worst_on_a_real_instance():
    star = STUDY.query("experiment == 'tracking' and graph == 'star' and objective == 'regret'")
    assert judge_one(WORST, as_default(star.to_dict("records")))["verdict"] == worded("fails", WORST)


def test_the_ranking_changes_on_real_instances():
    seeds = STUDY.query("experiment == 'tracking' and graph == 'random' and objective == 'authors'").groupby("seed")
    found = {judge_one(RANKING, as_default(rows.to_dict("records")))["verdict"] for _, rows in seeds}
    assert found == {"holds", "fails"}


def test_occupancy_verdicts_flip_with_the_order_of_the_stream(data_dir):
    rows = nb.occupancy_trial("random", 0, ["rate"], 600, data_dir=data_dir)
    for order, verdict in (("blocks", "holds"), ("shuffled", "fails")):
        table = judge([row for row in rows if row["order"] == order])
        assert list(table.loc[[OFFICE, OFFICE_BASELINE], "verdict"]) == [verdict, worded(verdict, OFFICE_BASELINE)]


@pytest.mark.parametrize(("name", "verdict"), [("d-gt", "holds"), ("d-atc-gt", "fails"), ("d-ge", "fails")])
def test_another_method_in_the_place_of_d_gt_is_not_d_oco(name, verdict):
    instance = paper.tracking()
    eta = 0.1 / instance.curvature.mean_L
    gap = nb.gap_to_d_oco(ggt.variant(name, instance.network, eta), eta, instance.problem(horizon=300))
    assert judge_one(D_OCO, trial(d_gt={"gap": gap}))["verdict"] == verdict


@pytest.mark.parametrize("name", ["dog", "d-ge"])
def test_the_closed_form_is_where_a_run_settles(name):
    instance, length = paper.tracking(), 10_000
    network, problem = instance.network, nb.fixed_quadratics(instance.C, steps=length)
    table = nb.steady_errors(name, network, problem)
    settles, escapes = table["radius"] < 1e-10 ** (1 / length), table["radius"] > 1.01
    assert settles.sum() >= 2
    assert escapes.sum() >= 2
    for step, error in table.loc[settles | escapes, ["eta_L", "error"]].to_numpy():
        eta = step / problem.curvature.mean_L
        run = ggt.simulate(methods.DOG(network, eta) if name == "dog" else ggt.variant(name, network, eta), problem)
        assert nb.distance(run.final, problem) == pytest.approx(error, rel=1e-6)


def test_the_steady_error_of_two_nodes_by_hand():
    """With f_i = (x - v_i)^2 / 2 and W = 11'/2, node i settles at x* + eta (v_i - x*) / (1 + eta), if eta < 1."""
    problem = ggt.LeastSquares(np.ones((2, 1, 1)), [[[1.0], [3.0]]] * 2)
    table = nb.steady_errors("dog", ggt.Network(np.full((2, 2), 0.5)), problem)
    table = table[~np.isclose(table["eta_L"], 1)]
    eta = table["eta_L"].to_numpy()
    assert table["error"].to_numpy() == pytest.approx(np.where(eta < 1, eta / (1 + eta) / 2, np.inf))


def test_the_controls_leave_a_certificate_possible():
    instance = paper.tracking()
    network, problem = instance.network, nb.fixed_quadratics(instance.C)
    alone = nb.exact_steps("dog", ggt.Network([[1.0]]), nb.fixed_quadratics(instance.C[:1]))
    assert alone == np.sum(nb.STEPS < 2)  # gradient descent's own range
    for name, verdict in (("dog", "holds"), ("d-ge", "fails")):
        count = nb.exact_steps(name, network, problem)
        assert judge_one(DOG, trial(dog={"certified": count}))["verdict"] == verdict


def test_the_stored_counts_for_dog_follow_from_the_closed_form():
    stored = STUDY.query("graph != 'authors'").dropna(subset="certified")
    shapes = {"ring": "ring:10", "star": "star:10", "grid": "grid:2x5"}
    cases = stored[["graph", "seed", "certified"]].drop_duplicates()
    assert len(cases) == len(nb.SEEDS) + len(nb.SHAPES)
    for graph, seed, count in cases.itertuples(index=False):
        instance = paper.tracking(seed)
        network = instance.network if graph == "random" else topologies.named(shapes[graph])
        assert nb.exact_steps("dog", network, nb.fixed_quadratics(instance.C, seed)) == count


def test_the_stored_count_for_the_authors_instance_does_too(authors):
    stored = STUDY.query("graph == 'authors'")["certified"].dropna()
    assert set(stored) == {nb.exact_steps("dog", authors.network, nb.fixed_quadratics(authors.C))}


def test_a_trial_counts_once_whether_it_is_live_or_stored():
    stored = STUDY.query("seed < 2 and objective == 'authors'")
    default, authors = stored.query("graph == 'random' and seed == 0"), stored.query("graph == 'authors'")
    without, given = (
        verdicts.verdicts(CLAIMS, verdicts.margins(CLAIMS, live, stored))
        for live in (default, pd.concat([default, authors]))
    )
    pd.testing.assert_frame_equal(without, given)
    sizes = stored.drop_duplicates(verdicts.KEYS)["experiment"].value_counts()
    assert list(without["trials"]) == [sizes.get(claim.experiment, 0) for claim in CLAIMS]


def test_the_readme_has_the_computed_exceptions():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    table = verdicts.overview(pd.read_csv(ROOT / "figures" / "claims.csv"))
    assert list(table["Claim"]) == [claim.text for claim in CLAIMS]
    for row in table.itertuples(index=False):
        assert f"| {' | '.join(row)} |".replace("|  |", "| |") in readme


def test_the_readme_says_how_oggt_does_under_the_printed_objective():
    settings = pd.read_csv(ROOT / "figures" / "claims_settings.csv")
    own = settings[settings["claim"].isin([VARIANT, OFFICE]) & (settings["objective"] == "bound")]
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    assert f"leads the variants in {own['supporting'].sum() or 'none'} of the {own['trials'].sum()} stored" in readme


def test_the_notebook_shows_its_verdicts_first():
    cells = json.loads((ROOT / "notebooks" / "06_claims.ipynb").read_bytes())["cells"]
    first_outputs = next(cell["outputs"] for cell in cells if cell.get("outputs"))
    shown = "".join(line for output in first_outputs for line in output["data"].get("text/html", ""))
    assert all(claim.text in shown for claim in CLAIMS)


def test_a_study_in_format_1_opens_whole(monkeypatch, tmp_path):
    sample = ROOT / "tests" / "stored" / "trials-v1.csv"
    monkeypatch.setenv("GGT_STUDY_DIR", str(tmp_path))
    frame = paper.sweep(sample.name, lambda: nb.as_table(pd.read_csv(sample).to_dict("records")))
    assert (tmp_path / sample.name).read_text() == sample.read_text()
    table = judge(frame.assign(graph="random").to_dict("records"))
    assert list(table.loc[[VARIANT, BASELINE, DOG], "verdict"]) == ["holds", worded("fails", BASELINE), "holds"]


def test_simulated_data_is_not_checked_even_with_a_stored_study():
    assert nb.occupancy_trial("random", 0, ["rate"], 600) == []
    assert judge_one(OFFICE, trial(), STUDY.query("seed == 1").to_dict("records"))["verdict"] == "not checked"


def test_the_committed_study_is_whole():
    frame = STUDY
    cases = frame[frame["graph"] != "authors"].groupby(["experiment", "order", "objective"])[["graph", "seed"]]
    assert [len(rows.drop_duplicates()) for _, rows in cases] == [len(nb.SEEDS) + len(nb.SHAPES)] * 12
    assert frame["regret"].notna().all()
    bound, default = sweeps.stored("default-bound-v1.csv"), frame.query("graph == 'random' and seed == 0")
    assert set(bound["objective"]) == {"bound"}
    # The authors' protocol differs from "bound" only for oGGT, so the two files must agree on the rest.
    ours, theirs = (rows.query("method != 'oggt'") for rows in (bound, default.query("objective == 'authors'")))
    assert ours["regret"].tolist() == pytest.approx(theirs["regret"].tolist(), rel=0.02)
    assert len(bound) == len(ours) + 1 + len(nb.ORDERS)


def test_an_interrupted_study_resumes_until_its_code_changes(monkeypatch, data_dir, tmp_path):
    calls, own = [], notebook()

    def count(graph, seed):
        calls.append(graph)
        if len(calls) == 4:
            raise KeyboardInterrupt
        return trial(graph, seed)

    own.count, own.SEEDS = count, [0]
    for name in ("tracking_trial", "occupancy_trial"):
        define(own, f"def {name}(graph, seed, *_, **__):\n    return count(graph, seed)\n")
    office = paper.office(data_dir=data_dir)
    monkeypatch.setattr(paper, "office", lambda **_: office)  # read the files once
    monkeypatch.setenv("GGT_PROGRESS_FILE", str(tmp_path / "progress"))
    with joblib.parallel_config(backend="sequential"):
        with pytest.raises(KeyboardInterrupt):
            own.run_study()
        frame = own.run_study()
        assert len(calls) == 8 + 1
        define(own, "def distance(x, problem):\n    return 0.0\n")
        own.run_study()
        assert len(calls) == 8 + 1 + 8
    assert "8/8" in (tmp_path / "progress").read_text(encoding="utf-8")
    kept = STUDY.query("graph == 'authors'")
    assert frame["regret"].tolist() == kept["regret"].tolist() + [row["regret"] for row in trial()] * 8


def test_the_authors_rows_keep_their_order_without_their_folder():
    """Otherwise --check would pass only for those who have it."""
    assert list(STUDY.loc[STUDY["graph"] == "authors", "objective"].unique()) == nb.objectives
