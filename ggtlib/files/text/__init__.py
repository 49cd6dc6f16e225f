"""From the bytes of a file to a table of text cells. The readers of networks and of data tables both start here.

In reading order:

- `decoding`: from a path to text, with `archives` for what is compressed.
- `delimiters`: from text to rows of cells.
- `table_parser`: from ragged rows, perhaps under a title, to a rectangle.
- `cell_table`: that rectangle, a `Table`. It gives a column as numbers with `written_numbers`.
- `node_labels`: which node a cell names.
"""
