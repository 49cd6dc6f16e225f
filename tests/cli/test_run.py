import numpy as np
import pandas as pd
import pytest
from helpers.flags import run_on

import ggtlib as ggt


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
