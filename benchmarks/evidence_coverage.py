"""How often the evidence's 95% interval holds the true correlation, beside one that ignores serial correlation.

Both made-up series follow one law, so under any filter their correlation is that of their innovations.
"""

from itertools import product

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from sortcycle.data.cyclicality import FILTERS, correlation_interval
from sortcycle.data.detrend import cycle

DRAWS, BURN_IN, TAIL_FREEDOM = 1000, 40, 5
LAWS = ([1], [1, -0.8], [1, -1.2, 0.5], [1, -1], [1, -1.4, 0.4])  # autoregressive polynomials, two with a unit root


def main() -> None:
    rng, rows = np.random.default_rng(0), []
    for years, law, truth, heavy in product((16, 22, 35), LAWS, (0, 0.5), (False, True)):
        size = (2, DRAWS, BURN_IN + years)
        own, other = rng.standard_t(TAIL_FREEDOM, size) if heavy else rng.standard_normal(size)
        xs, ys = lfilter([1], law, [own, truth * own + np.sqrt(1 - truth**2) * other])[..., BURN_IN:]
        for name, detrend in FILTERS.items():
            cycles = [(cycle(x, detrend), cycle(y, detrend)) for x, y in zip(xs, ys, strict=True)]
            r, lower, upper, _ = np.array([correlation_interval(x, y, 0.95) for x, y in cycles]).T
            textbook = np.abs(np.arctanh(r) - np.arctanh(truth)) < 1.96 / np.sqrt(len(cycles[0][0]) - 3)
            rows.append((years, name, np.mean((lower < truth) & (truth < upper)), textbook.mean()))
    table = pd.DataFrame(rows, columns=["years", "filter", "ours", "textbook"])
    print(table.groupby(["years", "filter"]).agg(["min", "mean", "max"]).round(3))
    print(table[["ours", "textbook"]].agg(["min", "mean", "max"]).round(3))


if __name__ == "__main__":
    main()
