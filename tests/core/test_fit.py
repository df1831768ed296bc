import json
import math
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from cachelaws.core.fit_moments import ZipfSample, rank_nodes
from cachelaws.popularity import ThinSampleWarning, fit_zipf, zipf


def samples(exponent, n_items, n_requests, repeats):
    return np.random.default_rng(1).multinomial(n_requests, zipf(n_items, exponent), repeats)


def most_likely(counts):
    ranked = np.sort(counts)[::-1] / np.sum(counts)

    def loss(exponent):
        return -ranked @ np.log(zipf(ranked.size, exponent))

    return optimize.minimize_scalar(loss, bounds=(0, 5), options={"xatol": 1e-9}).x


@pytest.mark.parametrize("exponent", [0, 0.3, 0.8, 1, 1.5, 3])
@pytest.mark.parametrize("total", [1, 1234.5, 5e9 + 0.5, 1e30])
def test_expected_counts_give_their_exponent_in_any_order(exponent, total):
    counts = np.random.default_rng(0).permutation(total * zipf(7001, exponent))
    before = counts.copy()
    for fit in (fit_zipf(counts), fit_zipf(counts, 7001)):
        assert fit.exponent == pytest.approx(exponent, abs=1e-7)
        assert fit.interval[0] <= fit.exponent <= fit.interval[1]
        assert fit.misfit < 1e-7
        assert not fit.thin
    assert (counts == before).all()


@pytest.mark.parametrize("exponent", [0.5, 1, 1.5])
def test_rounded_expected_counts_are_not_mistaken_for_a_sample(exponent):
    counts = np.round(10_000 * zipf(1000, exponent) * (1 if exponent < 1.5 else 10))
    assert fit_zipf(counts, 1000).exponent == pytest.approx(exponent, abs=0.002)


def test_without_the_catalogue_the_fit_maximises_the_likelihood():
    counts = [9000, 400, 8000, 350, 100, 2000]
    fit = fit_zipf(counts)
    assert fit.exponent == pytest.approx(most_likely(counts), abs=1e-6)
    shares = np.sort(counts)[::-1] / sum(counts)
    assert fit.misfit == pytest.approx(np.abs(shares - zipf(6, fit.exponent)).sum() / 2)


def test_the_interval_for_two_items_is_wilsons():
    ends = stats.binomtest(700, 1000).proportion_ci(0.95, "wilson")
    expected = [math.log2(share / (1 - share)) for share in ends]
    assert fit_zipf([300, 700], 2).interval == pytest.approx(expected, abs=2e-3)
    assert fit_zipf([300 - 1e-7, 700]).interval == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("n_items", [None, 100])
def test_flat_counts(n_items):
    fit = fit_zipf([400] * 100, n_items)
    assert (fit.exponent, fit.interval[0]) == (0, 0)
    assert 0.005 < fit.interval[1] < 0.05
    assert fit.misfit < 1e-12


def test_one_item_says_nothing_and_one_winner_says_steep():
    alone = fit_zipf([5])
    assert (alone.exponent, alone.interval, alone.misfit, alone.thin) == (0, (0, 100), 0, False)
    winner = fit_zipf([0, 500, 0])
    assert (winner.exponent, winner.interval[1]) == (100, 100)
    assert 0.005 < zipf(3, winner.interval[0])[0] ** 500 < 0.05


def test_zeros_count_as_items_that_were_never_seen():
    counts = samples(0.8, 10_000, 2000, 1)[0]
    told = fit_zipf(counts[counts > 0], 10_000)
    assert told == fit_zipf(counts, 10_000)
    with pytest.warns(ThinSampleWarning):
        assert fit_zipf(counts).exponent == told.exponent


def test_a_thin_sample_is_biased_and_warned_of_without_the_catalogue():
    counts = samples(0.8, 10_000, 2000, 1)[0]
    with pytest.warns(ThinSampleWarning, match="2,000 requests.*n_items") as caught:
        fit = fit_zipf(counts[counts > 0])
    assert caught[0].filename == __file__
    assert fit.thin
    assert fit.exponent < 0.65 < 0.8 < fit.interval[1] < 1.2


@pytest.mark.parametrize(
    ("counts", "thin"),
    [
        ([1] * 500, True),  # nothing but items seen once
        (samples(0.3, 500, 5000, 1)[0].clip(2), True),  # none of those, but much luck in the ranks
        (samples(0.8, 1000, 100_000, 1)[0], False),
    ],
)
def test_what_counts_as_thin(counts, thin):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert fit_zipf(counts).thin == thin
        assert not fit_zipf(counts, len(counts)).thin
    assert len(caught) == thin


@pytest.mark.parametrize("exponent", [0.5, 0.8, 1, 2])
@pytest.mark.parametrize("n_items", [100, 20_000])
def test_the_bias_is_small_at_2000_requests(exponent, n_items):
    errors = [fit_zipf(c, n_items).exponent - exponent for c in samples(exponent, n_items, 2000, 8)]
    assert abs(np.mean(errors)) < 0.03
    assert abs(np.mean(errors)) < 4 * stats.sem(errors)


