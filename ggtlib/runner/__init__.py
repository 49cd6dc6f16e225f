"""`ggt reproduce`: run the notebooks, check their results and write the report. Needs the `notebooks` extra."""
