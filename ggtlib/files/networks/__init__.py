"""From a file, a name, a matrix or a graph to a network, in three steps that `reader` joins.

1. `formats/` parses a file, and `in_memory` a Python object, into what it lists: `Links` or a `SquareMatrix`.
2. `network_from_links` and `network_from_matrix` say which `Mixing` those mean, by the same rules for every format.
3. `components` makes the network of that, or of its largest part.

`schedule` takes the first two steps for each graph of a changing network. A `Reading` carries the user's options
through the steps and collects the notices. `size_limits` serves the parsers.
"""
