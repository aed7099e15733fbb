"""A cell reads as text, and keeps the value and the format behind it."""

import pickle

import pytest

from reliabstudy.report.notation import Format, Units, bounded, number, percent
from reliabstudy.stats.estimate import Estimate

UNITS = Units("years", "USD")
COST = Estimate(1234.5, 1000.4, 2000.6)


@pytest.mark.parametrize(
    ("cell", "text", "value", "form"),
    [
        (number(20.43219), "20.43", 20.43219, Format("number", 4)),
        (percent(0.12345), "12.3%", 0.12345, Format("percent", 3)),
        (UNITS.time(11.6123), "11.6 years", 11.6123, Format("time", 3, "years")),
        (UNITS.money(244321.0), "$244,000", 244321.0, Format("money", 3, "USD")),
        (bounded(COST, UNITS.money), "$1,230 ($1,000 to $2,000)", COST, Format("money", 3, "USD")),
    ],
)
def test_a_cell_keeps_every_digit_and_its_format_even_between_processes(cell, text, value, form):
    for each in (cell, pickle.loads(pickle.dumps(cell))):
        assert (each, each.value, each.form) == (text, value, form)
