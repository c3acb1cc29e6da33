"""JSON as people save it: any Unicode form and line ending, comments and trailing commas.

It may also have the quotes and words of Python, JavaScript or a word processor.
"""

import json
import math
import re
from pathlib import Path
from typing import Any, NoReturn

from cosim.base.errors import InputError
from cosim.base.limits import MOST_NESTING, MOST_SCENARIO_BYTES
from cosim.scenario.spelling import as_number

_TOKEN = re.compile(
    r'(?P<text>"(?:[^"\\\n]|\\.)*")|(?P<comment>//[^\n]*|\#[^\n]*|/\*[\s\S]*?(?:\*/|\Z))'
    r"|(?P<quoted>'(?:[^'\\\n]|\\.)*'|[\u201c\u201d\u201e][^\u201c\u201d\n]*[\u201c\u201d])"
    r'|(?P<word>[^\s"#/,:\[\]{}]+)|\S'
)
_LONGEST_NUMBER = 400
_WORDS = {"true": "true", "false": "false", "null": "null", "none": "null"}
_LEADING_ZERO = re.compile(r"[+-]?0\d")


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
    """Blanks what JSON lacks, so that lines stay where they were."""

    def refuse(at: int, problem: str) -> NoReturn:
        raise InputError(f"{file}, line {text.count(chr(10), 0, at) + 1}: {problem}")

    plain = [" " if character.isspace() and character != "\n" else character for character in text]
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
        if token in ("NaN", "Infinity", "-Infinity") or len(found["word"] or "") > _LONGEST_NUMBER:
            refuse(at, f"{token[:20]} is no usable number. Give a finite one.")
        token = _as_json(found)
        plain[at : found.end()] = [token, *[""] * (found.end() - at - 1)]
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
        elif token.startswith('"') and re.search("[\ud800-\udfff]", _unescaped(token)):
            refuse(at, "an escape here is half a character. Write the character itself.")
        before, previous, previous_at = previous, token, at
    return "".join(plain)


def _as_json(found: re.Match[str]) -> str:
    if found["quoted"]:
        inner = re.sub(r'\\.|"', lambda m: {"\\'": "'", '"': '\\"'}.get(m[0], m[0]), found[0][1:-1])
        return f'"{inner}"'
    if not (word := found["word"]):
        return found[0]
    number = word if _LEADING_ZERO.match(word) else as_number(word)  # 007 may be an id
    if isinstance(number, float) and not math.isfinite(number):
        return word
    return _WORDS.get(word.lower()) or json.dumps(number)


def _unescaped(quoted: str) -> str:
    try:
        return str(json.loads(quoted))
    except ValueError:
        return quoted  # Reading the whole file says what is wrong with it
