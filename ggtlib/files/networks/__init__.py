"""From a file, a name, a matrix or a graph to a network, in two steps that `reader` joins.

1. `formats/` parses a file, and `in_memory` a Python object, into what it lists: `Links` or a `SquareMatrix`.
2. `network_from_links` and `network_from_matrix` say what those mean, by the same rules for every format. Both end in
   `components`.

A `Reading` carries the user's options through both steps and collects the notices. `size_limits` serves the parsers.
"""
