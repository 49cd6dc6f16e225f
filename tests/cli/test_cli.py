import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT

import ggtlib as ggt
from ggtlib.cli import main

RING = ["--network", "ring:6", "--mu", "1", "--L", "10"]


@pytest.fixture
def call(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        code, (out, err) = main([str(argument) for argument in arguments]), capsys.readouterr()
        return code, json.loads(out) if "--json" in arguments and out else out, err

    return call


@pytest.fixture
def data(tmp_path):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(900, 3)) * [1, 20, 0.1] + [0, 100, 5], columns=["a", "b", "=c"])
    frame["price"] = frame @ [2, -0.1, 10] + 7
    frame["sold"] = (frame["price"] > frame["price"].mean()).astype(int)
    frame.to_csv(tmp_path / "data.csv", index=False)
    return frame


def run_on(file="data.csv", network="ring:3", loss="logistic", out="out"):
    target, other = ("sold", "price") if loss == "logistic" else ("price", "sold")
    return [
        "run",
        "--network",
        network,
        "--data",
        file,
        "--target",
        target,
        "--ignore",
        other,
        "--loss",
        loss,
        "--out",
        out,
    ]


def test_certify_save_and_verify(call, tmp_path):
    code, facts, _ = call("certify", *RING, "--method", "D-NIDS", "--eta", 0.05, "--json", "--save", "c.json")
    assert (code, facts["method"], facts["eta"]) == (0, "d-nids", 0.05)
    assert facts["rho"] == pytest.approx(0.95, abs=2e-6)
    assert call("verify", "c.json", "--json")[:2] == (0, facts | {"valid": True})
    saved = json.loads((tmp_path / "c.json").read_text())
    changes = [
        ({"rho": 0.94}, 1),
        ({"rho": -0.96}, 1),
        ({"multiplier": -1}, 1),
        ({"method": {"name": "d-nids", "eta": 0.5}}, 1),
        ({"curvature": {"mu": 1, "L": 100}}, 1),
        ({"witness": (0 * np.array(saved["witness"])).tolist()}, 1),
        ({"witness": saved["witness"][1:]}, 1),
        ({"version": 99}, 2),
        ({"network": 3}, 2),
    ]
    for change, expected in changes:
        (tmp_path / "c.json").write_text(json.dumps(saved | change))
        assert call("verify", "c.json")[0] == expected, change


def test_no_certificate_exits_1(call):
    code, facts, _ = call("certify", *RING, "--method", "d-ge", "--eta", 1, "--json")
    assert (code, facts["rho"]) == (1, None)


def test_tune_all_is_ranked_and_its_printed_steps_certify(call):
    code, text, _ = call("tune", *RING, "--method", "all")
    rows = [line.split() for line in text.splitlines()[1:]]
    assert code == 0
    assert sorted(row[1] for row in rows) == sorted(ggt.VARIANTS)
    assert [row[2] for row in rows] == sorted(row[2] for row in rows)
    for _, name, rho, _, *eta in rows:
        assert call("certify", *RING, "--method", name, "--eta", *eta, "--json")[1]["rho"] == pytest.approx(
            float(rho), abs=1e-5
        )


def test_run_equals_the_library_on_the_same_stream(call, data, tmp_path):
    code, facts, err = call(*run_on(), "--method", "d-gt", "--eta", 0.2, "--json")
    raw = data[["a", "b", "=c"]].to_numpy()
    a, y = (raw - raw.mean(axis=0)) / raw.std(axis=0), 2.0 * data["sold"].to_numpy() - 1
    problem = ggt.Logistic(a[90:].reshape(3, -1, 3).swapaxes(0, 1), y[90:].reshape(3, -1).T)
    run = ggt.simulate(ggt.variant("d-gt", ggt.read_network("ring:3"), 0.2), problem)
    assert code == 0
    assert facts["regret"] == pytest.approx(run.regret[-1], rel=1e-10)
    assert facts["L"] == pytest.approx(ggt.Logistic.estimate_curvature(a[:90], 0.01).mean_L)
    assert "no guarantee" in err
    np.testing.assert_allclose(pd.read_csv(tmp_path / "out" / "regret.csv")["regret"], run.regret, rtol=1e-10)
    models = pd.read_csv(tmp_path / "out" / "models.csv").to_numpy()
    np.testing.assert_allclose(raw @ models[:, 1:4].T + models[:, 4], a @ run.final.T, atol=1e-9)
    assert (tmp_path / "out" / "regret.png").read_bytes().startswith(b"\x89PNG")
    assert call("verify", "out/certificate.json")[0] == 0


