"""Units of time. A year is 365.25 days and a month is a twelfth of that."""

DAYS_A_YEAR = 365.25
_DAYS = {
    name: days
    for days, names in (
        (1 / 86_400, "second sec s"),
        (1 / 1_440, "minute min"),
        (1 / 24, "hour hr h"),
        (1_000 / 24, "kilohour"),
        (1.0, "day d"),
        (7.0, "week wk"),
        (DAYS_A_YEAR / 12, "month"),
        (DAYS_A_YEAR, "year yr y"),
    )
    for name in names.split()
}


def _stem(unit: str) -> str:
    name = unit.strip().casefold()
    return name.removesuffix("s") if len(name) > 2 else name


def days_in(unit: str) -> float | None:
    """The length of a unit in days, or None for a label such as cycles."""
    return _DAYS.get(_stem(unit))


def conversion(source: str, target: str) -> float | None:
    """The factor that turns `source` units into `target` units, or None if there is none."""
    if _stem(source) == _stem(target):
        return 1.0
    source_days, target_days = days_in(source), days_in(target)
    return source_days / target_days if source_days and target_days else None
