"""Certificates in files."""

import networkx as nx
import numpy as np
import pytest
from helpers import ROOT

import ggtlib as ggt
from ggtlib.files import load_certificate, save_certificate
from ggtlib.methods import dlm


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
