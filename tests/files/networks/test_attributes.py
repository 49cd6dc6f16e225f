"""GraphML, GEXF, GML and Pajek with attributes, sections and namespaces that play no part."""

import networkx as nx
import pytest
from helpers.network_files import connected_graph, edges_in, edges_of, gml, graphml

PATH = edges_in(nx.path_graph("abc"))
NODES = '<node id="a"/><node id="b"/><node id="c"/>'
LINKS = '<edge source="a" target="b"/><edge source="b" target="c"/>'
PAJEK = '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Edges\n1 2\n2 3\n'


def gexf(namespace="http://gexf.net/1.3", graph="", head="", node="", inside="", links=LINKS):
    nodes = NODES.replace('"a"/>', f'"a" {node}>{inside}</node>')
    body = f"{head}<nodes>{nodes}</nodes><edges>{links}</edges>"
    return f'<gexf xmlns="{namespace}"><graph {graph}>{body}</graph></gexf>'


def flat(inside="", head="", graph="", links=LINKS):
    return graphml(head, f"<graph {graph}>" + NODES.replace("/>", f">{inside}</node>", 1) + links + "</graph>")


def gml_path(**parts):
    return gml("abc", pairs=[(0, 1), (1, 2)], **parts)


def typed(kind):
    return f'<attributes class="node"><attribute id="0" title="x" type="{kind}"/></attributes>'


VALUE = '<attvalues><attvalue for="0" value="[1.5, roof]"/></attvalues>'
GOOD = {
    "list.gexf": gexf(head=typed("listfloat"), inside=VALUE),
    "mistyped.gexf": gexf(head=typed("long"), inside=VALUE),
    "undeclared.gexf": gexf(inside=VALUE),
    "times.gexf": gexf(graph='mode="dynamic" timeformat="dateTime"', node='start="2024-03-04T08:00:00"'),
    "old.gexf": gexf("http://www.gephi.org/gexf"),
    "unbound.gexf": gexf(inside='<viz:color hex="#ff0000"/>'),
    "weight.gexf": gexf(links=LINKS.replace("/>", ' weight="heavy"/>')),
    "mutual.gexf": gexf(graph='defaultedgetype="directed"', links=LINKS.replace("/>", ' type="mutual"/>')),
    "comment.txt": "<!-- " + "words " * 500 + "-->" + gexf(),
    "no-key.graphml": flat('<data key="x">1</data><port name="p"/>'),
    "default.graphml": flat(head='<key id="k" attr.type="vector_float"><default/></key>'),
    "foreign.graphml": flat('<data key="x"><node id="z"/></data>', links=LINKS + '<my:edge source="a" target="c"/>'),
    "old.graphml": flat().replace('xmlns">', 'xmlns/graphml">'),
    "prefixed.graphml": flat().replace("<", "<g:").replace("<g:/", "</g:").replace("xmlns=", "xmlns:g="),
    "keys.gml": gml_path(edge='größe 3 my-key 1,5 2nd +INF kind fibre at 2024-03-04 empty [ ] node_for_adding ""'),
    "quotes.gml": gml_path(head='comment "a \\"b\\" c" folder "C:\\" note "x"'),
    "inner.gml": gml_path(edge="graphics [ source 2 target 0 weight 0 node [ id 7 ] ]"),
    "dated.net": '*Network "sheds"\n*Date "1/3/2024"\n' + PAJEK,
    "sections.net": PAJEK + "*Colours\n1 3\n",
    "drawn.net": PAJEK.replace("1 2\n", "1 2 1 l it's\n").replace("Vertices 3", "Vertices 3 % sheds"),
}


@pytest.mark.parametrize("name", GOOD)
def test_what_plays_no_part_stops_nothing(read, name):
    network, _ = read(name, GOOD[name])
    assert network.labels == ("a", "b", "c")
    assert edges_of(network) == PATH


def test_rows_that_are_passed_over_get_a_notice(read):
    assert "*colours, with 1 row" in read("g.net", GOOD["sections.net"])[1]


MIXED = {
    "g.gexf": gexf(graph='defaultedgetype="directed"', links=LINKS.replace("/>", ' type="undirected"/>', 1)),
    "h.gexf": gexf(links=LINKS.replace('"c"', '"c" type="directed"')),
    "g.graphml": flat(graph='edgedefault="directed"', links=LINKS.replace("/>", ' directed="false"/>', 1)),
    "h.graphml": flat(links=LINKS.replace('"c"', '"c" directed="true"')),
    "g.gml": gml_path().replace("target 2", "target 2 directed 1"),
    "g.net": PAJEK.replace("2 3\n", "*Arcs\n2 3\n"),
}


@pytest.mark.parametrize("name", MIXED)
def test_each_edge_has_its_own_direction(read, name):
    with pytest.raises(ValueError, match=r"'b' links to 'c' and not back \(1 one-way link\); undirected=True"):
        read(name, MIXED[name])
    assert edges_of(read(name, MIXED[name], undirected=True)[0]) == PATH


@pytest.mark.parametrize("suffix", ["gexf", "graphml", "gml", "pajek"])
def test_what_networkx_writes(read, suffix):
    for seed in range(5):
        graph = nx.relabel_nodes(connected_graph(seed), "Köln & {}".format)
        written = graph.copy()
        written.add_edges_from(list(nx.non_edges(graph))[:1], weight=0.0)
        network, _ = read(f"g.{suffix}", "\n".join(getattr(nx, f"generate_{suffix}")(written)))
        assert network.labels == tuple(graph)
        assert edges_of(network) == edges_in(graph)


@pytest.mark.parametrize(
    ("names", "aliases"),
    [
        ("xyzw", {"x": "a", "y": "b", "z": "c"}),  # the last node is left out
        ("ayzw", {"a": "a", "y": "b", "z": "c"}),
        ("xxzw", {}),
        ("bcaw", {}),
        ("abcd", {}),
    ],
)
def test_names_become_aliases_if_each_stands_for_one_node(read, names, aliases):
    nodes = "".join(map('<node id="{}"><data key="k">{}</data></node>'.format, "abcd", names))
    content = graphml('<key id="k" attr.name="Label"/>', f"<graph>{nodes}{LINKS}</graph>")
    assert read("g.graphml", content, largest_component=True)[0].aliases == aliases


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("g.gml", "1 2\n2 3\n", "not readable GML"),
        ("g.gml", gml("ab"), "edge to '2'"),
        ("g.gml", gml().replace("id 1", "id 0"), "two nodes with the id"),
        ("g.paj", "*Edges\n1 2\n2 3\n", "starts with .Vertices"),
        ("g.json", "[[1, 2],\n[2, 3]]", "are not read"),
        ("g.tgf", "1 a\n2 b\n#\n1 2\n", "are not read"),
        ("g.mtx", "4 4 4\n1 2\n2 3\n3 4\n", "declares 4 edges, but 3 follow"),
        ("g.xml", "<gxl><graph/></gxl>", "neither GraphML nor GEXF"),
        ("g.graphml", flat(links='<edge source="a"/>'), "without its target"),
        ("g.graphml", flat(links=LINKS + "<hyperedge/>"), "hyperedges"),
    ],
)
def test_a_file_must_be_what_it_declares(read, name, content, cause):
    with pytest.raises(ValueError, match=f"{name}.*{cause}"):
        read(name, content)
