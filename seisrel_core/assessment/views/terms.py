"""The names that every text about a pier uses. Show them with `language.translate`.

The two capacity models answer different questions. The code's gives the probability of exceeding a
design limit, and is never said to give one of failure. In Python and in CSV files, the last limit
of both is keyed "failure".
"""

from seisrel_core.assessment.pier_file.building import Case
from seisrel_core.assessment.pier_file.schema import Capacity, PierFile
from seisrel_core.messages import Message

NOTICE = Message(
    "This is a research tool based on the 1996 edition of the JRA specifications, with some "
    "formulas recalled rather than confirmed. It is not a design approval."
)
STANDING = Message(
    "The text of the specifications was not available. A recalled formula was written from "
    "memory and not confirmed in any source. The secondary sources mostly describe later editions."
)

MODEL_NAMES: dict[Capacity, Message] = {
    "code": Message("JRA 1996 capacity"),
    "best-estimate": Message("best-estimate capacity"),
}
PROBABILITY_NAMES: dict[Capacity, Message] = {
    "code": Message("probability of exceeding the design limit"),
    "best-estimate": Message("probability of failure"),
}
EVENT_NAMES: dict[Capacity, Message] = {
    "code": Message("Design limit exceeded (code)"),
    "best-estimate": Message("Failure (best estimate)"),
}
MEANINGS: dict[Capacity, Message] = {
    "code": Message(
        "The design limit is the code's ultimate displacement or shear capacity. It errs on the "
        "safe side: a pier that exceeds it often still stands."
    ),
    "best-estimate": Message(
        "Failure, by the best estimate from column tests, is the loss of a fifth of the strength, "
        "not always a collapse. It assumes no lap splice in the hinge."
    ),
}

_LIMIT_NAMES = {
    "none": Message("none"),
    "yield": Message("yield"),
    "residual": Message("residual"),
    "ultimate": Message("ultimate"),
    "shear cracking": Message("shear cracking"),
    "minor": Message("minor"),
    "major": Message("major"),
}
STATE_NAMES: dict[Capacity, dict[str, Message]] = {
    "code": _LIMIT_NAMES
    | {"shear failure": Message("shear limit"), "failure": Message("design limit")},
    "best-estimate": _LIMIT_NAMES
    | {"shear failure": Message("shear failure"), "failure": Message("failure")},
}
FAILURE_MODES = {
    "flexure": Message("flexure"),
    "shear after yielding": Message("shear after yielding"),
    "shear": Message("shear"),
}
# The same words, where a sentence says what happens and not what type of pier it is.
FAILURE_EVENTS = {
    "flexure": Message("flexure", context="event"),
    "shear after yielding": Message("shear after yielding", context="event"),
    "shear": Message("shear", context="event"),
}
# The groups of limits in `pier_damage.MODES`.
LIMIT_GROUPS = {
    "flexure": Message("flexure", context="group"),
    "shear": Message("shear", context="group"),
    "overall": Message("overall"),
}

_LEAST_PERCENT = 0.001
_STATES = {False: Message("As it is"), True: Message("Retrofitted")}
_DIRECTIONS = {False: Message("Longitudinal"), True: Message("Transverse")}
_CASES = {
    Case(transverse=False, retrofitted=False): Message("Longitudinal, as it is"),
    Case(transverse=False, retrofitted=True): Message("Longitudinal, retrofitted"),
    Case(transverse=True, retrofitted=False): Message("Transverse, as it is"),
    Case(transverse=True, retrofitted=True): Message("Transverse, retrofitted"),
}


def case_name(file: PierFile, case: Case) -> str:
    """Such as "Transverse, retrofitted". It is empty if the file has one case."""
    if file.transverse and file.jacket:
        return _CASES[case]
    if file.transverse:
        return direction_name(case.transverse)
    return state_name(case.retrofitted) if file.jacket else ""


def state_name(retrofitted: bool) -> Message:
    return _STATES[retrofitted]


def direction_name(transverse: bool) -> Message:
    return _DIRECTIONS[transverse]


def place_name(height: float) -> Message:
    return Message("at {height:.2f} m", height=height) if height else Message("at the base")


def percent(probability: float) -> str:
    """To two figures, without the sign. No more can be trusted."""
    value = 100 * float(probability)
    if 0 < value < _LEAST_PERCENT:
        return f"<{_LEAST_PERCENT:g}"
    return f"{value:.0f}" if value >= 9.95 else f"{value:.2g}"


def checks_name(file: PierFile) -> Message:
    if file.site.region:
        return Message("JRA checks (2012 demand, 1996 capacity)")
    return Message("JRA 1996 checks")
