"""Dates, times and durations as points on a line. Both are only partly ordered."""

import re
from fractions import Fraction
from itertools import count
from typing import NamedTuple

_YEAR, _MONTH, _DAY = r"(?P<year>-?(?:[1-9][0-9]{4,}|[0-9]{4}))", r"(?P<month>0[1-9]|1[0-2])", r"(?P<day>[0-3][0-9])"
_TIME = r"(?P<hour>[01][0-9]|2[0-4]):(?P<minute>[0-5][0-9]):(?P<second>[0-5][0-9](?:\.[0-9]+)?)"
_ZONE = r"(?P<zone>Z|[-+](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00))?"
LAYOUTS = {
    "dateTime": f"{_YEAR}-{_MONTH}-{_DAY}T{_TIME}",
    "date": f"{_YEAR}-{_MONTH}-{_DAY}",
    "time": _TIME,
    "gYearMonth": f"{_YEAR}-{_MONTH}",
    "gYear": _YEAR,
    "gMonthDay": f"--{_MONTH}-{_DAY}",
    "gMonth": f"--{_MONTH}",
    "gDay": f"---{_DAY}",
}
_DURATION = (
    r"(-?)P(?=.)(?:([0-9]+)Y)?(?:([0-9]+)M)?(?:([0-9]+)D)?"
    r"(?:T(?=.)(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9]+(?:\.[0-9]+)?)S)?)?"
)
_DAY_SECONDS, _YEAR_SECONDS, _WIDEST_ZONE = 86_400, 31_556_952, 14 * 3_600
# One duration is shorter than another if it ends sooner from each of these months (XSD part 2, on `duration`).
_STARTS = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)]


def _days_before(year: int, month: int) -> int:
    """Months past 12 run into later years."""
    year, month = divmod(12 * year + month - 3, 12)  # a year that starts in March has its leap day last
    return 365 * year + year // 4 - year // 100 + year // 400 + (153 * month + 2) // 5


class Moment(NamedTuple):
    """A value of xs:dateTime, or of another type of date or time."""

    seconds: Fraction  # in UTC, if there is a zone
    has_zone: bool

    def is_before(self, other: "Moment") -> bool:
        return self.seconds + (_WIDEST_ZONE if self.has_zone != other.has_zone else 0) < other.seconds


class Duration(NamedTuple):
    """A value of xs:duration. Months and seconds are kept apart, since a month has no fixed length."""

    months: int
    seconds: Fraction

    def is_before(self, other: "Duration") -> bool:
        return all(self._end(*start) < other._end(*start) for start in _STARTS)

    def _end(self, year: int, month: int) -> Fraction:
        return _DAY_SECONDS * _days_before(year, month + self.months) + self.seconds


def as_patterns(kind: str) -> list[str]:
    """In XML Schema's own syntax. A text has to match them all."""
    patterns = [_plainly(LAYOUTS[kind] + _ZONE)]
    fourth = "(0[48]|[2468][048]|[13579][26])"
    days = "((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)"
    if kind in ("date", "dateTime"):
        patterns.append(f"-?([0-9]+-{days}|[0-9]*({fourth}|({fourth}|00)00)-02-29).*")
    if kind in ("gMonthDay", "gDay"):
        patterns.append(f"--({days}|02-29|-(0[1-9]|[12][0-9]|3[01])).*")
    if kind in ("time", "dateTime"):
        patterns.append(r"(.*T)?(([01][0-9]|2[0-3]):..:.*|24:00:00(\.0+)?([Z+\-].*)?)")
    return patterns


def zone_pattern(kind: str, has_zone: bool) -> str:
    return _plainly(LAYOUTS[kind] + _ZONE.removesuffix("?") * has_zone)


def year_beyond(end: Moment, is_upper: bool) -> int:
    """The nearest year that lies wholly within a bound, whatever the zones of the two."""
    margin, year = 3 * _DAY_SECONDS, int(end.seconds // _YEAR_SECONDS)
    if is_upper:
        return next(one for one in count(year + 2, -1) if _DAY_SECONDS * _days_before(one, 13) + margin < end.seconds)
    return next(one for one in count(year - 2) if _DAY_SECONDS * _days_before(one, 1) - margin > end.seconds)


def _plainly(pattern: str) -> str:
    return re.sub(r"\?P<\w+>|\?:", "", pattern)


def moment(kind: str, text: str) -> Moment | None:
    """The value of a text of one of the date and time types, or None if it is not valid."""
    if not (match := re.fullmatch(LAYOUTS[kind] + _ZONE, text)):
        return None
    parts = {"year": "1972", "month": "01", "day": "01", "hour": "0", "minute": "0", "second": "0"} | match.groupdict()
    year, month, day, hour, minute = (int(parts[name]) for name in ("year", "month", "day", "hour", "minute"))
    seconds = 3_600 * hour + 60 * minute + (Fraction(parts["second"]) if "." in text else int(parts["second"]))
    if not 1 <= day <= _days_before(year, month + 1) - _days_before(year, month) or seconds > _DAY_SECONDS:
        return None
    if kind == "time":
        seconds %= _DAY_SECONDS
    if (zone := parts["zone"]) not in (None, "Z"):
        seconds -= int(zone[0] + "1") * (3_600 * int(zone[1:3]) + 60 * int(zone[4:]))
    return Moment(Fraction(seconds + _DAY_SECONDS * (_days_before(year, month) + day)), zone is not None)


def duration(text: str) -> Duration | None:
    """The value of a text such as `P1Y2M`, or None if it is not valid."""
    if not (match := re.fullmatch(_DURATION, text)):
        return None
    sign = -1 if match[1] else 1
    years, months, days, hours, minutes = (int(part or 0) for part in match.groups()[1:6])
    seconds = 60 * (60 * (24 * days + hours) + minutes) + Fraction(match[7] or 0)
    return Duration(sign * (12 * years + months), sign * seconds)
