"""A target, as a likelihood takes it."""

from typing import NamedTuple

import numpy as np

from sortcycle.arrays import Array


def log_normal(error: Array, variance: Array | float) -> Array:
    return -0.5 * (error * error / variance + np.log(2 * np.pi * variance))


class Measurement(NamedTuple):
    """The average of a variable of the cross-section, known up to a normal error."""

    variable: str
    value: float
    error: float
    in_logs: bool = False  # whether it is the log that has the normal error, of `error / value`

    def gap(self, model: Array) -> Array:
        """From the value to the model's, on the scale of `error`."""
        return self.value * np.log(model / self.value) if self.in_logs else model - self.value

    def log_density(self, model: Array) -> Array:
        return log_normal(self.gap(model), self.error**2)
