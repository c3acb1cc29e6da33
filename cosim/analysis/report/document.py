"""Makes one file, which needs no network, of a template, its data and its scripts."""

from collections.abc import Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

import jinja2

from cosim.base.cache import cached
from cosim.base.errors import InputError
from cosim.base.writing import write_text

HERE = Path(__file__).parent

_SIGNATURE = b'<meta name="generator" content="rope-cosim">'


def fill(template: Path, **values: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(HERE), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.from_string(template.read_text("utf-8")).render(values)


def render(template: Path, scripts: Sequence[Path], **values: Any) -> str:
    """The template extends layout.html."""
    library = cached("charts", metadata.version("vl-convert-python"), _bundle, is_of_code=False)
    ours = [HERE / "drawing.js", HERE / "charts.js", *scripts]
    return fill(
        template,
        style=(HERE / "style.css").read_text("utf-8"),
        library=(library / "vega.js").read_text("utf-8"),
        script="\n".join(file.read_text("utf-8") for file in ours),
        **values,
    )


def require_replaceable(file: Path) -> None:
    if file.exists() and not (file.is_file() and _SIGNATURE in file.read_bytes()[:1000]):
        raise InputError(f"{file} exists and is no report, so it is kept. Give another --out FILE.")


def save(page: str, file: Path) -> Path:
    require_replaceable(file)
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        write_text(file, page)
    except (PermissionError, NotADirectoryError, FileExistsError) as error:
        raise InputError(
            f"cannot write {file}: {error.strerror}. Give another --out FILE."
        ) from error
    return file.absolute()


def _bundle(folder: Path) -> None:
    import vl_convert  # It starts a JavaScript engine, which takes seconds

    write_text(folder / "vega.js", vl_convert.javascript_bundle())  # type: ignore[call-arg]
