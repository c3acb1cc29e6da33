"""The keys that name an ns-3 type, and its attributes."""

import math
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from cosim.scenario.section import Section, key

AttributeValue = bool | int | float | str


def _require_plain(value: Any) -> Any:
    if not isinstance(value, AttributeValue) or value in (math.inf, -math.inf) or value != value:
        raise ValueError("give a number, true, false or text")
    return value


Attributes = dict[str, Annotated[AttributeValue, BeforeValidator(_require_plain)]]


class Ns3Object(Section):
    """An ns-3 type, with attributes."""

    type_id: str = Field(description="Its ns-3 TypeId")
    attributes: Attributes = key({}, "By name")
