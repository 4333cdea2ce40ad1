"""Where the notebooks and their data are, in a checkout or in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent

DATA = _ROOT / "data"
NOTEBOOKS = _ROOT / "notebooks"
AUDITS = NOTEBOOKS / "audits"


def notebooks_of(paper: str) -> list[Path]:
    """The lesson, and then the audit if the paper has one."""
    lesson, audit = NOTEBOOKS / f"{paper}.ipynb", AUDITS / f"{paper}.ipynb"
    return [lesson, audit] if audit.is_file() else [lesson]


def papers() -> list[str]:
    """A paper is a notebook that has published values to be compared with."""
    found = (path.parent.name for path in DATA.glob("*/published.csv"))
    return sorted(name for name in found if (NOTEBOOKS / f"{name}.ipynb").is_file())
