import json

import numpy as np
import pandas as pd
import pytest

from ggtlib.cli import main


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
