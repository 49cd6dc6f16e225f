"""Beyond the paper: ideas that take any method and give a method. Each has one file.

To add one, copy `filter.py`. It has the two halves that a wrapper needs:

- A linear method gets new tables, and `with_tables` makes them a method. That is all that the certificates, the
  tuner, saved files, lossy links, `Node` and MPI need.
- Any other method is held by a `Wrapper`, which steps it.

Then export it from `methods/__init__.py`, list it in docs/api.md, and add it to the table of wrappers in
tests/methods/test_every_wrapper.py, which tries it with all of the above.
"""
