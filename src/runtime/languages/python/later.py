"""The audit puts this above code that reads the clock, to see whether its result would differ on another day."""


def _move_clock(seconds: int) -> None:
    import datetime
    import time
    from typing import Any

    real = vars(time).copy()

    def now() -> float:
        return float(real["time"]() + seconds)

    class Date(datetime.date):
        @classmethod
        def today(cls) -> Any:
            return cls.fromtimestamp(now())

    class Datetime(datetime.datetime):
        @classmethod
        def now(cls, tz: Any = None) -> Any:
            return cls.fromtimestamp(now(), tz)

        today = utcnow = now

    vars(datetime).update(date=Date, datetime=Datetime)
    vars(time).update(
        time=now,
        time_ns=lambda: int(now() * 1e9),
        localtime=lambda at=None: real["localtime"](now() if at is None else at),
        gmtime=lambda at=None: real["gmtime"](now() if at is None else at),
        strftime=lambda form, at=None: real["strftime"](form, at or time.localtime()),
    )


# 400 days, 1 hour, 1 minute and 1 second, so that every field of the date changes.
_move_clock(34563661)