def test_the_interval_covers_as_often_as_it_claims():
    cases = [(0.5, 5000, 2000), (0.8, 2000, 2000), (1, 300, 3000), (2, 50, 500)]
    covered = 0
    for exponent, n_items, n_requests in cases:
        for counts in samples(exponent, n_items, n_requests, 50):
            low, high = fit_zipf(counts, n_items).interval
            covered += low <= exponent <= high
    assert stats.binomtest(covered, 200, 0.95).pvalue > 0.001


@pytest.mark.parametrize(
    "case",
    [
        (0, 100, 1000),
        (0.05, 500, 10**6),
        (0.5, 3000, 1000),
        (0.5, 1000, 10**6),
        (1, 500, 5 * 10**9),
        (1.2, 2000, 2000),
        (4, 50, 300),
    ],
)
def test_the_moments_of_a_sorted_sample_agree_with_simulation(case):
    counts, law = samples(*case, 2000), ZipfSample(*case)
    logs = np.log(np.arange(1, case[1] + 1))
    for order, moments in [(counts, law.known_ranks()), (-np.sort(-counts), law.own_ranks())]:
        scores = (order @ logs - moments[0]) / math.sqrt(moments[1])
        assert abs(scores.mean()) < 0.12
        assert abs(scores.std() - 1) < 0.07
        assert abs(np.mean(np.abs(scores) < 1.96) - 0.95) < 0.02


def test_the_quadratures_agree_with_direct_sums():
    ranks, weights = rank_nodes([1, 7, 9], [10**5, 20, 8], 24)
    direct = [np.sum(np.arange(a, b + 1) ** -0.8) for a, b in [(1, 10**5), (7, 20), (9, 8)]]
    assert (weights * ranks**-0.8).sum(axis=1) == pytest.approx(direct, rel=1e-5)
    levels = np.array([1.0, 2, 5, 30, 400, 5000])
    direct = stats.poisson.sf(levels[:, None] - 1, 20_000 * zipf(5000, 1.1)).sum(axis=1)
    assert ZipfSample(1.1, 5000, 20_000).reaching(levels)[0] == pytest.approx(direct, 1e-3, 1e-9)


def test_misfit_is_the_distance_from_the_mean_sorted_sample():
    counts = np.random.default_rng(2).multinomial(5000, np.repeat([0.07, 0.3 / 990], [10, 990]))
    fit = fit_zipf(counts, 1000)
    typical = np.sort(samples(fit.exponent, 1000, 5000, 500)).mean(axis=0)
    assert fit.misfit == pytest.approx(np.abs(np.sort(counts) - typical).sum() / 10_000, abs=0.01)
    assert fit.misfit > 0.2 > 0.03 > fit_zipf(samples(0.6, 20_000, 2000, 1)[0], 20_000).misfit


def test_one_outlier_moves_the_exponent_of_the_wikipedia_list(real_traces):
    rows = json.loads((real_traces / "enwiki_topviews_2024.json").read_text(encoding="utf-8"))
    views = np.sort([row["views"] for row in rows])
    whole, rest = fit_zipf(views), fit_zipf(views[:-1])
    assert (round(whole.exponent, 2), round(rest.exponent, 2)) == (0.92, 0.43)
    assert fit_zipf(views, 500).exponent == pytest.approx(most_likely(views), abs=1e-5)
    assert whole.misfit > 10 * rest.misfit


@settings(max_examples=25)
@given(
    st.lists(st.integers(0, 9) | st.integers(0, 10**12), min_size=1, max_size=12).filter(any),
    st.sampled_from([0, 5, 10**8]),
)
def test_any_counts_give_an_ordered_finite_answer(counts, unseen):
    fit = fit_zipf(counts, len(counts) + unseen)
    assert 0 <= fit.interval[0] <= fit.exponent <= fit.interval[1] <= 100
    assert 0 <= fit.misfit <= 1


@pytest.mark.parametrize(
    ("arguments", "error", "name"),
    [
        (([],), ValueError, "counts"),
        (([0, 0],), ValueError, "counts"),
        (([[1, 2]],), ValueError, "counts"),
        (([3, -1],), ValueError, "counts"),
        (([3, math.nan],), ValueError, "counts"),
        (([1e200],), ValueError, "counts"),
        ((["a"],), TypeError, "counts"),
        (([3, 2, 1], 2), ValueError, "n_items"),
        (([3, 2, 1], 10**9 + 1), ValueError, "n_items"),
        (([3, 2, 1], "3"), TypeError, "n_items"),
    ],
)
def test_bad_arguments(arguments, error, name):
    with pytest.raises(error, match=name):
        fit_zipf(*arguments)
