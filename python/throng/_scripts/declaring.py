"""What is noted of a user's class when it is made: where it is, and the names around it."""

import linecache
import sys
import types
import weakref
from typing import Any

# By module and qualified name, from the oldest on.
classes: "weakref.WeakValueDictionary[tuple[str, str], type]" = weakref.WeakValueDictionary()
# The text of each file when a class was last made in it, since it may be edited during a run.
texts: dict[str, str] = {}


def note_class(cls: type) -> None:
    """For `__init_subclass__`."""
    frame: types.FrameType | None = sys._getframe(1)
    while frame and frame.f_code.co_name in ("__init_subclass__", "__new__"):
        frame = frame.f_back
    key = cls.__module__, cls.__qualname__
    classes.pop(key, None)
    classes[key] = cls
    if frame is None:
        return
    # Annotations may be text, and may name a function's own classes.
    is_local = frame.f_locals is not frame.f_globals
    near = {n: v for n, v in frame.f_locals.items() if is_local and isinstance(v, type)}
    type.__setattr__(cls, "_throng_names", (frame.f_globals, near))
    path = frame.f_code.co_filename
    linecache.checkcache(path)
    texts[path] = "".join(linecache.getlines(path, frame.f_globals))


def names_around(cls: type) -> dict[str, Any]:
    """Those that the annotations of a class may use."""
    outer, near = vars(cls).get("_throng_names", ({}, {}))
    scope = cls.__qualname__.rpartition(".")[0]
    anywhere = {each.__name__: each for each in classes.values()}
    beside = {
        each.__name__: each
        for (module, name), each in classes.items()
        if scope and module == cls.__module__ and name.rpartition(".")[0] == scope
    }
    inner = {name: value for name, value in vars(cls).items() if isinstance(value, type)}
    return {**anywhere, **outer, **beside, **near, **inner, cls.__name__: cls}


def annotations_of(cls: type) -> dict[str, tuple[Any, type]]:
    """Each annotation but a ClassVar, with the class that has it. Those of the bases come first."""
    found: dict[str, tuple[Any, type]] = {}
    for owner in reversed(cls.__mro__):
        if owner.__module__ in ("throng._model", "throng._scripts.agents"):
            continue
        # Before Python 3.14 they are in the class's own dict.
        own = vars(owner).get("__annotations__") if sys.version_info < (3, 14) else None
        for name, hint in (own or getattr(owner, "__annotations__", {})).items():
            if "ClassVar" not in str(hint) and "Final" not in str(hint):
                found[name] = hint, owner
    return found


def evaluated(hint: Any, owner: type) -> Any:
    """An annotation that may be text. It raises NameError on a name that is nowhere."""
    hint = getattr(hint, "__forward_arg__", hint)
    while isinstance(hint, str):
        hint = eval(hint, names_around(owner))
    return hint


def lookup(cls: type, name: str, default: Any = None) -> Any:
    """What a class or its bases hold, before any descriptor has its say."""
    for owner in cls.__mro__:
        if name in owner.__dict__:
            return owner.__dict__[name]
    return default
