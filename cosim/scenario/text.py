"""JSON as people save it: any Unicode form and line ending, comments, and trailing commas."""

import json
import re
from pathlib import Path
from typing import Any, NoReturn

from cosim.base.errors import InputError
from cosim.base.limits import MOST_NESTING, MOST_SCENARIO_BYTES

_TOKEN = re.compile(
    r'(?P<text>"(?:[^"\\\n]|\\.)*")|(?P<comment>//[^\n]*|\#[^\n]*|/\*[\s\S]*?(?:\*/|\Z))'
    r'|(?P<word>[^\s"#/,:\[\]{}]+)|\S'
)
_LONGEST_NUMBER = 400


def read_object(file: Path) -> dict[str, Any]:
    plain = _made_plain(file, _decode(file))
    try:
        content = json.loads(plain)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{file}, line {error.lineno}, column {error.colno}: {error.msg}. Write JSON: keys and "
            "text in straight double quotes, a backslash as \\\\, commas between entries, and a "
            "point in decimals."
        ) from None
    if not isinstance(content, dict):
        raise InputError(f'{file}: should be one JSON object, such as {{"seed": 1}}.')
    return content


def _decode(file: Path) -> str:
    try:
        with file.open("rb") as stream:
            content = stream.read(MOST_SCENARIO_BYTES + 1)
    except OSError as error:
        raise InputError(f"{file}: cannot be read: {error.strerror}.") from None
    if len(content) > MOST_SCENARIO_BYTES:
        raise InputError(f"{file}: is over {MOST_SCENARIO_BYTES:,} bytes. Give the JSON file.")
    try:
        return re.sub(r"\r\n?", "\n", content.decode(json.detect_encoding(content)))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{file}, line {line}: is not Unicode text. Save it as UTF-8.") from None


def _made_plain(file: Path, text: str) -> str:
    """Blanks what JSON lacks, so that lines and columns stay where they were."""

    def refuse(at: int, problem: str) -> NoReturn:
        raise InputError(f"{file}, line {text.count(chr(10), 0, at) + 1}: {problem}")

    plain = list(text)
    open_keys: list[dict[str, int]] = []
    before = previous = ""
    previous_at = 0
    for found in _TOKEN.finditer(text):
        token, at = found[0], found.start()
        if found["comment"]:
            if token.startswith("/*") and not token[2:].endswith("*/"):
                refuse(at, "the comment is never closed. End it with */.")
            plain[at : found.end()] = re.sub(r"[^\n]", " ", token)
            continue
        if token in "{[":
            open_keys.append({})
            if len(open_keys) > MOST_NESTING:
                refuse(at, f"brackets are nested over {MOST_NESTING} deep. Close them.")
        elif token in "}]":
            del open_keys[-1:]
            if previous == "," and before not in "{[,:":
                plain[previous_at] = " "
        elif token == ":" and open_keys and previous.startswith('"'):
            key = _unescaped(previous)
            if (first_at := open_keys[-1].setdefault(key, previous_at)) != previous_at:
                first = text.count("\n", 0, first_at) + 1
                refuse(
                    previous_at, f"{key}: the key is given twice, first on line {first}. Keep one."
                )
        elif (
            token in ("NaN", "Infinity", "-Infinity") or len(found["word"] or "") > _LONGEST_NUMBER
        ):
            refuse(at, f"{token[:20]} is no usable number. Give a finite one.")
        elif found["text"] and re.search("[\ud800-\udfff]", _unescaped(token)):
            refuse(at, "an escape here is half a character. Write the character itself.")
        before, previous, previous_at = previous, token, at
    return "".join(plain)


def _unescaped(quoted: str) -> str:
    try:
        return str(json.loads(quoted))
    except ValueError:
        return quoted  # Reading the whole file says what is wrong with it
