"""Times that are spread over columns or oddly spelled, and the round that is guessed."""

from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from learnmedian import read_table
from learnmedian.workloads import calendar
from tests.tables.making import LAT, LON, TIME, times_of, warned, workbook


def table(**columns):
    return pd.DataFrame({**columns, "lat": LAT, "lon": LON})


def spell(spelling, zone=None):
    return (TIME.dt.tz_localize("UTC").dt.tz_convert(zone) if zone else TIME).dt.strftime(spelling)


def parts(names, year="%Y", month="%m"):
    spellings = (year, month, "%d", "%H", "%M")
    return table(**{name: spell(each) for name, each in zip(names.split(), spellings, strict=True)})


DAY, CLOCK = spell("%Y-%m-%d"), spell("%H:%M")
HHMM = spell("%H%M").astype(int)
FORMS = {
    "date and clock": table(Date=spell("%d.%m.%Y"), Uhrzeit=CLOCK),
    "clock first, 12 hours": table(Time=spell("%I:%M %p"), note="a", Date=DAY),
    "HHMM as numbers": table(**{"DATE OCC": spell("%m/%d/%Y 12:00:00 AM"), "TIME OCC": HHMM}),
    "hours.minutes": table(date=DAY, time=spell("%H.%M")),
    "decimal hours": table(date=DAY, hour=TIME.dt.hour + TIME.dt.minute / 60),
    "HHMMSS": table(date=spell("%Y%m%d"), time=HHMM * 100),
    "its own clock": table(start_date=DAY, end_time=spell("%H:59"), start_time=CLOCK),
    "spreadsheet": workbook(a=table(date=TIME.dt.normalize(), time=TIME.dt.time)),
    "Arrow": table(
        day=pd.array(TIME.dt.date, pd.ArrowDtype(pa.date32())),
        time=pd.array(TIME.dt.time, pd.ArrowDtype(pa.time64("us"))),
    ),
    "German parts": parts("Jahr Monat Tag Stunde Minute"),
    "Spanish parts": parts("Año Mes Día Hora Minuto", year="%y"),
    "Italian parts": parts("anno mese giorno ora minuto").assign(mese="marzo"),
    "prefixed parts": parts("iyear imonth iday ihour iminute", month="%B"),
    "French parts": table(an=23, mois=3, jour=TIME.dt.day, hrmn=HHMM),
    "day numbers": table(started_at=(TIME - pd.Timestamp("1899-12-30")) / pd.Timedelta("1D")),
    "French words": table(date=spell("%d mars %Y %H:%M")),
    "German words": table(date=spell("%d. März %Y %H:%M")),
    "zone by name": table(time=spell("%Y-%m-%d %H:%M America/St_Johns", "America/St_Johns")),
    "Java's zoned": table(time=spell("%Y-%m-%dT%H:%M+01:00[Europe/Paris]", "Europe/Paris")),
    "Java's": table(time=spell("%a %b %d %H:%M:%S %Z %Y", "America/Los_Angeles")),
    "Twitter's": table(time=spell("%a %b %d %H:%M:%S +0000 %Y")),
    "a web log": table(time=spell("%d/%b/%Y:%H:%M:%S %z", "Asia/Kolkata")),
    "epoch beside an edit": table(
        updated="2025-01-01", time=(TIME - pd.Timestamp(0)) // pd.Timedelta("1ms")
    ),
    "an event beside an edit that is named as a date": table(
        modified_date=TIME + pd.Timedelta(days=40), occurred=TIME
    ),
    "full beside sparse": table(
        date=["2025-01-02", "2025-01-01", None, "2025-01-03"] * 10, seen=TIME
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_spelling_gives_the_times(form):
    source = FORMS[form]
    for each in (
        [source, source.to_csv(index=False)] if isinstance(source, pd.DataFrame) else [source]
    ):
        workload = read_table(each, every="value")
        assert times_of(workload) == TIME.tolist()
        assert times_of(read_table(each, **workload.source.choices)) == TIME.tolist()


@pytest.mark.parametrize(
    "other", [{"duration": CLOCK}, {"air_time": HHMM}, {"time": np.arange(40) * 7}]
)
def test_a_length_of_time_is_not_added_to_a_date(other):
    assert (
        times_of(read_table(table(date=DAY, **other), every="value"))
        == TIME.dt.normalize().tolist()
    )


def test_a_date_alone_can_still_be_asked_for():
    assert len(read_table(FORMS["date and clock"], time="Date", every="value").labels) == 6


@pytest.mark.parametrize("spelling", ["%m/%d/%y", "%d-%b-%y", "%d %B %y"])
def test_two_digit_years_do_not_land_in_the_future(spelling):
    days = [date(year, 1, 15) for year in range(date.today().year - 99, date.today().year + 1, 11)]
    text = pd.DataFrame({"day": [day.strftime(spelling) for day in days], "x": range(10)})
    workload = read_table(text.to_csv(index=False), every="value")
    assert workload.labels == tuple(map(str, days))
    assert f"as {days[0].year} to {days[-1].year}" in " ".join(workload.notes)


def test_a_zone_with_several_meanings_is_not_guessed():
    alone = read_table(table(time=spell("%Y-%m-%d %H:%M IST")), every="value")
    assert times_of(
        alone
    ) == TIME.tolist() and "IST is unknown or has several meanings" in " ".join(alone.notes)
    with pytest.raises(ValueError, match="IST is unknown or has several meanings"):
        read_table(table(time=spell("%Y-%m-%d %H:%M ") + np.tile(["IST", "UTC"], 20)))


@pytest.mark.parametrize("name", ["period", "month", "time"])
def test_what_wraps_round_is_no_time_unless_each_vehicle_has_its_turn(name):
    saw = table(**{name: np.arange(40) % 8})
    assert read_table(saw).source.choices["time"] is False and "starts again" in warned(
        read_table(saw)
    )
    for kept in (saw.assign(van=np.arange(40) // 8), saw.sample(frac=1, random_state=0)):
        assert read_table(kept).source.choices["time"] == name


@pytest.mark.parametrize(
    ("rows", "days", "stamp", "every"),
    [
        (300_000, 30, "min", "1h"),
        (20_000, 1, "min", "10min"),
        (60_000, 260, "s", "1D"),
        (20_000, 3650, "D", "1D"),
        (3000, 3650, "min", "1M"),
    ],
)
def test_the_guessed_round_is_one_that_a_person_would_choose(rows, days, stamp, every):
    random = np.random.default_rng(0)
    time = (pd.Timestamp("2014-04-01") + pd.to_timedelta(random.random(rows) * days, "D")).floor(
        stamp
    )
    workload = read_table(pd.DataFrame({"time": time, "x": random.integers(50, size=rows)}))
    assert workload.source.choices["every"] == every


@pytest.mark.parametrize(
    ("last", "every", "is_partial"),
    [
        ("2024-03-27", "1W", True),
        ("2024-03-29", "1W", False),
        ("2024-03-29", "1M", False),
        ("2024-03-20", "1M", True),
        ("2024-03-20", "1D", False),
    ],
)
def test_it_says_when_the_last_period_is_partial(last, every, is_partial):
    days = pd.bdate_range("2024-01-01", last)  # weekdays only
    notes = " ".join(read_table(pd.DataFrame({"day": days, "x": days.day}), every=every).notes)
    assert (f"is partial: the rows end at {last}" in notes) == is_partial


def test_years_and_a_few_rounds_out_of_order_never_wrap():
    assert read_table(table(t=[2] * 20 + [1] * 20)).source.choices["time"] == "t"
    assert read_table(table(year=2000 + np.arange(40) % 8)).source.choices["time"] == "year"


def test_a_format_with_an_offset_says_that_its_dates_are_in_utc():
    pattern = "%Y-%m-%d %H:%M%z"
    stamps = table(time=spell(pattern, "Australia/Brisbane"))
    workload = read_table(stamps, time="time", date_format=pattern, every="value")
    assert workload.source.is_in_utc and times_of(workload) == TIME.tolist()


@pytest.mark.parametrize(("every", "noun"), [("30D", "round"), ("1M", "month")])
def test_only_calendar_months_are_called_months(every, noun):
    days = table(date=pd.date_range("2024-04-01", periods=40, freq="4D"))
    workload = read_table(days, every=every)
    names = [calendar.round_name(workload, t) for t in range(len(workload.rounds))]
    assert calendar.round_noun(workload) == noun and len(set(names)) == len(names)
