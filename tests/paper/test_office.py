"""The room-occupancy experiment, on real and on simulated data."""

import pytest

from ggtlib import paper
from ggtlib.paper import occupancy


@pytest.fixture(autouse=True)
def no_data_folder(monkeypatch, tmp_path):
    monkeypatch.setattr(occupancy, "project_root", lambda: tmp_path)


def test_without_data_the_office_is_simulated_unless_strict():
    office = paper.office()
    assert office.data.simulated
    assert "Simulated data" in office.describe()
    assert office.data.checksum == paper.office().data.checksum != paper.office(seed=1).data.checksum
    with pytest.raises(occupancy.NoData):
        paper.office(strict=True)


def test_the_papers_smoothness_does_not_cover_single_samples(data_dir):
    office = paper.office(data_dir=data_dir)
    assert office.curvature.mean_L == pytest.approx(0.95, abs=0.01)
    assert office.problem.curvature.L.max() == pytest.approx(14.8, abs=0.05)
    assert "no guarantee" in office.describe()
