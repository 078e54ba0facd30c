"""Telling latitude from longitude by the names of columns."""

import re
from collections.abc import Iterable, Sequence

_LATITUDE = (
    "latitudine|latitude|latitud|lat|breitengrad|breite|breedtegraad|breddegrad|szerokość|enlem"
    "|широта|纬度|緯度|위도"
)
_LONGITUDE = (
    "longitudine|longitude|longitud|long|lon|lng|längengrad|laengengrad|länge|laenge|lengtegraad"
    "|lengdegrad|długość|boylam|долгота|经度|経度|經度|경도"
)


def geographic(names: Sequence[str]) -> list[str]:
    """The latitude and then the longitude among these names, if both are there.

    Best are two that differ in nothing else, even within a word, as `reclat` and `reclong` do.
    """
    if pair := twins(names, _LATITUDE, _LONGITUDE):
        return pair
    found = [
        sorted((name for name in names if axis_of(name) == axis), key=lambda n: len(words_in(n)))
        for axis in ("latitude", "longitude")
    ]
    return [found[0][0], found[1][0]] if all(found) else []


def twins(names: Sequence[str], *patterns: str) -> list[str]:
    """The names that are the same but for one of these patterns each, and have the least else."""
    stems = [
        {stem: name for name in reversed(names) for stem in _stems(name, pattern)}
        for pattern in patterns
    ]
    shared = [
        stem for stem in stems[0] if len({each.get(stem) for each in stems} - {None}) == len(stems)
    ]
    shared.sort(key=lambda stem: (len(stem.split()), stem != "@", names.index(stems[0][stem])))
    return [each[shared[0]] for each in stems] if shared else []


def axis_of(name: str) -> str:
    """Which of the two a word of the name says, "latitude" or "longitude", if just one."""
    words = words_in(re.sub(r"\d+", " ", name))
    said = [
        axis
        for axis, pattern in (("latitude", _LATITUDE), ("longitude", _LONGITUDE))
        if words & set(pattern.split("|"))
    ]
    return said[0] if len(said) == 1 else ""


def named_order(name: str) -> str:
    """Which comes first, by the name of a column of pairs such as `latlng`; if it tells."""
    if re.search(f"(?:{_LATITUDE}).*(?:{_LONGITUDE})", _spaced(name)):
        return "latitude"
    return "longitude" * bool(re.search(f"(?:{_LONGITUDE}).*(?:{_LATITUDE})|^x ?y$", _spaced(name)))


def longitude_first(columns: Iterable[object]) -> bool:
    """Whether two columns are named the other way round from the haversine metric's order."""
    names = [str(name) for name in columns]
    if len(names) != 2:
        return False
    if pair := geographic(names):
        return pair != names
    first, second = map(axis_of, names)
    return (first == "longitude") + (second == "latitude") > (first == "latitude") + (
        second == "longitude"
    )


def words_in(name: str) -> set[str]:
    """The words of a name, in lower case: `pickupLat` and `pickup_lat` have the same two."""
    return set(_spaced(name).split())


def _spaced(name: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"([a-z])([A-Z])", r"\1 \2", name).lower()))


def _stems(name: str, pattern: str) -> list[str]:
    """The name with @ for each match in turn. A letter for the axis, as in `ylat`, goes too."""
    spaced = _spaced(name)
    stems = (f"{spaced[: m.start()]}@{spaced[m.end() :]}" for m in re.finditer(pattern, spaced))
    return [re.sub(r"^[xy] ?(?=@)|(?<=@) [nsewxy]$", "", stem) for stem in stems]
