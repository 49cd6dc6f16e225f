"""A first row that may be counts or an edge."""

import pytest
from helpers.network_files import EDGES


@pytest.mark.parametrize("first", ["5 7", "4 6"])
def test_a_near_miss_is_an_edge(read, first):
    network, said = read("g.txt", f"{first}\n{EDGES}")
    assert repr(network) == "Network(n=6, edges=7)"
    assert "as an edge and not as counts" in said


def test_a_row_that_may_be_counts_or_an_edge(read):
    content = "4 3\n1 2\n2 3\n4 1\n"
    with pytest.raises(ValueError, match="may be an edge, or the numbers"):
        read("g.txt", content)
    assert read("g.txt", content, format="edges")[0].degrees.tolist() == [2, 2, 2, 2]
    assert read("g.txt", content, format="counted-edges")[0].degrees.tolist() == [2, 2, 1, 1]


@pytest.mark.parametrize("content", ["4,3\n1,2\n2,3\n4,1\n", "4 3\n5 1\n4 5\n1 2\n"])
def test_counts_that_fit_by_chance_stay_an_edge(read, content):
    network, said = read("g.txt", content)
    assert network.degrees.sum() == 8
    assert "format='counted-edges'" in said
