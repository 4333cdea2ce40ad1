"""A caution, and how far it could move the result. The sizes here are judgements."""

from dataclasses import dataclass
from math import inf

from seisrel_core.assessment.pier_file.schema import Capacity


@dataclass(frozen=True)
class WhatIf:
    """Factors to try on the ultimate displacement and on the demand.

    `capacity` is the model to try them on; by default, the file's own.
    """

    displacement: float = 1.0
    demand: float = 1.0
    capacity: Capacity | None = None


@dataclass(frozen=True)
class Caution:
    """`size` is a `WhatIf` to try on the pier, or the factor by which the result could move."""

    text: str
    size: WhatIf | float = 1.0


MODERATE, LARGE, CHECK_THIS_FIRST = 1.5, 3.0, inf
LESS_DUCTILE = WhatIf(displacement=0.7, capacity="best-estimate")
FAR_LESS_DUCTILE = WhatIf(displacement=0.5, capacity="best-estimate")
LESS_DUCTILE_BY_THE_CODE = WhatIf(displacement=0.7, capacity="code")
OTHER_RECORDS = WhatIf(demand=1.2)
SOIL = WhatIf(demand=1.5)
