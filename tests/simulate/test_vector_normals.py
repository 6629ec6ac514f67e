"""The vector generator: its streams, its transform, and the distribution that results."""

import hashlib

import numpy as np
import pytest
from scipy import stats

from simulate.paths import generator
from simulate.vector_normals import LANES, box_muller, lane_normals, next_words, streams, vector_normals

LIMIT = 4.5
"""In standard errors. A sound generator fails one comparison in 150,000."""


@pytest.fixture(scope="module")
def many():
    return lane_normals(generator(1), 2**17).astype(float)


def transformed(radii, angles):
    first, second = np.empty((2, len(radii)), np.float32)
    box_muller(np.array(radii, np.int32), np.array(angles, np.int32), first, second)
    return first, second


def test_each_stream_is_numpys_sfc64():
    state, words = streams(generator(2)), np.empty((500, LANES), np.uint64)
    start = state.copy()
    next_words(state, words[:123])
    next_words(state, words[123:])
    for lane in range(LANES):
        own = np.random.SFC64()
        own.state = {**own.state, "state": {"state": start[:, lane].copy()}}
        assert np.array_equal(words[:, lane], own.random_raw(500))


def test_the_series_give_the_literal_transform_out_to_the_largest_radius():
    rng = generator(3)
    radii = np.concatenate([np.arange(1000), np.geomspace(1000, 2**31 - 2**21, 200_000).astype(int)])
    angles = np.concatenate([[-(2**31), 0, 2**31 - 1], rng.integers(-(2**31), 2**31, radii.size - 3)])
    radius, angle = np.sqrt(-2 * np.log((radii + 0.5) / 2**31)), angles * np.pi / 2**31
    first, second = transformed(radii, angles)
    assert np.abs(first - radius * np.cos(angle)).max() < 5e-6
    assert np.abs(second - radius * np.sin(angle)).max() < 5e-6
    assert first[1] > 6.49
    assert first[0] < -6.66


def test_a_uniform_that_rounds_to_one_gives_zero():
    assert not np.any(transformed([2**31 - 1, -1], [5, 5]))


def test_moments(many):
    for power, moment in enumerate([0, 1, 0, 3, 0, 15, 0, 105], 1):
        error = np.sqrt((stats.norm.moment(2 * power) - moment**2) / many.size)
        assert abs(np.mean(many**power) - moment) < LIMIT * error


def test_the_whole_distribution(many):
    counts = np.histogram(stats.norm.cdf(many), 1000, (0, 1))[0]
    assert stats.chisquare(counts).pvalue > 1e-4


def test_both_tails_far_past_the_served_quantiles():
    """Tables end at 3.7 standard deviations."""
    rng, size, rounds = generator(4), 2**20, 256
    far = np.concatenate([x[np.abs(x) > 3.5] for x in (vector_normals(rng, size) for _ in range(rounds))])
    for edge in (3.5, 4, 4.5, 5):
        expected = size * rounds * stats.norm.sf(edge)
        for count in ((far > edge).sum(), (far < -edge).sum()):
            assert abs(count - expected) < LIMIT * np.sqrt(expected)


@pytest.mark.parametrize("power", [1, 2])
@pytest.mark.parametrize("lag", [0, 1, 4, 8, 16])
def test_lanes_are_independent_of_each_other_and_of_their_past(many, lag, power):
    """The two normals of a pair lie 8 rows apart, and share a radius."""
    x = stats.zscore(many**power)
    scores = x[lag:].T @ x[: len(x) - lag] / np.sqrt(len(x) - lag)
    scores = scores.ravel() if lag else scores[np.triu_indices(LANES, 1)]
    assert np.abs(scores).max() < stats.norm.isf(1e-4 / scores.size)
    assert stats.kstest(scores, "norm").pvalue > 1e-4


def test_neighbouring_batches_are_independent_from_their_first_draw():
    firsts = np.array([vector_normals(generator(5, index), 128) for index in range(4000)], float)
    assert stats.kstest(firsts.ravel(), "norm").pvalue > 1e-4
    assert abs(np.mean(firsts[1:] * firsts[:-1])) < LIMIT / np.sqrt(firsts[1:].size)


def test_long_sums_have_no_drift_and_the_right_variance(many):
    sums = many.reshape(-1, 1024, LANES).sum(axis=1) / 32
    assert stats.kstest(sums.ravel(), "norm").pvalue > 1e-4


def test_a_seed_gives_the_same_bits_on_every_processor():
    """The shipped tables were drawn from these."""
    drawn = vector_normals(generator(6), 10_001)
    assert hashlib.sha256(drawn.astype("<f4").tobytes()).hexdigest()[:16] == "82bfa16fda7034f8"
