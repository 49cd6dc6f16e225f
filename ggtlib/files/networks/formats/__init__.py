"""The parsers. Each turns one format into `Links` or a `SquareMatrix`, and `detection` chooses among them.

- Rows of cells: `text_table` takes off the `comments`, the `edge_list_dialects` and the `edge_list_counts`. What is
  left is a `matrix_table`, or an `edge_list` with perhaps an `edge_list_header`. A refusal ends in `advice`.
- Neighbours in rows: `adjacency_list` and `metis`.
- Graphs with attributes: `graphml_and_gexf`, `gml` and `pajek`, with `attributed_graph` for what they share. They are
  parsed here, since networkx refuses a file over attributes that play no part.
- Stored matrices: `array_files` (.npy, .npz and .mat) and `matrix_market`.

networkx and scipy.io are slow to import, so only the functions that need them do so.
"""
