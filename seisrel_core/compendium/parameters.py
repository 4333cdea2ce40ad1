"""Papers and `-p NAME VALUE` pairs, checked before anything runs: papermill only warns."""

import math
from collections.abc import Sequence
from typing import Any

from seisrel_core import locations
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.compendium.papers import check_parameters

_KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


def plan_run(papers: Sequence[str], pairs: Sequence[Sequence[str]]) -> dict[str, dict[str, Any]]:
    """The parameters to set in each paper, each of the type of its reference value."""
    known = locations.papers()
    for paper in papers:
        if paper not in known:
            raise ValueError(f"unknown paper {paper!r}; the papers are {', '.join(known)}")
    references = {
        paper: Inputs(locations.DATA / paper / "inputs.toml").parameters
        for paper in papers or known
    }
    plan: dict[str, dict[str, Any]] = {paper: {} for paper in references}
    for name, text in pairs:
        takers = [paper for paper, reference in references.items() if name in reference]
        if not takers:
            valid = "; ".join(f"{paper}: {', '.join(names)}" for paper, names in references.items())
            raise ValueError(f"unknown parameter {name!r}; the parameters are {valid}")
        for paper in takers:
            reference = references[paper][name]
            try:
                plan[paper][name] = _parse(text, reference)
            except ValueError as error:
                raise ValueError(
                    f"parameter {name} of {paper}: {error} (the default is {reference!r})"
                ) from None
    for paper, reference in references.items():
        try:
            check_parameters(paper, reference | plan[paper])
        except ValueError as error:
            raise ValueError(f"{paper}: {error}") from None
    return plan


def _parse(text: str, reference: Any) -> Any:
    if isinstance(reference, str):
        return text
    if isinstance(reference, list):
        return [_parse(part, reference[0] if reference else 0.0) for part in _split(text)]
    try:
        if isinstance(reference, bool):
            return {"true": True, "false": False}[text.lower()]
        number = type(reference)(text)
        if math.isfinite(number):
            return number
    except (KeyError, ValueError):
        pass
    raise ValueError(f"{text!r} is not {_KINDS[type(reference)]}")


def _split(text: str) -> list[str]:
    """The items of `1,2`, `[1, 2]` or `[[1, 2], [3, 4]]`."""
    text = text.strip()
    if text.startswith("[") and text.endswith("]"):
        text = text[1:-1]
    parts, depth = [""], 0
    for character in text:
        depth += (character == "[") - (character == "]")
        if character == "," and depth == 0:
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip(" '\"") for part in parts] if text.strip() else []
