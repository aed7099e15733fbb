"""The pooled model of a study's points, with what is odd about their readings set aside."""

from dataclasses import dataclass

import numpy as np

from reliabstudy.models.degradation.degradation.fields import DegradationSpec
from reliabstudy.models.degradation.degradation.points import Points
from reliabstudy.plugin import Context, Floats, invalid_field, rough
from reliabstudy.stats.arrays import Flags
from reliabstudy.stats.degradation.paths import Pooled, Survey
from reliabstudy.stats.degradation.screening import Screen, screen
from reliabstudy.stats.degradation.series import Series

_FEWEST_POINTS, _FEWEST_REPEATS = 3, 3
_CIRCUIT_QUICKENS = 3.5


@dataclass(frozen=True, eq=False)
class Oddities:
    """For each point. One that is `unconfirmed` has just one reading since it seemed to be new."""

    suspect: Flags
    renewed: Flags
    unconfirmed: Flags
    faster: Flags
    turned: Flags
    apart: Flags
    grew: Flags

    @property
    def worded(self) -> dict[str, Flags]:
        return {
            "its rate is speeding up": self.faster,
            "much faster than the rest": self.apart,
            "a suspect reading": self.suspect,
            "seems renewed": self.renewed,
            "renewed or misread": self.unconfirmed,
            "the last reading grew": self.grew & ~self.unconfirmed & ~self.suspect,
        }


def pool(points: Points, spec: DegradationSpec, context: Context) -> tuple[Pooled | None, Oddities]:
    whole = points.series
    found = screen(whole, points.limit, spec.noise, spec.path == "linear")
    series, restart = _latest_pieces(whole, found)
    odd = Oddities(
        suspect=whole.any(found.spike) | (found.crooked & ~found.faster),
        renewed=np.isfinite(restart),
        unconfirmed=found.restart[whole.last],
        faster=found.faster,
        turned=found.turned,
        apart=found.apart,
        grew=found.grew,
    )
    _caution(points, odd, found, context)
    trusted = ~found.crooked & ~found.stranger
    if np.sum(trusted & (series.counts > 1)) < _FEWEST_POINTS:
        context.caution(
            "not_pooled",
            f"Pooling needs {_FEWEST_POINTS} points with a rate. The dates rest on each point's "
            "own rates alone, with no allowance for gauge noise.",
            leading=True,
        )
        return None, odd
    noise = spec.noise or _assumed_noise(series, trusted, spec, context)
    origin = np.where(odd.renewed, restart, _origins(points, spec, context))
    alone = found.alone & (series.counts > 1)
    exponent = 1.0 if spec.path == "linear" else spec.exponent
    survey = Survey(series, origin, trusted, alone, noise, found.turned & (series.counts > 1))
    return survey.pool(exponent, context.rng()), odd


def _latest_pieces(whole: Series, found: Screen) -> tuple[Series, Floats]:
    """The readings to go by, and the time of any renewal that two of them bear out.

    A lone better reading may be of the wrong spot, so the earlier ones stand until it is confirmed.
    """
    confirmed, doubted = found.restart.copy(), np.zeros_like(found.restart)
    confirmed[whole.last], doubted[whole.last] = False, found.restart[whole.last]
    restart = np.full(len(whole.last), -np.inf)
    np.maximum.at(restart, whole.owner[confirmed], whole.time[confirmed])
    kept = ~found.spike & ~doubted & (whole.time >= restart[whole.owner])
    # The renewal came at some time between two readings.
    before = np.full(len(restart), -np.inf)
    earlier = whole.time < restart[whole.owner]
    np.maximum.at(before, whole.owner[earlier], whole.time[earlier])
    return whole.where(kept), (restart + before) / 2


def _origins(points: Points, spec: DegradationSpec, context: Context) -> Floats:
    """A straight path may count from any time. Times that are no dates count from new."""
    dated, first = context.get(spec.data).clock.days, float(points.series.time.min())
    if spec.path == "power" and dated and np.isnan(points.new).any():
        raise invalid_field(
            "path", "a power law counts from new. Give `installed` for every point."
        )
    return np.where(np.isnan(points.new), first if dated else min(first, 0), points.new)


def _assumed_noise(
    series: Series, trusted: Flags, spec: DegradationSpec, context: Context
) -> float | None:
    """Two readings of a point cannot tell noise from a true difference in rate."""
    if np.sum(np.maximum(series.counts[trusted] - 2, 0)) >= _FEWEST_REPEATS:
        return None
    if spec.path == "power" and spec.exponent is None:
        raise invalid_field(
            "path", "it takes three surveys to estimate the power. Give `exponent`."
        )
    rates, spans = series.long_term, series.time[series.last] - series.time[series.first]
    used = trusted & (series.counts > 1)
    scatter = float(np.std((rates - np.median(rates[used]))[used] * spans[used], ddof=1))
    noise = max(scatter / 2, 1e-6 * float(np.abs(series.loss).max()), 1e-12)
    context.caution(
        "noise_assumed",
        "Two readings of a point cannot tell gauge noise from true differences in rate. Half the "
        f"scatter is taken as noise, which is {rough(noise)} for a reading. Give `noise` from the "
        "gauge's repeatability.",
        leading=True,
    )
    return noise


def _caution(points: Points, odd: Oddities, found: Screen, context: Context) -> None:
    """In order of urgency."""
    said = (
        ("past_limit", points.past, "The last reading of {} is at or past the limit."),
        (
            "accelerating",
            odd.faster,
            "The rate of {} is speeding up, so the latest rate sets the dates. The pooled life and "
            "the group's chance may be too hopeful.",
        ),
        (
            "fast_points",
            odd.apart,
            "The loss at {} is far faster than elsewhere, and is not drawn towards the rest.",
        ),
        (
            "suspect_readings",
            odd.suspect,
            "The readings of {} disagree with each other. Check the survey sheets.",
        ),
        (
            "seems_renewed",
            odd.renewed | odd.unconfirmed,
            "The readings of {} jump back, as after a renewal, which makes their plain rates too "
            "low. If they were renewed, give the dates under `renewed`.",
        ),
    )
    for code, flags, message in said:
        if flags.any():
            context.caution(code, message.format(points.named(flags)), leading=True)
    if found.quickening > _CIRCUIT_QUICKENS:
        context.caution(
            "accelerating_overall",
            "The points as a whole are losing faster than they did, or the last survey "
            "read worse throughout. The pooled model takes the rates as steady, and may be late. "
            "Look for a change in the process, or try `path: power`.",
            leading=True,
        )
    if (grew := odd.worded["the last reading grew"]).any():
        context.caution(
            "readings_grew",
            f"The last reading of {points.named(grew)} is better than the one before, as gauge "
            "noise can make it.",
        )
