"""The cointegration statistics with no lags, written straight from their definitions. Series are columns."""

import math

import numpy as np


def regress(y, *columns):
    """The residuals, and the t-ratio of the first column."""
    x = np.column_stack([np.empty((len(y), 0)), *columns])
    inverse = np.linalg.pinv(x)
    residuals = y - x @ (inverse @ y)
    if y.ndim > 1 or not x.shape[1]:
        return residuals, None
    variance = residuals @ residuals / (len(y) - x.shape[1])
    return residuals, inverse[0] @ y / math.sqrt(variance * inverse[0] @ inverse[0])


def powers(n, terms):
    return np.vander(np.arange(1, n + 1) / n, terms, increasing=True)


def dickey_fuller(u):
    return regress(np.diff(u), u[:-1])[1]


def engle_granger(y, x, terms):
    return dickey_fuller(regress(y, x, powers(len(y), terms))[0])


def phillips_ouliaris(y, x, terms, form, bandwidth):
    n, u = len(y), regress(y, x, powers(len(y), terms))[0]
    squares = u[:-1] @ u[:-1]
    root = u[1:] @ u[:-1] / squares
    e = u[1:] - root * u[:-1]
    one_sided = sum((1 - j / (bandwidth + 1)) * (e[j:] @ e[:-j]) / n for j in range(1, bandwidth + 1))
    z = root - 1 - n * one_sided / squares
    return n * z if form == "z-alpha" else z / math.sqrt((e @ e / n + 2 * one_sided) / squares)


def gregory_hansen(y, x, model, trim):
    n, ratios = len(y), []
    for date in range(math.floor(trim * n + 1e-9), math.floor((1 - trim) * n + 1e-9) + 1):
        step = (np.arange(1, n + 1) > date).astype(float)
        slopes = [x * step[:, None]] if model == "regime" else []
        ratios.append(dickey_fuller(regress(y, x, powers(n, 1 + (model == "trend")), step, *slopes)[0]))
    return min(ratios)


def johansen(y, case, form):
    rows = len(y) - 1
    terms, free = powers(rows, case // 2), (case - 1) // 2
    changes = regress(np.diff(y, axis=0), terms[:, :free])[0]
    levels = regress(np.column_stack([y[:-1], terms[:, free:]]), terms[:, :free])[0]
    correlations = np.linalg.svd(np.linalg.qr(changes)[0].T @ np.linalg.qr(levels)[0], compute_uv=False)
    parts = -rows * np.log1p(-(correlations**2))
    return parts.sum() if form == "trace" else parts.max()


def with_dominant_drift(walks, case):
    """The series that Johansen's cases 3 and 5 assume: the last has a drift that dwarfs its shocks."""
    y, t = walks.copy(), np.arange(len(walks))
    y[:, -1] += 1e6 * t if case == 3 else 1e5 * t**2 if case == 5 else 0
    return y


def ardl_bounds(y, x, case, form, order):
    t = np.arange(max(order, 1), len(y))
    change, terms, free = y[t] - y[t - 1], powers(t.size, case // 2), (case - 1) // 2
    short_run = [y[t - j] - y[t - j - 1] for j in range(1, order)]
    short_run += [x[t - j] - x[t - j - 1] for j in range(order)]
    full = np.column_stack([y[t - 1], x[t - 1], terms, *short_run])
    restricted = np.column_stack(
        [terms[:, :free], *short_run] if form == "f" else [y[t - 1], terms, *short_run]
    )
    (e, ratio), (e0, _) = regress(change, full), regress(change, restricted)
    if form == "t":
        return ratio
    return (e0 @ e0 - e @ e) / (full.shape[1] - restricted.shape[1]) / (e @ e / (t.size - full.shape[1]))
