"""Curvature files."""

import pytest
from helpers.network_files import graphml, put

from ggtlib.files import read_curvature, read_network
from ggtlib.topologies import named


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("node,mu,L\n0,1,2\n7,1,2\n", "row 3: unknown node '7'"),
        ("node,mu,L\n0,1,2\n", "no row for node 1"),
        ("node,mu,L\n0,1,2\n1,1,2\n0,1,2\n", "row 4: node '0' appears a second time"),
        ("node,mu,L\n0,1,2\n1,3,2\n", "row 3: needs 0 <= mu <= L"),
        ("node;mu;L\n0;0,5;1.200\n1;0.5;2\n", "row 2: '1.200' in column 'L' is ambiguous"),
    ],
)
def test_a_bad_curvature_names_file_row_and_cause(tmp_path, content, message):
    path = put(tmp_path, "c.csv", content)
    with pytest.raises(ValueError, match=f"c.csv.*{message}"):
        read_curvature(path, named("path:2"))


@pytest.mark.parametrize(("first", "second", "notices"), [("n1", "n0", 0), ("east", "North", 1)])
def test_rows_match_by_id_or_with_a_notice_by_name(tmp_path, first, second, notices):
    nodes = '<node id="n0"><data key="k">north</data></node><node id="n1"><data key="k">east</data></node>'
    content = graphml('<key id="k" attr.name="name"/>', f'<graph>{nodes}<edge source="n0" target="n1"/></graph>')
    network = read_network(put(tmp_path, "g.graphml", content))
    said = []
    path = put(tmp_path, "c.csv", f"node,mu,L\n{first},1,7\n{second},1,3\n")
    assert read_curvature(path, network, notify=said.append).L.tolist() == [3, 7]
    assert len(said) == notices
