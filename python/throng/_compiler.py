"""Compiles a model's C++ into a plugin, once for each version of its text and its headers."""

import contextlib
import fcntl
import functools
import json
import os
import re
import shlex
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from . import _cache
from ._errors import CompileError, InputError
from ._loader import HOME, absent_cpu_features

_TEXT_NAME = "<source>"
_ERROR = re.compile(r": (?:fatal )?error: ")
_SYSTEM_FOLDERS = ("/usr/include/", "/usr/lib/")
_MOST_TRIES = 3
_FMT_HINT = "On Debian or Ubuntu: sudo apt-get install g++ libfmt-dev"


@functools.cache
def _toolchain() -> dict[str, list[str]]:
    """The compiler and the flags that built the package, which its models must share."""
    lines = (HOME / "toolchain.txt").read_text().splitlines()
    entries = (line.partition("=") for line in lines)
    return {key: [item for item in value.split(";") if item] for key, _, value in entries}


def _command(source: Path, debug: bool) -> list[str]:
    tools = _toolchain()
    compiler = tools["compiler"] if os.path.exists(tools["compiler"][0]) else ["c++"]
    if tools["cuda"]:
        environment = [
            f"CUDA_ROOT={tools['cuda'][0]}",
            f"NVCC_WRAPPER_DEFAULT_COMPILER={compiler[0]}",
        ]
        compiler = ["env", *environment, str(HOME / tools["wrapper"][0])]
    light = "-O1" if tools["cuda"] else "-Og"  # which nvcc does not know
    checks = [light, "-g", "-DKOKKOS_ENABLE_DEBUG_BOUNDS_CHECK="] if debug else ["-O3", "-DNDEBUG"]
    *linking, exporting = tools["linking"]
    return [
        *compiler,
        *("-std=c++20", "-fPIC", "-shared", *checks),
        *shlex.split(" ".join(tools["flags"]).replace("SHELL:", "")),
        *(f"-D{definition}" for definition in tools["definitions"]),
        *(word for path in tools["includes"] for word in ("-isystem", str(HOME / path))),
        str(source),
        *(f"-L{HOME}", "-lthrong", *tools["libraries"]),
        *(*linking, f"{exporting}{HOME / tools['exports'][0]}"),
    ]


def _plugin_for(entry: Path, inputs: list[str]) -> Path | None:
    """Named by the contents, since a process cannot load two plugins from one path."""
    try:
        return entry / f"{_cache.digest(*(Path(path).read_bytes() for path in inputs))}.so"
    except OSError:
        return None


def _stamp_of(path: str) -> tuple[int, int]:
    """It changes with every save and every rename, and unlike the mtime it cannot be set back."""
    try:
        status = os.stat(path)
        return max(status.st_ctime_ns, os.lstat(path).st_ctime_ns), status.st_ino
    except OSError:
        return sys.maxsize, 0


def _inputs_in(rule: str) -> list[str]:
    """The files that a rule for Make depends on, apart from Throng's and the system's."""
    words = re.findall(r"(?:\\ |\S)+", rule.partition(": ")[2].replace("\\\n", " "))
    paths = (re.sub(r"\\([ #])", r"\1", word).replace("$$", "$") for word in words)
    return [path for path in paths if not path.startswith((f"{HOME}/", *_SYSTEM_FOLDERS))]


def _error_in(output: str, source: Path, shown: str) -> CompileError:
    lines = output.splitlines()
    first = next((i for i, line in enumerate(lines) if _ERROR.search(line)), 0)
    cause = _ERROR.split(lines[first], 1)[-1] if lines else "the compiler gave no reason"
    if unresolved := re.search(r"undefined (?:reference to|symbol:) .*", output):
        cause = unresolved[0]
    if re.search(r"fmt/\w+\.h.*(No such file|not found)", output):
        cause += f". {_FMT_HINT}"
    output = output.replace(str(source), shown)
    # An error inside one of Throng's templates comes after the user's line that asked for it.
    for line in [*reversed(lines[: first + 1]), *lines[first + 1 :]]:
        place = re.match(r"(?:In file included from )?(/.+?)[:(](\d+)[:),]", line)
        if place and (place[1] == str(source) or not place[1].startswith((str(HOME), "/usr/"))):
            name, number = place[1].replace(str(source), shown), int(place[2])
            text = Path(place[1]).read_text(errors="replace").split("\n")[number - 1 : number]
            message = f"{name}, line {number}: {cause}\n    {''.join(text).strip()}\n\n{output}"
            return CompileError(message, name, number)
    return CompileError(f"{shown}: {cause}\n\n{output}", shown)


