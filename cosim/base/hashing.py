"""Digests of files, folders and JSON."""

import hashlib
import json
from pathlib import Path


def hash_file(file: Path) -> str:
    digest = hashlib.sha256()
    with file.open("rb") as stream:
        while block := stream.read(1 << 20):
            digest.update(block)
    return digest.hexdigest()


def source_files(folder: Path) -> list[Path]:
    """Without what editors, git and builds leave there."""
    files = (file for file in sorted(folder.rglob("*")) if file.is_file())
    return [file for file in files if not any(map(_is_litter, file.relative_to(folder).parts))]


def _is_litter(name: str) -> bool:
    return name.startswith(".") or name.endswith("~") or name in ("__pycache__", "build", "runs")


def hash_folder(folder: Path) -> str:
    return hash_json({str(f.relative_to(folder)): hash_file(f) for f in source_files(folder)})


def hash_json(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
