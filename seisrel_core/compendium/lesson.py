"""A paper's lesson, `notebooks/PAPER.ipynb`: the method, and every printed figure and table."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from seisrel_core.compendium import study_views as views
from seisrel_core.compendium.evidence import Published, is_within
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.compendium.study import Key, Study, edition_folder, output_folder, save_figure
from seisrel_core.output.display import say, show_figure, show_html

IDEA = "figure-idea"


def introduce(paper: str, edition: int) -> None:
    """Open a lesson with the question, a picture of the idea, the paper's answer and ours.

    Our answer has the reference run's key numbers, which `Lesson.key_numbers` later confirms.
    """
    inputs = Inputs(edition_folder(paper, edition) / "inputs.toml")
    say(f"**{inputs.paper['question']}**")
    figure = import_module(f"seisrel_core.compendium.papers.{paper}.sketches").idea_figure()
    show_figure(figure, "Figure idea")
    say(f"*{inputs.paper['idea']}*")
    say(views.answer_text(views.filled_answer(inputs, inputs.pinned_numbers())))
    if output := output_folder():
        save_figure(figure, output / IDEA)


class PairedStudy(Study):
    """One of a paper's two notebooks. The key numbers hold the two together."""

    _NOTEBOOK = ""

    def __init__(self, paper: str, namespace: Mapping[str, Any], edition: int) -> None:
        super().__init__(paper, namespace, edition)
        self._key_numbers: dict[str, float] = {}
        if self.changed:
            say(
                f"**This run changed {', '.join(self.changed)}.** The figures, the tables and the "
                "computed sentences below are this run's. The rest describes the reference run."
            )

    def key_numbers(self, **computed: float) -> None:
        """Record this run's key numbers. In the reference run they must be the pinned ones."""
        pinned = self.inputs.key_numbers
        if computed.keys() != pinned.keys():
            raise ValueError(f"the key numbers are {', '.join(pinned)}; got {', '.join(computed)}")
        self._key_numbers = {name: float(value) for name, value in computed.items()}
        self._show_key_numbers()
        if not self.changed:
            self._report(
                f"key number {name}: computed {value:.6g}, "
                f"but inputs.toml expects {pinned[name].value:g} (± {pinned[name].drift})"
                for name, value in self._key_numbers.items()
                if not is_within(value, pinned[name].value, pinned[name].drift)
            )

    def _show_key_numbers(self) -> None:
        html = views.key_numbers_table(self.inputs, self._key_numbers)
        show_html(html, "Key numbers", metadata={"key_numbers": self._key_numbers})

    def _own_rows(self) -> dict[Key, Published]:
        return {key: row for key, row in self._rows.items() if row.notebook == self._NOTEBOOK}

    def _key_numbers_not_given(self) -> list[str]:
        return [] if self._key_numbers else ["the key numbers were never given"]


class Lesson(PairedStudy):
    """Scores the printed results. The findings are tested in the audit, and only listed here."""

    _NOTEBOOK = "lesson"

    def __init__(self, paper: str, namespace: Mapping[str, Any], edition: int) -> None:
        super().__init__(paper, namespace, edition)
        if self._output and (self._output / f"{IDEA}.png").is_file():
            self._captions[IDEA] = self.inputs.paper["idea"]

    def verdicts(self) -> None:
        """List the paper's conclusions as the audit's reference run judges them."""
        rows = [finding.pinned_row() for finding in self.inputs.findings.values()]
        line = "Findings: " + ", ".join(f"{row['reproduced']}/{row['verdict']}" for row in rows)
        show_html(views.findings_list(rows, pinned=True), line)

    def learned(self) -> None:
        """List what we learned that the paper does not say."""
        answer = self.inputs.answer
        say("\n".join(f"- {sentence}" for sentence in (answer.learned if answer else ())))

    def _show_key_numbers(self) -> None:
        answer = views.filled_answer(self.inputs, self._key_numbers)
        say(f"**This run's answer.** {answer['ours']}", metadata={"key_numbers": self._key_numbers})

    def _omissions(self) -> list[str]:
        return self._items_not_shown() + self._key_numbers_not_given()

    def _manifest(self) -> dict[str, Any]:
        answer = views.filled_answer(self.inputs, self._key_numbers)
        return super()._manifest() | {"answer": answer, "key_numbers": self._key_numbers}
