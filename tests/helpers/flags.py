"""Arguments of `ggt` that the tests of several commands share."""

RING = ["--network", "ring:6", "--mu", "1", "--L", "10"]


def run_on(file="data.csv", network="ring:3", loss="logistic", out="out"):
    """`ggt run` on the table of the fixture `data`."""
    target, other = ("sold", "price") if loss == "logistic" else ("price", "sold")
    table = ["--data", file, "--target", target, "--ignore", other]
    return ["run", "--network", network, *table, "--loss", loss, "--out", out]
