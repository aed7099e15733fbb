"""Whether the log itself belies what a definition takes the first lives to be."""

import numpy as np
from scipy import special

from reliabstudy.data.logs.event_log import EventLog
from reliabstudy.data.logs.lives import Stretches
from reliabstudy.data.tables.column import NO_ROW
from reliabstudy.plugin import Context, LifeData
from reliabstudy.stats.lives.fitting.nonparametric import hazard_spent

_FEWEST_RENEWALS = 3
_LIVES_TOO_OLD = 3.0
_NOTABLE = 0.25
_BEYOND_CHANCE = 0.01
_MOST_COMPARED = 20_000
_MEND = "Use first_life: drop, or let the log begin earlier than `observed`."


def caution_on_first_lives(
    first_life: str, log: EventLog, cut: Stretches, context: Context
) -> None:
    lives, later = cut.is_life, cut.birth_row != NO_ROW
    renewals = len(np.unique(cut.birth_row[later])) - len(np.unique(cut.owner[later]))
    first = lives & ~later & ~(log.assets.installed >= log.assets.start)[cut.owner]
    if first_life == "drop" or renewals < _FEWEST_RENEWALS or not first.any():
        return
    between = float(np.sum((cut.age - cut.entry)[lives & later])) / renewals
    owners = np.unique(cut.owner[first])
    with np.errstate(invalid="ignore"):
        before = log.scale * log.run_between(
            owners, log.assets.installed[owners], log.assets.start[owners]
        )
    usual = float(np.median(np.nan_to_num(before)))
    seen = f"The log shows a renewal about every {context.units.time(between)}"
    if usual > between * (_LIVES_TOO_OLD if first_life == "since_installed" else _NOTABLE):
        taken = "never renewed in all that time" if first_life == "since_installed" else "new then"
        said = (
            f"{seen}, and the usual asset had served {context.units.time(usual)} when it opens. "
            f"Yet each counts as {taken}, which can hide or feign wear-out."
        )
    elif first_life == "new" and _first_lives_differ(cut):
        said = (
            "The first lives fail sooner than the others, by more than chance, so the "
            "assets were probably not new when the log opens."
        )
    else:
        return
    context.caution("first_life_in_doubt", f"{said} {_MEND}", leading=True)


def _first_lives_differ(cut: Stretches) -> bool:
    """Whether they have more than their share of the failures, as the log-rank test has it."""
    rows = np.flatnonzero(cut.is_life)
    rows = rows[cut.owner[rows] % (1 + len(rows) // _MOST_COMPARED) == 0]
    failed, first = cut.failed[rows], cut.birth_row[rows] == NO_ROW
    if not failed[first].any():
        return False
    due = hazard_spent(LifeData.from_times(cut.age[rows], failed, 1, cut.entry[rows]))
    seen, share = int(failed[first].sum()), min(due[first].sum() / due.sum(), 1)
    chance = special.bdtrc(seen - 1, int(failed.sum()), share)
    return bool(chance < _BEYOND_CHANCE and seen > (1 + _NOTABLE / 2) * due[first].sum())
