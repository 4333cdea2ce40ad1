"""Sphinx's settings. tools/build_site.py prepares the pages and calls Sphinx."""

from importlib.metadata import version as installed_version
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx

project = "seisrel"
release = installed_version("seisrel")
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"
nb_render_markdown_format = "myst"
nb_merge_streams = True

autodoc_typehints = "none"  # The docstrings give types, with units and shapes.
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
add_module_names = True
napoleon_use_ivar = True
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"seisrel {release}"
html_static_path = ["_static"]
html_css_files = ["japanese.css", "site.css"]
html_show_copyright = False
html_copy_source = False
html_show_search_summary = False  # A browser will not fetch the summaries from a local folder.
html_math_renderer = "mathml"


def _inline_math(writer: Any, node: nodes.math) -> None:
    writer.body.append(convert(node.astext()))
    raise nodes.SkipNode


def _block_math(writer: Any, node: nodes.math_block) -> None:
    writer.body.append(convert(node.astext(), display="block"))
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    """Browsers typeset MathML themselves, whereas MathJax would come from a CDN."""
    app.add_html_math_renderer("mathml", (_inline_math, None), (_block_math, None))
