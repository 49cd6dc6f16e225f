"""Beyond the paper: ideas that take any method and give a method.

To add one, copy `filter.py`. It has all that a wrapper needs:

- A linear method gets new tables, and `with_tables` makes them a method. That is all that the certificates, the
  tuner, saved files, lossy links, `Node` and MPI need. `Linear` documents the tables. In `advance`, a state as a
  source is its last value, and "gradient" is the new one. A wrapper that only changes the gradient that the method is
  fed can keep its invariant, provided that the invariant's states hold what was fed.
- A linear method that predicts has its `plain` form wrapped, and its prediction put `around` the result. One on a
  changing network has its `template` wrapped.
- Any other method is held by a `Wrapper`, which steps it.

Then export it from `methods/__init__.py` and list it in docs/api.md. Test its formula against a plain loop, and add it
to tests/methods/test_every_wrapper.py, which checks that the linear form and the other agree, and that it
works with all of the above.

`healing.py` is of another kind: it only marks a method, and `messages/` then keeps the ledgers.
"""
