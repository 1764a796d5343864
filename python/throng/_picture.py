"""What a model draws."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray


@dataclass(frozen=True, eq=False)
class Picture:
    """It shows by itself in a notebook, and `matplotlib.pyplot.imshow` takes it."""

    png: bytes = field(repr=False)
    """The bytes of a PNG file."""
    pixels: NDArray[np.uint8] = field(repr=False)
    """Indexed by row from the top, column, and red, green or blue."""

    def _repr_png_(self) -> bytes:
        return self.png

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.pixels, dtype) if copy else np.asarray(self.pixels, dtype)
