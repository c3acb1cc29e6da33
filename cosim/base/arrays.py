"""Array types: short names for signatures, and the layout of a C++ struct."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def struct_of(**fields: str) -> np.dtype:
    """Field for field, it must agree with the struct that it stands for."""
    return np.dtype(list(fields.items()), align=True)