@contextlib.contextmanager
def _locked(path: Path) -> Iterator[None]:
    """Threads and workers that start together wait for the first."""
    with open(path, "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        try:
            yield
        finally:
            # Closing would not do, if another thread has forked meanwhile.
            fcntl.flock(lock, fcntl.LOCK_UN)


def _compile(command: list[str], source: Path, shown: str, output: Path) -> list[str]:
    """Returns the files that the compiler has read."""
    rule = output.with_suffix(".d")
    try:
        done = subprocess.run(
            [*command, "-MD", "-MF", str(rule), "-MT", "plugin", "-o", str(output)],
            capture_output=True,
            text=True,
            errors="replace",
            env={**os.environ, "LC_ALL": "C"},
            check=False,
        )
    except OSError as error:
        raise CompileError(f"cannot run {command[0]}: {error.strerror}. {_FMT_HINT}") from None
    if done.returncode != 0:
        raise _error_in(done.stderr + done.stdout, source, shown)
    sys.stderr.write(done.stderr.replace(str(source), shown))
    # Else calling its main() would run the whole program.
    built = output.read_bytes()
    if b"_ZN6throng6detail3runE" not in built and b"throng_pass" not in built:
        raise InputError(
            f"{shown} needs `int main(int argc, char** argv) "
            "{ return throng::run<YourModel>(argc, argv); }`"
        )
    return list(dict.fromkeys([str(source), *_inputs_in(os.fsdecode(rule.read_bytes()))]))


def compile_file(source: Path, debug: bool, shown: str | None = None) -> Path:
    """Returns the plugin."""
    shown = shown or str(source)
    command = _command(source, debug)
    library = (HOME / "libthrong.so").stat()
    searched = [os.environ.get(name) for name in ("CPATH", "CPLUS_INCLUDE_PATH")]
    # Machines that share a home folder differ in what -march=native means.
    key = [command, searched, absent_cpu_features(), library.st_size, library.st_mtime_ns]
    entry = _cache.folder(f"models/{_cache.digest(json.dumps(key).encode())}")
    listing, unfinished, start = entry / "inputs.json", entry / "unfinished", entry / "start"
    with _locked(entry / "lock"):
        try:
            inputs = json.loads(listing.read_text())
        except (OSError, ValueError):
            inputs = [str(source)]
        if (plugin := _plugin_for(entry, inputs)) and plugin.exists():
            return plugin
        for _ in range(_MOST_TRIES):
            before = {path: _stamp_of(path) for path in inputs}
            start.touch()
            inputs = _compile(command, source, shown, unfinished)
            plugin = _plugin_for(entry, inputs)
            # Of a header that was not known before, only the time of its last change can tell.
            if plugin and all(
                _stamp_of(path) == before[path]
                if path in before
                else _stamp_of(path)[0] <= start.stat().st_ctime_ns
                for path in inputs
            ):
                unfinished.replace(plugin)
                listing.write_text(json.dumps(inputs))
                return plugin
    raise InputError(f"{shown} or a header of it keeps changing while it is compiled; try again")


def compile_text(text: str, debug: bool) -> Path:
    source = _cache.store("texts", text.encode(errors="replace"), ".cpp")
    return compile_file(source, debug, _TEXT_NAME)


def kept_report(text: str, output: str) -> Path:
    """A file with some C++ and what the compiler has said of it."""
    return _cache.store("reports", f"{text}\n{output}".encode(errors="replace"), ".txt")
