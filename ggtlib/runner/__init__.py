"""`ggt reproduce`: run the notebooks, check their results and write the report. Needs the `notebooks` extra.

settings.py says what was asked for, and reproduce.py does it in a row of steps: notebooks.py finds the notebooks and
their parameters, defaults.py tells which of those are changed, parallel.py runs them side by side through execute.py
and kernels.py, check.py compares the CSVs with the committed ones, report.py and pages.py write the HTML, and
summary.py prints the outcome. copies.py hands notebooks out for editing, and commit.py names the code.
"""
