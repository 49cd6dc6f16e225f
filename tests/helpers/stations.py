"""A folder of weather stations with the faults of real ones. The target is 2 temp - 0.5 damp."""

import numpy as np

STATIONS = 55
NO_TARGET = (7, 20, 33, 46)


def write_stations(folder, rows=30):
    """Gaps are "nv", each file ends in "EOF", many never fill snow or sun, and NO_TARGET lack the load in some way."""
    folder.mkdir()
    rng = np.random.default_rng(0)
    for i in range(STATIONS):
        temp, damp, snow, sun = rng.normal([20, 50, 5, 8], [3, 6, 1, 2], (rows, 4)).round(1).T
        columns = {
            "time": [f"2024-03-{1 + k // 24:02} {k % 24:02}:00" for k in range(rows)],
            "temp": np.where(rng.random(rows) < 0.03, "nv", temp.astype(str)),
            "damp": damp,
            "snow": snow if i % 3 == 0 else ["nv"] * rows,
            "sun": sun if i % 2 else [""] * rows,
            "load": (2 * temp - 0.5 * damp).round(2),
        }
        if i == 10:
            del columns["snow"]
        if i == NO_TARGET[0]:
            columns["load"] = ["nv"] * rows
        if i == NO_TARGET[1]:
            columns |= {name: [""] * rows for name in columns if name != "time"}
        if i == NO_TARGET[2]:
            del columns["load"]
        lines = [",".join(map(str, row)) for row in zip(*columns.values(), strict=True)]
        if i == NO_TARGET[3]:
            lines = []
        (folder / f"station_{i}_2024.csv").write_text("\n".join([",".join(columns), *lines, "EOF\n"]))
    return folder
