"""The site: these pages, the README, the committed notebooks, and the docstrings. index.md has the command."""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from ggtlib import __version__  # noqa: E402

project = "ggtlib"
release = __version__

extensions = [
    "sphinx.ext.autodoc",
    "numpydoc",
    "myst_nb",
    "docs.extensions.checkout",
    "docs.extensions.menu",
    "docs.extensions.jupyter",
    "docs.extensions.mathml",
    "docs.extensions.reference",
]

# Paths are from the checkout's root: see extensions/checkout.py.
root_doc = "docs/index"
include_patterns = ["README.md", "data/README.md", "docs/**.md", "notebooks/**.ipynb"]
exclude_patterns = [".*", "**/.*", "build", "runs"]  # not even searched

myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
highlight_language = "text"
smartquotes = False  # it would turn the two hyphens of a flag into a dash

nb_execution_mode = "off"
nb_merge_streams = True
nb_render_markdown_format = "myst"  # computed prose has tables and formulas
nb_mime_priority_overrides = [("html", "application/vnd.jupyter.widget-view+json", None)]  # sliders need a kernel

default_role = "py:obj"  # `tune` in a docstring links to its entry
autodoc_typehints = "none"  # the docstrings give types and shapes
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"ggtlib {release}"
html_static_path = ["style"]
html_css_files = ["site.css"]
html_js_files = ["search.js"]
html_math_renderer = "mathml"
html_copy_source = False
html_show_copyright = False
