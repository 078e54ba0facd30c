"""Telling latitude from longitude by the names of columns."""

import re
from collections.abc import Iterable, Sequence

_LATITUDE = {"lat", "latitude", "latitud", "breitengrad", "breite"}
_LONGITUDE = {"lon", "lng", "long", "longitude", "longitud", "längengrad", "länge"}


def geographic(names: Sequence[str]) -> list[str]:
    """The latitude and then the longitude among these names, if both are there."""
    found = [
        sorted((name for name in names if words_in(name) & words), key=lambda n: len(words_in(n)))
        for words in (_LATITUDE, _LONGITUDE)
    ]
    return [found[0][0], found[1][0]] if all(found) and found[0][0] != found[1][0] else []


def longitude_first(columns: Iterable[object]) -> bool:
    """Whether two columns are named the other way round from the haversine metric's order."""
    words = [words_in(str(name)) for name in columns]
    if len(words) != 2:
        return False
    swapped = bool(words[0] & _LONGITUDE) + bool(words[1] & _LATITUDE)
    return swapped > bool(words[0] & _LATITUDE) + bool(words[1] & _LONGITUDE)


def words_in(name: str) -> set[str]:
    """The words of a name, in lower case: `pickupLat` and `pickup_lat` have the same two."""
    return set(re.findall(r"[^\W_]+", re.sub(r"([a-z])([A-Z])", r"\1 \2", name).lower()))
