"""An executed notebook as a file to keep, and as a page that reads offline."""

from latex2mathml.converter import convert
from nbconvert import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbformat import NotebookNode
from pygments.formatters import HtmlFormatter

from seisrel_core.output.page import page

WIDGET_MIME = "application/vnd.jupyter.widget-view+json"

_CSS = """
.prompt, .anchor-link { display: none; }
.input_area { background: #f6f6f6; font-size: 0.8rem; margin: 0.75rem 0; overflow-x: auto; }
.input_area .highlight { background: none; }
.input_area pre { margin: 0; padding: 0.5rem 0.75rem; }
math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math; }
math[display=block] { margin: 1rem 0; overflow-x: auto; overflow-y: hidden; padding: 0.2rem; }
"""


def tidy(notebook: NotebookNode) -> NotebookNode:
    """Drop what belongs to one run on one machine: paths, timings, versions and live widgets."""
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    for number, cell in enumerate(notebook.cells, 1):
        cell.id = f"cell-{number}"
        cell.metadata = {"tags": cell.metadata.tags} if cell.metadata.get("tags") else {}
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


def notebook_page(notebook: NotebookNode, title: str) -> str:
    exporter = HTMLExporter(template_name="basic", filters={"markdown2html": _markdown})
    body, _ = exporter.from_notebook_node(notebook)
    css = HtmlFormatter().get_style_defs(".highlight") + _CSS
    return page(title, f'<p><a href="../index.html">All papers</a></p>\n{body}', css)
