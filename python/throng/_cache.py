"""The folder for compiled models, and for inputs that a checkpoint may name."""

import hashlib
import os
import threading
from pathlib import Path

from ._errors import InputError


def folder(name: str) -> Path:
    root = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    path = root.absolute() / "throng" / "python" / name
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot make {path}: {error.strerror}; set XDG_CACHE_HOME to a folder of yours"
        ) from None
    return path


def digest(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(p).digest() for p in parts)).hexdigest()[:24]


def store(name: str, data: bytes, suffix: str) -> Path:
    """A file in that folder, named by its contents. It appears whole or not at all."""
    path = folder(name) / f"{digest(data)}{suffix}"
    if not path.exists():
        unfinished = path.with_suffix(f".{threading.get_native_id()}")
        unfinished.write_bytes(data)
        unfinished.replace(path)
    return path
