"""When simulated logs are said to hold more than one population."""

import numpy as np
import pytest

from reliabstudy.plugin import LifeData
from reliabstudy.stats.lives.splits import find_split
from reliabstudy.stats.observations.groups import Categories


def split_of(rng, scales, columns, shape=2.0, window=4.0):
    """Assets that are renewed at each failure, all watched for one window."""
    lives = scales[:, None] * rng.weibull(shape, (len(scales), 120))
    starts = lives.cumsum(axis=1) - lives
    owner, _ = seen = np.nonzero(starts < window)
    left = (window - starts)[seen]
    data = LifeData.from_times(np.minimum(lives[seen], left), lives[seen] <= left)
    assets = Categories.of([f"P{index}" for index in range(len(scales))]).take(owner)
    named = {
        name: Categories.of(list(map(str, each))).take(owner) for name, each in columns.items()
    }
    return find_split(data, assets, named, 0.01)


def idle_columns(rng, size):
    sorts = {
        f"c{levels}": rng.choice(list("abcdefghijkl"[:levels]), size) for levels in range(2, 12)
    }
    return sorts | {"power": rng.uniform(1, 90, size)}


@pytest.mark.parametrize(("shape", "size"), [(0.6, 40), (1, 15), (1, 150), (3, 40)])
def test_identical_assets_seldom_seem_split(shape, size):
    rng = np.random.default_rng(1)
    alarms = [split_of(rng, np.ones(size), idle_columns(rng, size), shape) for _ in range(200)]
    assert sum(map(bool, alarms)) <= 5  # 1% of 200 passes this 98 times in 100


def test_a_vendor_whose_units_last_half_as_long_is_named_among_idle_columns():
    rng, vendor = np.random.default_rng(2), np.tile(["Acme", "Best"], 50)
    columns = idle_columns(rng, 100) | {"vendor": vendor}
    split = split_of(rng, np.where(vendor == "Acme", 0.5, 1), columns, shape=1)
    assert (split.column, split.worst) == ("vendor", ["Acme"])
    assert split.ratio == pytest.approx(2, rel=0.2)


def test_a_column_of_numbers_is_read_in_thirds():
    rng, heat = np.random.default_rng(3), np.linspace(20, 90, 80)
    split = split_of(rng, np.exp((50 - heat) / 60), {"heat": heat})
    assert (split.column, split.numeric, split.worst) == ("heat", True, ["its highest third"])


def test_bad_actors_are_not_blamed_on_the_site_that_holds_them():
    scales = np.r_[0.08, 0.08, np.ones(38)]
    split = split_of(np.random.default_rng(4), scales, {"site": np.arange(40) // 10}, shape=1)
    assert (split.column, sorted(split.worst)) == (None, ["P0", "P1"])


def test_a_trifling_difference_is_no_split_however_certain():
    site = np.arange(10_000) % 2
    assert split_of(np.random.default_rng(5), 1 + 0.1 * site, {"site": site}, shape=1) is None


def test_one_asset_that_has_most_of_the_failures_is_a_bad_actor():
    split = split_of(np.random.default_rng(6), np.array([0.05, 0.3, 0.3]), {}, shape=1)
    assert (split.column, split.worst) == (None, ["P0"])


def test_many_levels_of_a_few_lives_each_seldom_seem_split():
    rng, alarms = np.random.default_rng(7), 0
    assets = Categories.of([f"P{index}" for index in range(600)])
    for _ in range(300):
        data = LifeData.from_times(rng.weibull(2, 600), rng.random(600) < 0.8)
        batch = Categories(rng.integers(250, size=600), [f"B{index}" for index in range(250)])
        alarms += bool(find_split(data, assets, {"batch": batch}, 0.01))
    assert alarms <= 7  # 1% of 300 passes this 99 times in 100
