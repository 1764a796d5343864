"""Explains a missing library or an unsuitable CPU, before the extension fails on it."""

import ctypes
import re
from pathlib import Path

HOME = Path(__file__).resolve().parent

_DEBIAN_PACKAGES = {
    "libfmt": "libfmt-dev",
    "libgif": "libgif-dev",
    "libgomp": "libgomp1",
    "libhdf5": "libhdf5-dev",
    "libmicrohttpd": "libmicrohttpd-dev",
    "libmpi": "libopenmpi-dev",
    "libpng": "libpng-dev",
    "libpugixml": "libpugixml-dev",
    "libtiff": "libtiff-dev",
    "libz": "zlib1g-dev",
}


def remedy_for(cause: str) -> str:
    """What to do about the dynamic linker's message."""
    missing = re.match(r"((lib[a-z]+(?:5)?)\S*): cannot open shared object", cause)
    if missing is None or missing[2] not in _DEBIAN_PACKAGES:
        return f"Throng cannot be loaded: {cause}. Build it on this machine, with `pip install .`"
    return (
        f"Throng needs the system library {missing[1]}. On Debian or Ubuntu, install it with: "
        f"sudo apt-get install {_DEBIAN_PACKAGES[missing[2]]}"
    )


def _ask_cpu(question: str) -> str:
    function = ctypes.PyDLL(str(HOME / "cpu_check.so"))[question]
    function.restype = ctypes.c_char_p
    return str(function().decode())


def absent_cpu_features() -> str:
    return _ask_cpu("throng_absent_features")


def check_libraries() -> None:
    try:
        if lacking := _ask_cpu("throng_lacking_features"):
            raise ImportError(
                f"Throng was built for another CPU: this one lacks {lacking}. Build it on this "
                "machine with `pip install .`, or for any with -Ccmake.define.THRONG_PORTABLE=ON"
            )
        ctypes.CDLL(str(HOME / "libthrong.so"))
    except OSError as error:
        raise ImportError(remedy_for(str(error))) from error
