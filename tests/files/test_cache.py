"""The cache in which notebooks keep their searches' results."""

import numpy as np

from ggtlib.files import cache


def test_the_cache_serves_only_whole_and_current_entries(monkeypatch, tmp_path):
    monkeypatch.setenv("GGT_CACHE_DIR", str(tmp_path))
    calls = []

    def ask(inputs):
        return cache.cached([np.array(inputs)], lambda: calls.append(1) or [len(calls) + 0.5])

    assert ask([1.0]) == ask([1.0]) == [1.5]
    (entry,) = tmp_path.glob("*.json")
    entry.write_text(entry.read_text().replace("[1.5]", "[7.5]"))
    assert ask([1.0]) == [2.5]
    entry.write_text(entry.read_text()[:20])
    assert ask([1.0]) == [3.5]
    assert ask([1.0 + 1e-15]) == [4.5]
    monkeypatch.setattr(cache, "code_version", lambda: "edited")
    assert ask([1.0]) == [5.5]
