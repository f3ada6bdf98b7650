"""Array types and seeded random streams."""

import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def random_stream(seed: int, purpose: str, index: int = 0) -> np.random.Generator:
    """A generator of its own for each use, so that adding a shock or a draw disturbs no other."""
    return np.random.default_rng([seed, zlib.crc32(purpose.encode()), index])
