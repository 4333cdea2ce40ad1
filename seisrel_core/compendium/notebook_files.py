"""An executed notebook as a file to keep, and as a page that reads offline."""

import re
from collections.abc import Collection
from copy import deepcopy
from html import escape

from latex2mathml.converter import convert
from nbconvert import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbformat import NotebookNode
from pygments.formatters import HtmlFormatter

from seisrel_core import locations
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.output.japanese_font import with_quoted_glyphs
from seisrel_core.output.page import page

WIDGET_MIME = "application/vnd.jupyter.widget-view+json"
FOLDED = "folded"

_TEMPLATE = """{% extends "classic/base.html.j2" %}
{% block input %}
{%- if cell.metadata.get("fold") -%}
<details class="code"><summary>{{ cell.metadata.fold | e }}</summary>{{ super() }}</details>
{%- else %}{{ super() }}{% endif %}
{% endblock input %}"""
_CSS = """
body { max-width: 50rem; }
.prompt, .anchor-link { display: none; }
.input_area { background: #f6f6f6; font-size: 0.8rem; margin: 0.75rem 0; overflow-x: auto; }
.input_area .highlight { background: none; }
.input_area pre { margin: 0; padding: 0.5rem 0.75rem; }
.output_text pre { white-space: pre-wrap; }
details.code > summary { color: #666; font-size: 0.8rem; margin: 0.25rem 0; }
details.code > summary::before { content: "Code: "; }
nav.contents ol { columns: 16rem; margin: 0; }
math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math; }
math[display=block] { margin: 1rem 0; overflow-x: auto; overflow-y: hidden; padding: 0.2rem; }
"""


def tidy(notebook: NotebookNode) -> NotebookNode:
    """Drop what belongs to one run on one machine: paths, timings, versions and live widgets.

    A cell tagged `folded` opens closed in JupyterLab.
    """
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    for number, cell in enumerate(notebook.cells, 1):
        cell.id = f"cell-{number}"
        tags = cell.metadata.get("tags", [])
        cell.metadata = {"tags": tags} if tags else {}
        if FOLDED in tags:
            cell.metadata["jupyter"] = {"source_hidden": True}
        for output in cell.get("outputs", []):
            # Without its kernel, a stored widget shows as an error.
            output.get("data", {}).pop(WIDGET_MIME, None)
    return notebook


class _MathMLRenderer(IPythonRenderer):
    """Browsers typeset MathML themselves, whereas MathJax would come from a CDN."""

    def block_math(self, body: str) -> str:
        return convert(body, display="block")

    def inline_math(self, body: str) -> str:
        return convert(body)


def _markdown(source: str) -> str:
    return str(MarkdownWithMath(renderer=_MathMLRenderer(escape=True)).render(source))


def notebook_page(notebook: NotebookNode, title: str, papers: Collection[str] = ()) -> str:
    """`papers` are those that will have a page beside this one."""
    notebook = deepcopy(notebook)
    for cell in notebook.cells:
        if FOLDED in cell.metadata.get("tags", []):
            cell.metadata["fold"] = cell.source.partition("\n")[0].lstrip("# ")
    exporter = HTMLExporter(
        template_name="basic", raw_template=_TEMPLATE, filters={"markdown2html": _markdown}
    )
    body, _ = exporter.from_notebook_node(notebook)
    body = _with_contents(_relinked(body, papers))
    links = [
        f'<a href="../{paper}/{paper}.html">{escape(_short_name(paper))}</a>'
        for paper in sorted(papers)
        if paper != title
    ]
    home = '<a href="../index.html">All papers</a>'
    bar = f'<nav class="quiet">{" · ".join([home, *links])}</nav>'
    css = HtmlFormatter().get_style_defs(".highlight") + _CSS
    return page(title, with_quoted_glyphs(f"{bar}\n{body}\n<hr>{bar}"), css)


def _short_name(paper: str) -> str:
    return str(Inputs(locations.DATA / paper / "inputs.toml").paper.get("short", paper))


def _relinked(body: str, papers: Collection[str]) -> str:
    """A link to another paper's notebook leads to its page; one to a file not here becomes text."""

    def link(found: re.Match[str]) -> str:
        paper = found[1].removesuffix(".ipynb")
        return f'<a href="../{paper}/{paper}.html">{found[2]}</a>' if paper in papers else found[2]

    return re.sub(r'<a href="(?!https?:|#)([^"#]+)[^"]*">(.*?)</a>', link, body, flags=re.S)


def _with_contents(body: str) -> str:
    """The sections are listed after the opening, before the first of them."""
    headings = list(re.finditer(r'<h2 id="([^"]+)">(.*?)<a class="anchor-link"', body, re.S))
    if not headings:
        return body
    items = "".join(f'<li><a href="#{found[1]}">{found[2]}</a></li>' for found in headings)
    contents = f'<nav class="contents"><h3>Contents</h3><ol>{items}</ol></nav>'
    return body[: headings[0].start()] + contents + body[headings[0].start() :]
