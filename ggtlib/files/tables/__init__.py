"""From a user's data files to rows of numbers. Start with `reader`, which calls the stages in order.

`layout` is what the user said about the files. Each file is first read by itself, into `parsed_columns` of
`cell_values`:

- `libsvm` reads that format in one go. For any other, `table_body` packs the rows of `text_dialects` into a
  `data_table`. On the way,
- `header_detection` decides whether the first row holds names, and `text_rows` skips units and footers.
- `column_roles` finds the target, the nodes and the columns that may be features, and skips the `summary_rows`.

The files then decide together, from their `file_summaries` and the `distinct_values` of their columns:

- `feature_choice` says what each column becomes, within the `size_limits`,
- `class_labels` says which labels are -1 and 1,
- `gaps` finds the rows that are complete, and
- `numeric_rows` applies all three, and points out `suspicious_numbers`.

What stops the run in this half is gathered as `faults`, and said in one message.

`node_rows` calls the reader for a network, and gives each node its rows. `node_files` finds the files where each
node has its own.
"""
