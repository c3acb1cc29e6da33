"""Builds modules against the installed package: incrementally by place, and cached by content."""

import os
import re
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import resources
from pathlib import Path

from filelock import FileLock

from cosim.base import installed
from cosim.base.cache import cache_folder, cached
from cosim.base.child_processes import run_tool
from cosim.base.errors import InputError, RunError
from cosim.base.hashing import hash_file, hash_folder, hash_json, source_files
from cosim.base.progress import Progress

_PROJECT = Path(str(resources.files("cosim.modules") / "cmake"))
_LIBNAME = re.compile(r'LIBNAME\s+"?([\w.+-]+)')
_TROUBLE = re.compile(r"error|undefined reference|CMake Error", re.IGNORECASE)
_SHOWN_LINES = 25


def module_name(folder: Path) -> str:
    if not (folder / "CMakeLists.txt").is_file():
        raise InputError(
            f"modules: {folder} has no CMakeLists.txt. Give the folder of an ns-3 module, such as "
            "`cosim module new` writes."
        )
    found = _LIBNAME.search((folder / "CMakeLists.txt").read_text(errors="replace"))
    return found[1] if found else folder.name


def blame_hints(folders: Sequence[str]) -> dict[str, str]:
    """By a pattern for the name of a module's library or of a file of it, as a crash shows them."""

    def pattern(folder: Path) -> str:
        library = installed.library_name(module_name(folder))
        return rf"{re.escape(library)}|file=\S*{re.escape(folder.name)}/"

    return {
        pattern(folder): f"modules.{place}: it happened in {folder}."
        for place, folder in enumerate(map(Path, folders))
    }


def build_modules(folders: Sequence[Path], progress: Progress) -> Path:
    """A folder with their lib/ and include/."""
    names = [module_name(folder) for folder in folders]

    def build(entry: Path) -> None:
        with progress.stage(f"Building {', '.join(names)}", 1) as advance:
            with build_tree(folders, "all") as tree:
                _run(["cmake", "--install", tree, "--prefix", entry], tree)
            advance(1)

    places = [str(folder) for folder in folders if _reads_from_its_place(folder)]
    return cached("modules", [_toolchain(), [*map(hash_folder, folders)], places], build)


def _reads_from_its_place(folder: Path) -> bool:
    """Its build then holds a path to it, and cannot serve a copy that lies elsewhere."""
    sources = (f for f in source_files(folder) if f.suffix in (".cc", ".cpp", ".h", ".txt"))
    return any(re.search(b"PROJECT_SOURCE_PATH|_SOURCE_DIR", f.read_bytes()) for f in sources)


@contextmanager
def build_tree(folders: Sequence[Path], *targets: str) -> Iterator[Path]:
    """The CMake tree of these modules, up to date, and ours until the block ends."""
    for folder in folders:
        module_name(folder)
        if re.search(r'[;"\\$]', str(folder)):
            raise InputError(f'modules: CMake cannot take the ; " \\ or $ in {folder}. Move it.')
    tree = cache_folder() / "builds" / hash_json([_toolchain(), [*map(str, folders)]])[:24]
    tree.mkdir(parents=True, exist_ok=True)
    with FileLock(tree.with_suffix(".lock")):
        _forget_stale(tree, folders)
        settings = {
            "CMAKE_BUILD_TYPE": "Release",
            "CMAKE_MAKE_PROGRAM": _tool("ninja"),
            "Python_EXECUTABLE": sys.executable,
            "NS3_ROOT": installed.ns3_folder(),
            "COSIM_ROOT": installed.built_folder(),
            "MODULE_FOLDERS": ";".join(map(str, folders)),
        }
        options = [f"-D{name}={value}" for name, value in settings.items()]
        (tree / "CMakeCache.txt").unlink(missing_ok=True)  # A library may have been installed since
        _run(["cmake", "-G", "Ninja", "-S", _PROJECT, "-B", tree, *options], tree)
        _run(["ninja", "-j", str(len(os.sched_getaffinity(0))), *targets], tree)
        yield tree


def run_tests(tree: Path, *, with_examples: bool) -> tuple[int, str]:
    chosen = [] if with_examples else ["--label-regex", "suite"]
    return run_tool([_tool("ctest"), "--output-on-failure", "--no-tests=error", *chosen], cwd=tree)


def _forget_stale(tree: Path, folders: Sequence[Path]) -> None:
    """Ninja goes by times, and would miss a file that was put back with its old one."""
    record = tree / "sources.txt"
    known = dict(line.split(" ", 1)[::-1] for line in _read_lines(record))
    files = {str(file): file for folder in folders for file in source_files(folder)}
    hashes = {name: hash_file(file) for name, file in files.items()}
    changed = [files[name] for name in files if known.get(name, hashes[name]) != hashes[name]]
    built_ns = max((log.stat().st_mtime_ns for log in tree.glob(".ninja_log")), default=0)
    if any(file.stat().st_mtime_ns <= built_ns for file in changed):
        shutil.rmtree(tree)
        tree.mkdir()
    record.write_text("".join(f"{digest} {name}\n" for name, digest in hashes.items()))


def _read_lines(file: Path) -> list[str]:
    text = file.read_text(errors="replace") if file.exists() else ""
    return [line for line in text.splitlines() if " " in line]


def _toolchain() -> list[str]:
    built = installed.built_folder()
    parts = (built / "include", _PROJECT)
    return [str(built), installed.versions()["ns3"], *map(hash_folder, parts)]


def _tool(name: str) -> str:
    """That of this Python, even if its environment is not active."""
    found = shutil.which(name, path=Path(sys.executable).parent) or shutil.which(name)
    if found is None:
        raise RunError(f"{name} is missing. Install it with: pip install cmake ninja")
    return found


def _run(command: list[str | Path], tree: Path) -> None:
    status, output = run_tool([_tool(str(command[0])), *command[1:]], cwd=tree)
    if status:
        log = tree / "build.log"
        log.write_text(output)
        # Without ninja's progress, and the compiler's command line.
        lines = [
            line
            for line in output.splitlines()
            if not re.match(r"\[\d+/|FAILED|: &&|\S+\+\+ ", line)
        ]
        first = next((n for n, line in enumerate(lines) if _TROUBLE.search(line)), 0)
        shown = [f"  {line}" for line in lines[first : first + _SHOWN_LINES]]
        if re.search(r"ns3/\S+: No such file", output):
            shown.append("If that header is another module's, give its folder too.")
        raise InputError("\n".join(["modules: the build failed.", *shown, f"All of it: {log}"]))
