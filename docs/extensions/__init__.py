"""What lets Sphinx build a site from plain Markdown.

checkout.py makes the whole checkout the source, and menu.py reads the menu from index.md. jupyter.py and mathml.py show
notebooks and formulas. promised.py reads the names in api.md, and reference.py adds their docstrings to that page.
"""
