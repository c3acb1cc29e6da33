"""A scenario's JSON Schema, and the key reference that is made of it."""

import json
from collections.abc import Iterator
from typing import Any

from cosim.scenario.keys import Scenario

_HEAD = """# Scenario keys

Made by `cosim schema --markdown`. `N` is a place in a list, from 0.

| Key | Default | Range | Meaning |
|---|---|---|---|"""
_BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}


def schema_text(*, markdown: bool) -> str:
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    schema |= Scenario.whole().model_json_schema()
    if markdown:
        return "\n".join([_HEAD, *_rows(schema, schema, "", {})])
    return json.dumps(schema, indent=2, ensure_ascii=False)


def _rows(
    schema: dict[str, Any], section: dict[str, Any], prefix: str, seen: dict[str, str]
) -> Iterator[str]:
    for name, key in section.get("properties", {}).items():
        forms = [key, *key.get("anyOf", ())]
        if "description" in key:
            default = "" if key.get("default") is None else f"`{json.dumps(key['default'])}`"
            limits = [f"`{value}`" for form in forms for value in form.get("enum", ())]
            limits += [f"{sign} {f[b]:g}" for f in forms for b, sign in _BOUNDS.items() if b in f]
            yield f"| `{prefix}{name}` | {default} | {', '.join(limits)} | {key['description']} |"
        for form in forms:
            if reference := form.get("items", form).get("$ref"):
                path = f"{prefix}{name}{'.N' * ('items' in form)}."
                if seen.setdefault(reference, path) != path:
                    yield f"| `{path}*` | | | As `{seen[reference]}*` |"
                else:
                    yield from _rows(
                        schema, schema["$defs"][reference.rpartition("/")[2]], path, seen
                    )
