"""Reading columns' names: their words, and which are latitude and longitude."""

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
_HINTS = {"latitude": r"latt?it|[纬緯]度|위도", "longitude": r"lon?gt?it|[经経經]度|경도"}


def geographic(names: Sequence[str]) -> list[str]:
    """The names of the latitude and longitude columns, in that order, or [] if one is missing.

    Two names that differ in nothing else are preferred, such as `reclat` and `reclong`.
    """
    if pair := twins(names, _LATITUDE, _LONGITUDE):
        return pair
    found = [
        sorted((name for name in names if axis_of(name) == axis), key=lambda n: len(words_in(n)))
        for axis in ("latitude", "longitude")
    ]
    return [found[0][0], found[1][0]] if all(found) else []


def are_plainly_geographic(pair: Sequence[str]) -> bool:
    """Whether two names can hardly mean anything but latitude and longitude.

    `Breite` and `Länge` are also a parcel's width and length, and `lat_ms` may be a latency.
    """
    first, second = (
        words_in(name) - set(words.split("|"))
        for name, words in zip(pair, (_LATITUDE, _LONGITUDE), strict=True)
    )
    is_alike = bool(first <= second or second <= first or twins(pair, _LATITUDE, _LONGITUDE))
    is_spelled_out = all(
        re.search(_HINTS[axis], spaced(name)) for axis, name in zip(_HINTS, pair, strict=True)
    )
    return is_spelled_out or (is_alike and not words_in(pair[0]) & {"breite", "szerokość"})


def twins(names: Sequence[str], *patterns: str) -> list[str]:
    """One name for each regular expression, such that the names differ only in the matched part.

    For the patterns "lat" and "lon" that could be `pickup_lat` and `pickup_lon`. Of several such
    sets, the one with the shortest names wins. If there is none, the result is [].
    """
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
    """Return "latitude" or "longitude" if the name has a word for just one of them; else ""."""
    words = words_in(re.sub(r"\d+", " ", name))
    said = [
        axis
        for axis, pattern in (("latitude", _LATITUDE), ("longitude", _LONGITUDE))
        if words & set(pattern.split("|"))
    ]
    return said[0] if len(said) == 1 else ""


def hinted_axis(name: str) -> str:
    """Like `axis_of`, but content with a misspelling, or with a word that is run into others."""
    said = [axis for axis, pattern in _HINTS.items() if re.search(pattern, spaced(name))]
    return axis_of(name) or (said[0] if len(said) == 1 else "")


def named_order(name: str) -> str:
    """The first axis in a column of coordinate pairs, judged by a column name such as `latlng`.

    The result is "latitude", "longitude", or "" if the name does not say.
    """
    if re.search(f"(?:{_LATITUDE}).*(?:{_LONGITUDE})", spaced(name)):
        return "latitude"
    if re.search(f"(?:{_LONGITUDE}).*(?:{_LATITUDE})|^x ?y$", spaced(name)):
        return "longitude"
    return ""


def longitude_first(columns: Iterable[object]) -> bool:
    """Whether two columns' names say that they are longitude, latitude, in that order."""
    names = [str(name) for name in columns]
    if len(names) != 2:
        return False
    if pair := geographic(names):
        return pair != names
    first, second = map(axis_of, names)
    votes_for = (first == "longitude") + (second == "latitude")
    votes_against = (first == "latitude") + (second == "longitude")
    return votes_for > votes_against


def words_in(name: str) -> set[str]:
    """The words of a name, in lower case: `pickupLat` and `pickup_lat` have the same two."""
    return set(spaced(name).split())


def spaced(name: str) -> str:
    """The words of a name in their order, in lower case, with spaces between them."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"([a-z])([A-Z])", r"\1 \2", name).lower()))


def _stems(name: str, pattern: str) -> list[str]:
    """The name with one match of the pattern replaced by @, for each match.

    An axis letter next to the match, as in `ylat`, is removed too.
    """
    words = spaced(name)
    stems = (f"{words[: m.start()]}@{words[m.end() :]}" for m in re.finditer(pattern, words))
    return [re.sub(r"^[xy] ?(?=@)|(?<=@) [nsewxy]$", "", stem) for stem in stems]
