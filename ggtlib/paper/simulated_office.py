"""A stand-in for the occupancy data, for when it cannot be had. It is no evidence.

The numbers below only give the readings about the size and the daily rhythm of the real ones.
"""

import numpy as np

from .._arrays import Array
from .occupancy import ROWS, Occupancy

MINUTES_PER_DAY = 24 * 60
FIRST_DAY = np.datetime64("2015-02-02", "s")  # a Monday, on whose afternoon the real readings begin too
FIRST_MINUTE = 14 * 60


def simulated_office(seed: int = 0) -> Occupancy:
    """A minute-by-minute office whose light, heat and air follow its working hours."""
    rng = np.random.default_rng(seed)
    minute = FIRST_MINUTE + np.arange(ROWS)
    day = minute // MINUTES_PER_DAY
    hour = minute % MINUTES_PER_DAY / 60
    present = _presence(rng, day, hour)

    brightness = rng.uniform(20, 250, day[-1] + 1)  # of each day
    sun = np.maximum(0, np.sin(np.pi * (hour - 7) / 11)) * brightness[day]
    lamps = np.where(_lagged(present, minutes=5) > 0.2, 400, 0)
    light = sun + lamps + abs(rng.normal(0, 8, ROWS))
    temperature = 20.3 + 2 * _lagged(present, minutes=120) + _weather(rng, size=0.6)
    humidity = 27 + 3 * _lagged(present, minutes=200) + _weather(rng, size=4)
    co2 = 450 + 750 * _lagged(present, minutes=70) + abs(_weather(rng, size=120))
    humidity_ratio = 6.1e-5 * humidity * np.exp(0.0445 * temperature)

    dates = FIRST_DAY + 60 * minute
    features = np.column_stack([temperature, humidity, light, co2, humidity_ratio])
    return Occupancy(dates, features, np.where(present, 1.0, -1.0), simulated=True)


def _presence(rng: np.random.Generator, day: Array, hour: Array) -> Array:
    """Whether someone is in: on weekdays, from a time of arrival to a time of leaving, but not at lunch."""

    def each_day_around(usual_hour: float) -> Array:
        hours: Array = rng.normal(usual_hour, 0.4, day[-1] + 1)
        return np.take(hours, day)

    arrival = each_day_around(8.3)
    lunch = each_day_around(12.7)
    leaving = each_day_around(17.8)
    weekday = day % 7 < 5
    return np.asarray(weekday & (hour > arrival) & (hour < leaving) & (abs(hour - lunch) > 0.4))


def _lagged(signal: Array, minutes: float) -> Array:
    """The signal through a first-order lag with this time constant."""
    from scipy.signal import lfilter

    return np.asarray(lfilter([1 / minutes], [1, 1 / minutes - 1], signal))


def _weather(rng: np.random.Generator, size: float) -> Array:
    """Slow noise with a standard deviation of about `size`: the lag divides that of its input by sqrt(2 * 800) = 40."""
    return _lagged(rng.normal(0, size * 40, ROWS), minutes=800)
