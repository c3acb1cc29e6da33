"""What every group of scenario keys is made of."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field


class Section(BaseModel):
    """Refuses an unknown key, and converts no type."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, frozen=True)


def key(default: Any, description: str, **limits: Any) -> Any:
    """The description goes into `cosim schema`, and from there into docs/keys.md."""
    return Field(default=default, description=description, **limits)


def require_usable_rate(rate_hz: float) -> float:
    if 0 < rate_hz < 0.001:
        raise ValueError("give 0 for no traffic, or at least 0.001")
    return rate_hz
