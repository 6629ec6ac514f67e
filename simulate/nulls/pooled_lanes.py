"""The pooled statistics' samplers for the vector generator, with the paths side by side.

Every array has a row for each date and a column for each path, so that the running sums of
`simulate.statistics.pooled` vectorise across paths. Every sum has double precision.
"""

import numpy as np

from simulate.arrays import ROUNDING, Floats, Ints, Singles
from simulate.jit import kernel
from simulate.nulls.pooled import FixedBLimit, PooledSampler
from simulate.statistics.pooled import CLOCK_TICKS, small_b_scale
from simulate.vector_normals import LANES, lane_normals, vector_normals


@kernel
def _slide(changes: Singles, length: int, head: Floats, out: Floats) -> None:
    """Write the sums over all blocks, given the first block's in `head`.

    Each block's sums follow from the last one's, and such a step counts once for every later block.
    """
    blocks, lanes = changes.shape[0] - length, changes.shape[1]
    span, first, spans = head[0].copy(), head[1].copy(), head[0] * head[0]
    steps, squares = blocks * head[2], blocks * head[3]
    for j in range(1, blocks):
        leaving, entering, later = changes[j], changes[j + length], float(blocks - j)
        for i in range(lanes):
            old, new, level = np.float64(leaving[i]), np.float64(entering[i]), span[i]
            total, shift, moved = first[i] + level, length * old, level + (new - old)
            spans[i] += moved * moved
            squares[i] += later * (level * level + old * (shift - 2.0 * total))
            steps[i] += later * (new - old) * (new + old)
            first[i], span[i] = total - shift, moved
    for i in range(lanes):
        out[0, i], out[1, i], out[2, i] = spans[i], steps[i], squares[i]


@kernel
def _block_sums(changes: Singles, lengths: Ints) -> Floats:
    """Return the rows Σ(x_{j+B} − x_j)², ΣΣ(Δx)² and Q for each of these rising block lengths B.

    Row t of `changes` is xₜ − xₜ₋₁. Each first block extends the last length's.
    """
    lanes, done = changes.shape[1], 0
    out, head = np.empty((lengths.size, 3, lanes)), np.zeros((4, lanes))
    span, first, steps, squares = head[0], head[1], head[2], head[3]
    for place, length in enumerate(lengths):
        for t in range(done + 1, length + 1):
            row = changes[t]
            for i in range(lanes):
                level, step = span[i], np.float64(row[i])
                first[i] += level
                squares[i] += level * level
                steps[i] += step * step
                span[i] = level + step
        _slide(changes, length, head, out[place])
        done = length
    return out


@kernel
def _centred_residuals(shocks: Singles, slope: Floats, u: Floats) -> Floats:
    """Write û − ū to `u`, where ûₜ = Δxₜ − slope·xₜ₋₁ and û₁ = 0, and return its variance."""
    size, lanes = u.shape
    level, total, squares = np.zeros(lanes), np.zeros(lanes), np.zeros(lanes)
    u[0] = 0.0
    for t in range(1, size):
        row, out = shocks[t], u[t]
        for i in range(lanes):
            residual = row[i] - slope[i] * level[i]
            level[i] += row[i]
            total[i] += residual
            out[i] = residual
    total /= size
    for t in range(size):
        out = u[t]
        for i in range(lanes):
            out[i] -= total[i]
            squares[i] += out[i] * out[i]
    squares /= size - 1
    return squares


@kernel
def _block_variances(u: Floats, length: int) -> tuple[Floats, Floats]:
    """Return κ² in its plain and its robust form."""
    size, lanes = u.shape
    total, squares, plain, weighted = np.zeros(lanes), np.zeros(lanes), np.zeros(lanes), np.zeros(lanes)
    for t in range(length):
        row = u[t]
        for i in range(lanes):
            total[i] += row[i]
            squares[i] += row[i] * row[i]
    share = 1.0 / length
    for j in range(size - length):
        leaving, entering = u[j], u[j + length]
        for i in range(lanes):
            old, new = leaving[i], entering[i]
            block_total, block_squares = total[i] + (new - old), squares[i] + (new - old) * (new + old)
            spread = block_squares - block_total * block_total * share
            total[i], squares[i] = block_total, block_squares
            plain[i] += spread
            weighted[i] += spread * old * old
    return plain / ((length - 1) * (size - length)), weighted / plain


