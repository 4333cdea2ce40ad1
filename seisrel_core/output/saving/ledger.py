"""The record of which files in a folder seisrel wrote, by their content."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from platformdirs import user_state_path

NAME = ".seisrel-files.json"
_FORMAT = 1


@dataclass(frozen=True)
class Product:
    """Files that belong together: SHA-256 by relative name, and what they are about."""

    files: dict[str, str] = field(default_factory=dict)
    subject: str = ""

    def holds(self, folder: Path, name: str) -> bool:
        """Whether this file is still exactly as it was written."""
        return name in self.files and digest(folder / name) == self.files[name]


def digest(path: Path) -> str:
    """SHA-256 of a plain file; empty for a link, a folder, or what cannot be read."""
    try:
        if path.is_symlink() or not path.is_file():
            return ""
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return ""


def short_digest(text: str) -> str:
    """Tells paths apart without giving them away."""
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:32]


def private_path(folder: Path) -> Path:
    """Where the ledger of single files goes, so that a user's own folder is not littered."""
    name = short_digest(str(folder.resolve()))
    return user_state_path("seisrel", appauthor=False) / f"{name}.json"


def read(path: Path) -> dict[str, Product]:
    """A missing or damaged ledger is empty, so that every file counts as the user's."""
    try:
        content = json.loads(path.read_bytes())
        products = {name: Product(**entry) for name, entry in content["products"].items()}
        names = [Path(name) for product in products.values() for name in product.files]
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}
    inside = not any(name.anchor or ".." in name.parts or not name.parts for name in names)
    return products if inside and content.get("format") == _FORMAT else {}


def write(path: Path, products: dict[str, Product]) -> None:
    entries = {name: asdict(product) for name, product in sorted(products.items())}
    path.write_text(json.dumps({"format": _FORMAT, "products": entries}, indent=1) + "\n")
