"""Certificates in files."""

import json
import tracemalloc

import networkx as nx
import numpy as np
import pytest
from helpers import ROOT

import ggtlib as ggt
from ggtlib.files import load_certificate, save_certificate
from ggtlib.files.certificates import declared_sizes
from ggtlib.files.text import decoding
from ggtlib.methods import dlm, filtered, preconditioned


@pytest.mark.parametrize(
    "curvature", [ggt.Curvature(1, 5), ggt.Curvature([1, 0, 2, 1], 5), ggt.Curvature([np.eye(2)] * 4, 5)]
)
@pytest.mark.parametrize(
    "build", [lambda net: ggt.variant("oggt", net, [0.01, 0.02, 0.5, 0.5]), lambda net: dlm(net, 2, 4)]
)
def test_a_certificate_survives_its_file(tmp_path, curvature, build):
    certificate = ggt.certify(build(ggt.Network.from_graph(nx.grid_2d_graph(2, 2))), curvature, per_node=True)
    loaded = load_certificate(save_certificate(certificate, tmp_path / "c.json"))
    assert loaded.verify()
    assert (loaded.rho, loaded.method.eta) == (certificate.rho, certificate.method.eta)
    np.testing.assert_array_equal(loaded.witness, certificate.witness)


def test_certificates_of_format_1_still_open():
    paths = sorted((ROOT / "tests" / "stored").glob("certificate-v1-*.json"))
    assert [load_certificate(path).verify() for path in paths] == [True, True]


def preconditioned_certificate(network, d):
    H = np.diag(np.arange(1.0, d + 1)) + 0.1
    method = preconditioned(ggt.variant("d-nids", network, 0.1), np.linalg.inv(H))
    return ggt.certify(method, ggt.Curvature([H] * network.n, [2 * H] * network.n))


def test_a_method_with_more_rows_than_the_limit_on_nodes_opens(tmp_path):
    certificate = preconditioned_certificate(ggt.read_network("torus:25x40"), d=6)
    loaded = load_certificate(save_certificate(certificate, tmp_path / "c.json"))
    assert loaded.method.recursion.matches(certificate.method.recursion)
    assert loaded.verify()


LABELS = [0, "0", np.int64(7), "7", (1, 2), "(1, 2)", 1.5, "1.5", None, "None", "\0", "\ud800", "é", "e\u0301", 2**70]


def random_certificate(rng):
    n = rng.choice([2, 3, 5, 70])
    labels = [LABELS[i] for i in rng.permutation(len(LABELS))] + list(range(100, 100 + n))
    network = ggt.Network(ggt.read_network(f"path:{n}").W, labels[:n])
    d = rng.integers(1, 4)
    H = np.diag(rng.uniform(1, 2, d))
    method = ggt.variant(rng.choice(["d-nids", "d-extra"]), network, 0.02)
    if rng.random() < 0.5:
        method = filtered(method, 0.3, 0.9)
    if rng.random() < 0.5:
        method = preconditioned(method, np.linalg.inv(H))
    lossy = n < 4 and rng.random() < 0.5
    return ggt.certify(method, ggt.Curvature([H] * n, [2 * H] * n), link_failure=0.05 * lossy)


def test_whatever_is_saved_opens_and_the_rest_is_never_written(tmp_path, monkeypatch):
    """The limits are lowered, so that small certificates lie on both sides of them."""
    monkeypatch.setattr(decoding, "MAX_BYTES", 100_000)
    monkeypatch.setattr(declared_sizes, "FREE_ENTRIES", 0)
    rng = np.random.default_rng(0)
    refusals = []
    for trial in range(16):
        certificate = random_certificate(rng)
        path = tmp_path / f"{trial}.json"
        try:
            save_certificate(certificate, path)
        except ValueError as error:
            refusals.append(str(error))
            assert not path.exists()
            continue
        loaded = load_certificate(path)
        assert loaded.verify()
        assert (loaded.rho, loaded.link_failure) == (certificate.rho, certificate.link_failure)
        assert loaded.method.recursion.matches(certificate.method.recursion)
    assert 0 < len(refusals) < 8
    assert all("MB is past the limit" in refusal for refusal in refusals)


def test_labels_that_look_alike_stay_apart(tmp_path):
    network = ggt.Network(ggt.read_network("path:3").W, [1.5, "1.5", 2])
    certificate = ggt.certify(ggt.variant("d-nids", network, 0.1), ggt.Curvature(1, 2))
    loaded = load_certificate(save_certificate(certificate, tmp_path / "c.json"))
    assert loaded.method.network.labels == ("1.5 #0", "1.5 #1", "2 #2")


def test_a_certificate_that_the_reader_would_refuse_leaves_the_old_file(tmp_path, monkeypatch):
    monkeypatch.setattr(declared_sizes, "MOST_DENSE_ROWS", 10)
    path = tmp_path / "c.json"
    path.write_text("old")
    with pytest.raises(ValueError, match=r"is not written.*36 rows in all, past the limit of 10"):
        save_certificate(preconditioned_certificate(ggt.read_network("ring:4"), d=3), path)
    assert path.read_text() == "old"


def empty(rows, columns):
    return {"shape": [rows, columns], "rows": [], "columns": [], "values": []}


@pytest.mark.parametrize("graph", ["ring:4", "ring:100"])
@pytest.mark.parametrize(
    "claim",
    [
        {"advance": [["x", {"x": empty(10**9, 10**9)}]]},
        {"advance": [["x", {"x": empty(4800, 4800)}], *([f"s{i}", {}] for i in range(50))]},
        {"advance": [["x", {}], *([f"s{i}", {}] for i in range(10_000))]},
        {"advance": [["x", {f"s{i}": empty(4000, 4000) for i in range(5000)}]]},
        {"invariant": {"s": empty(10**9, 8)}},
    ],
)
def test_a_small_file_cannot_ask_for_much_memory(tmp_path, graph, claim):
    path = save_certificate(preconditioned_certificate(ggt.read_network(graph), d=2), tmp_path / "c.json")
    content = json.loads(path.read_text())
    content["method"] |= claim
    path.write_text(json.dumps(content))
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=r"past the limit|too many"):
            load_certificate(path)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 2 * decoding.MAX_BYTES  # reading reserves the limit once
