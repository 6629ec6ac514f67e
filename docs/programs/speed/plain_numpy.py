"""The three main samplers as one would write them in numpy alone: whole batches at once, and no kernels.

Each takes shocks with a row for each path, and gives a row of statistics for each cell.
"""

import numpy as np


def fixed_b_limit(shocks, lengths):
    x = shocks.cumsum(axis=1)
    first, second = (np.cumsum(v, axis=1) - v for v in (x, x * x))
    rows = []
    for length in lengths:
        start = x[:, :-length]
        spans = ((x[:, length:] - start) ** 2).sum(axis=1)
        sums, squares = (v[:, length:] - v[:, :-length] for v in (first, second))
        pooled = (squares + start * (length * start - 2 * sums)).sum(axis=1)
        rows.append(0.5 * (spans - length * start.shape[1]) / np.sqrt(length * (pooled + 0.5 * spans)))
    return np.array(rows)


def _less(rows, terms):
    basis = np.linalg.qr(terms)[0]
    return rows - rows @ basis @ basis.T


def _convolved(rows, weights):
    size = weights.size
    return np.fft.irfft(np.fft.rfft(rows, size) * np.fft.rfft(weights), size)[:, : rows.shape[1]]


def _on_hinges(rows, dates):
    return rows[:, ::-1].cumsum(axis=1).cumsum(axis=1)[:, ::-1][:, dates]


class MeanWald:
    """ln MW at every δ and bandwidth. What does not depend on the data is computed once."""

    def __init__(self, n, deltas, bandwidths):
        t, lags = np.arange(1.0, n + 1), np.minimum(np.arange(2 * n), np.arange(2 * n, 0, -1))
        self.line, self.dates = np.column_stack([np.ones(n), t]), np.arange(n // 10, 9 * n // 10 + 1)
        hinges = _less(np.maximum(t - self.dates[:, None], 0), self.line)
        self.squares = (hinges**2).sum(axis=1)
        self.filters = [np.r_[1, np.cumprod((t[:-1] - 1 + delta) / t[:-1]), np.zeros(n)] for delta in deltas]
        self.windows = [np.sinc(lags / bandwidth) for bandwidth in bandwidths]
        self.variances = [(hinges * _convolved(hinges, window)).sum(axis=1) for window in self.windows]

    def __call__(self, shocks):
        rows = []
        for weights in self.filters:
            r = _less(_convolved(shocks, weights), self.line)
            slopes = _on_hinges(r, self.dates) / self.squares
            for window, own in zip(self.windows, self.variances, strict=True):
                smoothed = _less(_convolved(r, window), self.line)
                total = (r * smoothed).sum(axis=1, keepdims=True)
                variance = total + slopes * (slopes * own - 2 * _on_hinges(smoothed, self.dates))
                rows.append(np.log((slopes**2 * self.squares / variance).sum(axis=1)))
        return np.array(rows)


class TwoStepKssFf:
    """The t-ratio with a constant, at every frequency."""

    def __init__(self, n, ks):
        angles = 2 * np.pi * np.outer(ks, np.arange(1, n + 1)) / n
        self.bases = [np.linalg.qr(np.column_stack([np.ones(n), np.sin(a), np.cos(a)]))[0] for a in angles]

    def __call__(self, shocks):
        y, rows = shocks.cumsum(axis=1), []
        for basis in self.bases:
            w = y - y @ basis @ basis.T
            level, change = w[:, :-1] * w[:, :-1] * w[:, :-1], np.diff(w)
            xx, xd, dd = np.vecdot(level, level), np.vecdot(level, change), np.vecdot(change, change)
            rows.append(xd * np.sqrt((y.shape[1] - 2) / (xx * dd - xd**2)))
        return np.array(rows)
