"""What every group of scenario keys is made of."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field


class Section(BaseModel):
    """The parent of a group of keys. It refuses an unknown one."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, frozen=True)


def key(default: Any, description: str, **limits: Any) -> Any:
    """Declares one of a section, with limits as pydantic takes them: `ge=0`."""
    return Field(default=default, description=description, **limits)


def require_usable_rate(rate_hz: float) -> float:
    if 0 < rate_hz < 0.001:
        raise ValueError("give 0 for no traffic, or at least 0.001")
    return rate_hz
