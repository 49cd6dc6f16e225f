"""Made-up rows for the estimators."""

import numpy as np
import pandas as pd

import ggtlib as ggt

SITES = ["north", "mid", "south"]
NETWORK = ggt.Network(ggt.read_network("path:3").W, SITES)
QUICK = {"method": "d-nids", "eta": 0.12, "cap": 8, "intercept": True, "replay": 200}  # spares the tuning


def readings(rows=300, seed=0):
    """Features, a target and each row's site. The sites take turns, so three rows are a whole step."""
    rng = np.random.default_rng(seed)
    X = pd.DataFrame(rng.normal([20, 50, 0], [3, 10, 1], size=(rows, 3)), columns=["temp", "damp", "noise"])
    y = 2 * X["temp"] - 0.5 * X["damp"] + rng.normal(size=rows)
    return X, y.to_numpy(), np.resize(SITES, rows)
