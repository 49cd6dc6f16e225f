"""The site's source is the whole checkout, so a relative link means in the site what it means in the files."""

from pathlib import Path

from sphinx.application import Sphinx
from sphinx.config import Config

FRONT_DOOR = """<!doctype html>
<meta charset="utf-8">
<title>{title}</title>
<meta http-equiv="refresh" content="0; url={page}">
<a href="{page}">{title}</a>
"""


def read_from_checkout(app: Sphinx, config: Config) -> None:
    app.srcdir = app.confdir.parent


def keep_outputs_in_build(app: Sphinx) -> None:
    """myst-nb would unpack the notebooks' pictures beside the site's folder."""
    app.env.mystnb_config = app.env.mystnb_config.copy(output_folder=str(Path(app.doctreedir, "outputs")))


def write_front_door(app: Sphinx, error: Exception | None) -> None:
    """The first page lies in docs/, and a browser looks for one at the top."""
    if error is None and app.builder.name == "html":
        text = FRONT_DOOR.format(title=app.config.html_title, page=f"{app.config.root_doc}.html")
        Path(app.outdir, "index.html").write_text(text, encoding="utf-8")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("config-inited", read_from_checkout)
    app.connect("builder-inited", keep_outputs_in_build)
    app.connect("build-finished", write_front_door)
    return {"parallel_read_safe": True}
