"""Array types, seeded random streams and repeatable linear algebra."""

import os
import zlib
from contextlib import AbstractContextManager
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

Array = NDArray[Any]


def random_stream(seed: int, purpose: str, index: int = 0) -> np.random.Generator:
    """A generator of its own for each use, so that adding a shock or a draw disturbs no other."""
    return np.random.default_rng([seed, zlib.crc32(purpose.encode()), index])


@cache
def _thread_pools() -> ThreadpoolController:
    # SciPy brings a BLAS of its own, which must be loaded to be found. Snakemake's jobs have limited it already.
    if any(os.environ.get(f"{library}_NUM_THREADS") != "1" for library in ("OPENBLAS", "MKL")):
        import scipy.linalg  # noqa: F401

    return ThreadpoolController()


def one_thread() -> AbstractContextManager[Any]:
    """Threads only slow our small matrices, and their number would change the last digits."""
    return _thread_pools().limit(limits=1, user_api="blas")
