"""How good the model of `ggt run` is on public tables, beside a batch fit, one pass of SGD, and each node alone."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.dummy import DummyClassifier, DummyRegressor
from sklearn.linear_model import LogisticRegression, Ridge, SGDClassifier, SGDRegressor

from ggtlib.paper.occupancy import FEATURES, load_occupancy

GAMMA, NODES = 0.01, 10
WEATHER = ["DEWP", "TEMP", "PRES", "Iws", "Is", "Ir"]


def tables():
    """(name, features, target, whether the target is a class), in the order of each file."""
    folder = Path(os.environ["GGT_TABLES_DIR"])
    for name, file, positive in [("mammography", "mammography", "'1'"), ("pima", "pima-indians-diabetes", 1)]:
        frame = pd.read_csv(folder / f"{file}.csv", header=None)
        yield name, frame.iloc[:, :-1], frame.iloc[:, -1] == positive, True
    office = load_occupancy(offline=True)
    if not office.simulated:
        yield "occupancy", pd.DataFrame(office.features, columns=FEATURES), office.labels > 0, True
    air = pd.read_csv(folder / "pollution.csv").dropna().query("year == 2014")
    yield "pollution, 2014", air[WEATHER], air["pm2.5"], False


def error(predicted, y, classes):
    return np.mean((predicted > 0) != y) if classes else np.sqrt(np.mean((predicted - y) ** 2))


def ours(X, y, classes, *flags, file="models_mean.csv"):
    """The error of the written models, in the table's own units, averaged over the nodes."""
    with tempfile.TemporaryDirectory() as out:
        pd.DataFrame(X).add_prefix("x").assign(y=y * 1).to_csv(data := Path(out, "data.csv"), index=False)
        loss = "logistic" if classes else "least-squares"
        command = ["run", "--network", f"ring:{NODES}", "--data", data, "--target", "y", "--loss", loss, "--out", out]
        done = subprocess.run([sys.executable, "-m", "ggtlib", *command, "--json", *flags], capture_output=True)
        assert json.loads(done.stdout)["rows"] == len(y)
        if not Path(out, file).exists():
            return np.inf
        models = pd.read_csv(Path(out, file), index_col=0).to_numpy()
    return np.mean([error(X @ model[:-1] + model[-1], y, classes) for model in models])


def guess(Z, y, classes):
    return (DummyClassifier() if classes else DummyRegressor()).fit(Z, y)


def batch(Z, y, classes):
    if not np.ptp(y * 1):
        return guess(Z, y, classes)
    return (LogisticRegression(C=1 / GAMMA / len(y), max_iter=1000) if classes else Ridge(GAMMA * len(y))).fit(Z, y)


def sgd(Z, y, classes, shuffle):
    settings = {"alpha": GAMMA, "max_iter": 1, "tol": None, "shuffle": shuffle, "random_state": 0}
    return (SGDClassifier("log_loss", **settings) if classes else SGDRegressor(**settings)).fit(Z, y)


def main():
    if not os.environ.get("GGT_TABLES_DIR"):
        print("\nThe table of models needs GGT_TABLES_DIR; see data/README.md.")
        return
    header = "Table|Measure|Ours|Batch fit|Ours, one pass|SGD, one pass|SGD, shuffled|Each node alone|Guess|No choices"
    lines = [header.split("|"), ["---"] * 10]
    for name, X, y, classes in tables():
        X, y = np.asarray(X, float), np.asarray(y)
        Z, blocks = (X - X.mean(axis=0)) / X.std(axis=0), np.array_split(np.arange(len(y)), NODES)

        def scored(*models, Z=Z, y=y, classes=classes):
            return np.mean([error(model.predict(Z), y, classes) for model in models])

        errors = [
            ours(X, y, classes),
            scored(batch(Z, y, classes)),
            ours(X, y, classes, "--replay", "0"),
            *(scored(sgd(Z, y, classes, shuffle)) for shuffle in (False, True)),
            scored(*(batch(Z[rows], y[rows], classes) for rows in blocks)),
            scored(guess(Z, y, classes)),
            ours(X, y, classes, "--objective", "rate", file="models.csv"),
        ]
        lines.append([name, "share wrong" if classes else "RMSE", *(f"{each:.3g}" for each in errors)])
    print("", *(f"| {' | '.join(line)} |" for line in lines), sep="\n")
