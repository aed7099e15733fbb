"""The caution that one fit covers assets which plainly differ."""

from reliabstudy.models.significance import p_is
from reliabstudy.plugin import Context, LifeData, counted, listed, number
from reliabstudy.stats.lives.splits import Split, find_split

_FEWEST_FAILURES = 10
_LEVEL, _LEVEL_IN_A_GROUP = 0.01, 0.001
_NAMED = 3
_NOT_OF_THE_REGISTER = ("asset", "mode", "began_with")


def caution_split(data: LifeData, context: Context) -> None:
    """For the lives of a log. Groups come by the hundred, so each has a stricter level."""
    if data.after_failure is None or data.failures < _FEWEST_FAILURES or data.bracketed.any():
        return
    if (assets := data.attributes.find("asset")) is None:
        return
    every = data.attributes.columns
    columns = {name: every[name] for name in every if name not in _NOT_OF_THE_REGISTER}
    level = _LEVEL_IN_A_GROUP if context.groups else _LEVEL
    if split := find_split(data, assets, columns, level):
        context.caution("population_splits", _message(split))


def _message(split: Split) -> str:
    often = f"{number(split.ratio, 2)} times as often as the rest, age for age"
    chance = p_is(split.p_value)
    if split.column is None:
        names = listed(split.worst, most=_NAMED + 1)
        return (
            f"One fit hides {counted(len(split.worst), 'asset')} ({names}) failing {often} "
            f"({chance}, allowing for all the assets and columns tried). Use bad_actors, and fit "
            "the rest apart."
        )
    step = f"regression on {split.column}"
    if not split.numeric:
        step = f"'by: {split.column}' with 'pooling: partial', or regression if several columns act"
    return (
        f"The column {split.column} splits these assets: those of {split.worst[0]} fail {often} "
        f"({chance}, allowing for all the columns tried). One fit to them all can hide wear-out. "
        f"Use {step}."
    )
