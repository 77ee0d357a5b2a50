"""Refusing, from its cost estimate, a request that would not finish within the limits."""

from bisect import bisect_left
from typing import NamedTuple

from anharmonic import InputError
from workers.catalogue.spec import Spec
from workers.settings import Settings, variable

# Nothing is affordable this far out, and the estimates' floats stay in range up to here.
_LARGEST_EXTENT = 100_000


class TooCostly(InputError):
    def __init__(self, parameter: str, advice: str, setting: str, largest: str | None) -> None:
        super().__init__(parameter, advice)
        self.setting = setting
        self.largest = largest


class _Limit(NamedTuple):
    setting: str
    estimate: str
    unit: str


_LIMITS = (
    _Limit("max_cost", "seconds", "seconds of work"),
    _Limit("job_timeout", "seconds", "seconds of work"),
    _Limit("job_memory_mb", "memory_mb", "MB of memory"),
    _Limit("max_table_mb", "table_mb", "MB of result"),
)


def _exceeded(spec: Spec, settings: Settings) -> list[_Limit]:
    cost = spec.cost()
    return [lim for lim in _LIMITS if getattr(cost, lim.estimate) > getattr(settings, lim.setting)]


def admit(spec: Spec, settings: Settings) -> None:
    """Raise TooCostly, with the largest extent that fits and the setting that stands in the way."""
    if spec.extent <= _LARGEST_EXTENT and not _exceeded(spec, settings):
        return
    first_refused = bisect_left(
        range(min(spec.extent, _LARGEST_EXTENT)),
        True,
        key=lambda extent: bool(_exceeded(spec.with_extent(extent), settings)),
    )
    limit = (_exceeded(spec.with_extent(first_refused), settings) or _LIMITS)[0]
    name, setting = spec.extent_parameter, variable(limit.setting)
    largest = spec.with_extent(first_refused - 1).parameters[name] if first_refused else None
    raise TooCostly(
        name,
        "this request is too costly. "
        + (f"The largest {name} allowed here is {largest}. " if largest else f"No {name} fits. ")
        + f"The limit is an estimated {getattr(settings, limit.setting):g} {limit.unit}, "
        f"and the server's {setting} raises it.",
        setting,
        largest,
    )
