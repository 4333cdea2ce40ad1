"""An executed notebook as a file to keep, and as a page that reads offline."""

import re
from collections.abc import Collection
from copy import deepcopy
from functools import cache
from pathlib import PurePosixPath

from latex2mathml.converter import convert
from nbconvert import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from pygments.formatters import HtmlFormatter

from seisrel_core import locations
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.output import maths_font
from seisrel_core.output.explore import is_panel
from seisrel_core.output.html import render_page, source_of
from seisrel_core.output.japanese_font import with_quoted_glyphs

WIDGET_MIME = "application/vnd.jupyter.widget-view+json"
# The tags of cells. A `live` cell invites the reader to use a panel, which a page cannot offer.
FOLDED, CONTENTS, LIVE = "folded", "contents", "live"

_STILL_PANEL = (
    "*This page shows only a still picture of the panel. To move its controls, run `make lab` "
    "and open this notebook.*"
)
_SECTION_HEADING = re.compile(r"^## (.+)$", re.M)
# A link to a file beside the notebook, as opposed to a web page or a place on this page.
_FILE_LINK = re.compile(
    r'<a href="(?!https?:|#)(?P<file>[^"#]+)(?P<place>[^"]*)">(?P<text>.*?)</a>', re.S
)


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


def contents(notebook: NotebookNode) -> str:
    """Links to the notebook's sections, as Markdown. Jupyter's anchors have dashes for spaces."""
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    links = [f"[{title}](#{title.replace(' ', '-')})" for title in _SECTION_HEADING.findall(prose)]
    return "**Contents.** " + " ·\n".join(links)


def update_contents(notebook: NotebookNode) -> None:
    for cell in notebook.cells:
        if CONTENTS in _tags(cell):
            cell.source = contents(notebook)


def notebook_page(
    notebook: NotebookNode, title: str, papers: Collection[str] = (), is_audit: bool = False
) -> str:
    """`title` is the paper's name. `papers` are those that will have a page beside this one."""
    body, _ = _exporter().from_notebook_node(for_a_page(notebook))
    body = _FILE_LINK.sub(lambda link: _relinked(link, papers, is_audit), body)
    has_audit = len(locations.notebooks_of(title)) > 1
    return render_page(
        "compendium/notebook.html",
        paper=title,
        is_audit=is_audit,
        has_audit=has_audit,
        names={
            paper: _short_name(paper) for paper in sorted({*papers, title} & {*locations.papers()})
        },
        body=with_quoted_glyphs(body),
        code_style=HtmlFormatter().get_style_defs(".highlight"),
        maths_style=maths_font.style_for(body),
    )


@cache
def _exporter() -> HTMLExporter:
    return HTMLExporter(
        template_name="basic",
        raw_template=source_of("compendium/notebook-cells.html"),
        filters={"markdown2html": _markdown},
    )


def _tags(cell: NotebookNode) -> list[str]:
    return list(cell.metadata.get("tags", []))


def for_a_page(notebook: NotebookNode) -> NotebookNode:
    """A copy with labels on the folds, with contents, and with no invitation to move a picture."""
    copy = deepcopy(notebook)
    needs_contents = not any(CONTENTS in _tags(cell) for cell in copy.cells)
    cells = []
    for cell in copy.cells:
        if FOLDED in _tags(cell):
            cell.metadata["fold"] = cell.source.partition("\n")[0].lstrip("# ")
        if needs_contents and cell.cell_type == "markdown" and _SECTION_HEADING.search(cell.source):
            cells.append(new_markdown_cell(contents(notebook), metadata={"tags": [CONTENTS]}))
            needs_contents = False
        if any(is_panel(output.get("data", {})) for output in cell.get("outputs", [])):
            cells.append(new_markdown_cell(_STILL_PANEL))
        if LIVE not in _tags(cell):
            cells.append(cell)
    copy.cells = cells
    return copy


class _MathMLRenderer(IPythonRenderer):
    """Browsers typeset MathML themselves, whereas MathJax would come from a CDN."""

    def block_math(self, body: str) -> str:
        return convert(body, display="block")

    def inline_math(self, body: str) -> str:
        return convert(body)


def _markdown(source: str) -> str:
    return str(MarkdownWithMath(renderer=_MathMLRenderer(escape=True)).render(source))


def _short_name(paper: str) -> str:
    return str(Inputs(locations.DATA / paper / "inputs.toml").paper.get("short", paper))


def _relinked(link: re.Match[str], papers: Collection[str], from_audit: bool) -> str:
    """A link to a paper's notebook leads to its page. One to a file that is not here is text."""
    file = PurePosixPath(link["file"])
    if file.suffix != ".ipynb" or file.stem not in papers:
        return link["text"]
    to_audit = file.parent.name == locations.AUDITS.name or (from_audit and len(file.parts) == 1)
    page = f"../{file.stem}/{'audit' if to_audit else file.stem}.html"
    return link[0].replace(link["file"], page, 1)