@kernel
def _change_clock(shocks: Singles, u: Floats, variance: Floats, changes: Singles) -> None:
    """Write the changes of the resampled paths: each shock moves to the tick that its variance reaches."""
    (size, lanes), ticks = u.shape, changes.shape[0]
    scale = ticks / (variance * (size - 1))
    total, squares, reached = np.zeros(lanes), np.zeros(lanes), np.zeros(lanes, np.int32)
    flat = changes.reshape(-1)
    flat[:] = 0.0
    for s in range(size):
        row, share = u[s], 1.0 / (s + 1)
        for i in range(lanes):
            total[i] += row[i]
            squares[i] += row[i] * row[i]
            tick = min((squares[i] - total[i] * total[i] * share) * scale[i] + ROUNDING, ticks - 1.0)
            reached[i] = max(reached[i], np.int32(tick))
        if s >= 2:
            moved = shocks[s - 1]
            for i in range(lanes):
                flat[np.uint64(reached[i] * lanes + i)] += moved[i]


@kernel
def _finite(shocks: Singles, lengths: Ints, small_b: bool, robust: bool) -> Floats:
    """Return each path's plain statistic at lengths[i] in [i, 0], and its robust one in [i, 1]."""
    size, lanes = shocks.shape
    out, u = np.zeros((lengths.size, 2, lanes)), np.empty((size, lanes))
    changes = np.empty((0 if small_b else CLOCK_TICKS * size, lanes), np.float32)
    sums = _block_sums(shocks, lengths)
    for j, length in enumerate(lengths):
        spans, steps, squares = sums[j]
        numerator = 0.5 * (spans - steps)
        variance = _centred_residuals(shocks, numerator / squares, u)
        if small_b:
            plain, weighted = _block_variances(u, length)
            scale = small_b_scale(size, length) * length
            for i in range(lanes):
                out[j, 0, i] = numerator[i] / np.sqrt(scale * squares[i] * plain[i])
                out[j, 1, i] = numerator[i] / np.sqrt(scale * squares[i] * weighted[i])
            continue
        for i in range(lanes):
            out[j, 0, i] = numerator[i] / np.sqrt(variance[i] * length * squares[i])
        if robust:
            _change_clock(shocks, u, variance, changes)
            spans, steps, squares = _block_sums(changes, CLOCK_TICKS * lengths[j : j + 1])[0]
            for i in range(lanes):
                out[j, 1, i] = 0.5 * (spans[i] - steps[i]) / np.sqrt(variance[i] * length * squares[i])
    return out


class PooledLanes(PooledSampler):
    """`PooledSampler` for the vector generator."""

    @property
    def batch(self) -> int:
        return LANES * (4 if self.n <= 60 else 2 if self.n <= 200 else 1)

    def draw(self, rng: np.random.Generator) -> Floats:
        return self.statistics(vector_normals(rng, self.n * self.batch).reshape(self.n, self.batch))

    def statistics(self, shocks: Singles) -> Floats:
        """Each cell's statistic on the walks that have these shocks."""
        wanted, robust = np.array(self.blocks).T
        lengths, index = np.unique(wanted, return_inverse=True)
        return _finite(shocks, lengths, self.small_b, bool(robust.any()))[index, robust]


class FixedBLimitLanes(FixedBLimit):
    """`FixedBLimit` for the vector generator."""

    @property
    def batch(self) -> int:
        return LANES

    def draw(self, rng: np.random.Generator) -> Floats:
        return self.statistics(lane_normals(rng, self.steps))

    def statistics(self, shocks: Singles) -> Floats:
        """Each cell's statistic on the walks that have these shocks."""
        lengths, index = np.unique(self.lengths, return_inverse=True)
        (spans, _, squares), length = _block_sums(shocks, lengths).swapaxes(0, 1), lengths[:, None]
        numerator = 0.5 * (spans - length * (self.steps - length))
        return np.asarray(numerator / np.sqrt(length * (squares + 0.5 * spans)))[index]
