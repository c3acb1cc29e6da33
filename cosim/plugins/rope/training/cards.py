"""The cards of a data set and of a model, and the check that either fits a deployment."""

from pathlib import Path
from typing import Any

from cosim.base.errors import InputError
from cosim.base.formats import read_versioned_json
from cosim.base.hashing import hash_file
from cosim.base.upgrades import upgrade_card
from cosim.plugins.rope.training.file_names import DATA_CARD, MODEL_CARD
from cosim.run.deployment import Deployment
from pyrope.motion import Sample

FORMAT_VERSION = 1
MAP_READING = 2
"""Raise it when the same map's files would now give another net or other obstacles."""

_VEHICLE = ("x_m", "y_m", "antenna_height_m", "speed_mps")
FEATURE_COLUMNS = {
    "v2i": list(_VEHICLE),
    "v2v": [f"{end}_{name}" for end in "ab" for name in _VEHICLE],
}
TRACK_COLUMNS = ["vehicle", *Sample._fields]
SPLITS = ("train", "train", "train", "validation", "test")
"""By seed, 6:2:2. Neighbouring rows of one seed are near copies, so they must stay together."""


def read_data_card(folder: Path) -> dict[str, Any]:
    return _read_card(folder / DATA_CARD, "a folder from `cosim collect`")


def read_model_card(folder: Path) -> dict[str, Any]:
    return _read_card(folder / MODEL_CARD, "a folder from `cosim train`")


def _read_card(file: Path, what: str) -> dict[str, Any]:
    upgrade_card(card := read_versioned_json(file, FORMAT_VERSION, what))
    return card


def require_fit(card: dict[str, Any], folder: Path, deployment: Deployment, key: str) -> list[str]:
    """Refuses a data set or a model that is damaged, or was made for another deployment.

    Returns cautions.
    """
    made_for, parts = card.get("world", {}), deployment.fingerprint.items()
    differing = [name for name, part in parts if made_for.get(name) != part]
    is_from_files = bool(deployment.city.input_hashes)
    may_fit = differing == ["map"] and is_from_files and card["map_reading"] < MAP_READING
    if differing and not may_fit:
        raise InputError(
            f"{key}: {folder} was made for another deployment: it differs in "
            f"{' and '.join(differing)}. Leave {key} out to have one made for this scenario."
        )
    for name, digest in card.get("files", {}).items():
        if not (folder / name).is_file() or hash_file(folder / name) != digest:
            raise InputError(f"{key}: {folder / name} is missing or has changed. Make it again.")
    caution = (
        f"{key}: {folder} is of an earlier release, which read maps otherwise, so it cannot be "
        f"told whether it was made for this one. Its base stations and channel fit. Leave {key} "
        "out to have one made for this scenario."
    )
    return [caution] * may_fit


def compare_errors(
    card: dict[str, Any], errors: dict[str, float], folder: Path, key: str
) -> list[str]:
    """A caution, if it was made with others. That can be what a study wants."""
    if (made_with := card["errors"]) == errors:
        return []
    listed = ", ".join(f"{name} {value:g}" for name, value in made_with.items()) or "none"
    return [
        f"{key}: {folder} was made with other errors than this scenario's: {listed}. Leave {key} "
        "out to have one made with these."
    ]