def test_a_tuned_least_squares_run_finds_the_model(call, data, tmp_path):
    code, facts, err = call(*run_on(loss="least-squares"), "--smoothness", "stream", "--gamma", 1e-4, "--json")
    assert (code, facts["method"], facts["guaranteed"]) == (0, "oggt", True)
    assert "no guarantee" not in err
    np.testing.assert_allclose(
        pd.read_csv(tmp_path / "out" / "models.csv").iloc[:, 1:], [[2, -0.1, 10, 7]] * 3, rtol=0.02
    )


def test_rows_go_to_nodes_by_label_or_by_file_and_none_is_dropped(call, data, tmp_path):
    (tmp_path / "edges.csv").write_text("=1+1,b\nb,c\n")
    data["site"] = ["c", "=1+1", "b", "c"] * 225
    data.assign(when="2020-01-01", unit=3).to_csv(tmp_path / "data.csv", index=False)
    (tmp_path / "parts").mkdir()
    for site, rows in data.groupby("site"):
        rows.drop(columns="site").iloc[:, :: -1 if site == "b" else 1].to_csv(
            tmp_path / "parts" / f"{site}.csv", index=False
        )
    step = ["--method", "d-nids", "--eta", 0.3, "--json"]
    _, facts, err = call(*run_on(network="edges.csv"), "--node", "site", *step)
    assert (facts["rows"], facts["steps"]) == (900, 450 - 45 - 1)
    assert "column 'when', which holds dates" in err
    assert "column 'unit', which is constant" in err
    assert (tmp_path / "out" / "models.csv").read_text().startswith("node,a,b,'=c,(intercept)\n'=1+1,")
    for source in ("parts", "parts/{node}.csv"):
        assert call(*run_on(source, "edges.csv"), *step)[1]["regret"] == pytest.approx(facts["regret"], rel=1e-10)


def test_a_diverged_run_says_so_and_leaves_no_stale_model(call, data, tmp_path):
    assert call(*run_on(loss="least-squares"), "--method", "d-ge", "--eta", 0.01)[0] == 0
    code, text, _ = call(*run_on(loss="least-squares"), "--method", "d-ge", "--eta", 50)
    assert code == 1
    assert "DIVERGED" in text
    assert not (tmp_path / "out" / "models.csv").exists()
    assert np.isfinite(pd.read_csv(tmp_path / "out" / "regret.csv").to_numpy(float)).all()


@pytest.mark.parametrize(
    ("column", "cell", "cause"),
    [
        ("a", "", "missing value"),
        ("b", "high", "text 'high'"),
        ("sold", "2", "a third class"),
        ("a", "1e999", "finite"),
    ],
)
def test_bad_data_gets_exit_2_and_one_message(call, data, tmp_path, column, cell, cause):
    broken = data.astype(object).assign(date="2020-01-01")
    broken.loc[40, column] = cell
    broken.to_csv(tmp_path / "data.csv", index=False)
    code, out, err = call(*run_on())
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert err.startswith("ggt: data.csv, row 42: ")
    assert cause in err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["tune", "--network", "ring:5", "--mu", "1", "--method", "oggt"], "both --mu and --L"),
        (["tune", *RING, "--method", "adam"], "unknown method"),
        (["tune", *RING[:2], "--mu", "3", "--L", "2", "--method", "oggt"], "mu must not exceed L"),
        (["certify", *RING, "--method", "d-gt", "--eta", "nan"], "NaN"),
        (["tune", "--network", "ring:6000", *RING[2:], "--method", "all"], "limited to 5000 nodes"),
        (["verify", "data.csv"], "cannot be read"),
        (run_on("absent.csv"), "absent.csv"),
        (run_on(network="ring:500"), "too few rows"),
        (run_on("models.csv", out="."), "would be overwritten"),
    ],
)
def test_bad_arguments_get_exit_2(call, data, tmp_path, arguments, cause):
    data.to_csv(tmp_path / "models.csv")
    code, _, err = call(*arguments)
    assert code == 2
    assert cause in err


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        ("from ggtlib.cli import parser; parser().format_help()", "numpy"),
        ("import ggtlib as g; g.tune('d-gt', g.Network([[1]]), g.Curvature(1, 2))", "ggtlib.files matplotlib pandas"),
        ("from ggtlib import *; import ggtlib.cli.run, ggtlib.paper", "cvxpy papermill mpi4py ggtlib.distributed"),
    ],
)
def test_imports_stay_light_and_flow_one_way(code, unwanted):
    script = f"{code}; import sys; print([name for name in {unwanted.split()} if name in sys.modules])"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True).stdout == "[]\n"
