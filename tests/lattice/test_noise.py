"""Statistical limits are five standard errors or more, so that nearly any sample passes."""

import numpy as np
import pytest
from scipy import stats

from simcore.lattice.field import Field, fill
from simcore.lattice.geometry import Lattice
from simcore.lattice.kernel import Program
from simcore.lattice.noise import Noise
from simcore.measurements.ensemble.chain import Chain
from simcore.point.ensemble import Ensemble


def philox(counter, key):
    c0, c1, c2, c3 = np.broadcast_arrays(*(np.asarray(word, np.uint64) for word in counter))
    (k0, k1), low = key, 2**32 - 1
    for _ in range(10):
        p0, p1 = c0 * 0xD2511F53, c2 * 0xCD9E8D57
        c0, c1, c2, c3 = p1 >> 32 ^ c1 ^ k0, p1 & low, p0 >> 32 ^ c3 ^ k1, p0 & low
        k0, k1 = (k0 + 0x9E3779B9) & low, (k1 + 0xBB67AE85) & low
    return np.stack([c0, c1, c2, c3], axis=-1)


def expected(N, key, draw):
    """Nine numbers a site."""
    counter = np.arange(N**3)[:, None], np.arange(3), draw % 2**32, draw >> 32
    words = philox(counter, (key % 2**32, key >> 32)) / 2**32
    pairs = np.sqrt(-2 * np.log(words[..., ::2] + 2**-33)) * np.exp(2j * np.pi * words[..., 1::2])
    return pairs.view(float).reshape(N, N, N, 4, 3)[..., :3, :]


def drawn(N, draws, seed):
    field = Field(Lattice(N), 3, 3)
    sweep = fill(field, Noise(field.lattice, 3, 3).seed(np.random.default_rng(seed)), 1.0)
    for _ in range(draws):
        sweep.run()
        yield field.get().reshape(N, N, N, 9).astype(float)


@pytest.mark.parametrize(
    "row",  # counter, key and result, from the known-answer vectors of Random123
    [
        "0 0 0 0  0 0  6627e8d5 e169c58d bc57ac4c 9b00dbd8",
        "ffffffff " * 6 + "408f276d 41c83b0e a20bc7c6 6d5451fd",
        "243f6a88 85a308d3 13198a2e 03707344 a4093822 299f31d0 d16cfe09 94fdcceb 5001e420 24126ea1",
    ],
)
def test_the_transcription_is_philox(row):
    words = [int(word, 16) for word in row.split()]
    assert philox(words[:4], words[4:6]).tolist() == words[6:]


@pytest.mark.parametrize(
    ("N", "precision", "vector_bytes", "threads"),
    [
        (16, "float32", 32, 2),
        (8, "float32", 64, 1),
        (6, "float64", 32, 1),
        (5, "float64", 32, 1),
    ],
)
def test_every_layout_repeat_and_sweep_gives_the_transcribed_numbers(
    N, precision, vector_bytes, threads
):
    lattice = Lattice(N, precision, threads, vector_bytes)
    a, b, noise = Field(lattice, 3, 3), Field(lattice, 3, 3), Noise(lattice, 3, 3)
    key = int(noise.seed(np.random.default_rng(0)).packed[0])
    noise.packed[1] = first = 5 * 2**32 - 3  # the count carries into its high word
    program = Program([fill(a, noise, 1.0), fill(b, noise, 2.0)])
    program.run(2)
    program.run(3)
    for values, draw in ((a.get(), first + 8), (b.get() / 2, first + 9)):
        error = np.abs(values - expected(N, key, draw))
        # Rounding u near 1 moves a small radius by more than it moves the others.
        assert np.quantile(error, 0.99) < 10 * np.finfo(precision).eps
        assert error.max() < np.finfo(precision).eps ** 0.5


def test_the_distribution_is_gaussian_far_into_the_tails():
    edges = np.r_[-7, np.linspace(-4.5, 4.5, 37), 7]
    counts = sum(np.histogram(values, edges)[0] for values in drawn(32, 64, seed=1))
    assert counts.sum() == 64 * 9 * 32**3
    mean = counts.sum() * np.diff(stats.norm.cdf(edges))
    assert np.abs((counts - mean) / np.sqrt(mean)).max() < 5.5
    assert stats.chi2.sf(((counts - mean) ** 2 / mean).sum(), counts.size - 1) > 1e-6


@pytest.mark.parametrize("power", [1, 2])
def test_lanes_sites_components_sweeps_and_chains_are_independent(power):
    """The correlation at every displacement in sweep, space and component, lanes' included."""
    chains = [Chain(Ensemble(4, 8), index).stream(1) for index in (0, 1)]
    one, other = (np.array(list(drawn(16, 8, rng))) ** power for rng in chains)
    one, other = (np.fft.fftn(stats.zscore(values, axis=None)) for values in (one, other))
    own, mutual = (np.fft.ifftn(one * b.conj()).real.ravel() / one.size**0.5 for b in (one, other))
    assert np.abs(mutual).max() < 7
    assert np.abs(own[1:]).max() < 8  # where a displacement is its own inverse, the spread is √2
    assert (own[1:].std(), mutual.std()) == pytest.approx((1, 1), abs=0.02)


def test_draw_scales_the_numbers_and_noise_needs_a_seed():
    field = Field(Lattice(8), 3, 3)
    field.draw(np.random.default_rng(2), 3.0)
    np.testing.assert_allclose(field.get().ravel(), 3 * next(drawn(8, 1, 2)).ravel(), rtol=1e-6)
    with pytest.raises(ValueError, match="seeded"):
        fill(field, Noise(field.lattice, 3, 3), 1.0).run()
