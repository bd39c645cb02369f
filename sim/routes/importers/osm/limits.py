"""Speed limits as OpenStreetMap writes them: a number, a zone, or a country's default."""

import re

MPH = 1.609344
UNITS = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": MPH, "knots": 1.852}
LOWEST_KPH, HIGHEST_KPH = 5.0, 200.0
NO_LIMIT_KPH, WALK_KPH = 130.0, 7.0  # assumed

USUAL_KPH = {"urban": 50.0, "rural": 90.0, "trunk": 110.0, "motorway": 130.0, "living_street": 20.0}
# Where a country differs, in that order. Assumed where limits vary by state or road, as in
# Australia, Canada, Korea and the United States.
NATIONAL_KPH: dict[str, tuple[float, ...]] = {
    "ar": (40, 110),
    "at": (50, 100, 100, 130, WALK_KPH),
    "au": (50, 100, 100, 110),
    "be": (50, 90, 120, 120),
    "be-bru": (30, 70, 120, 120),
    "be-vlg": (50, 70, 120, 120),
    "bg": (50, 90, 120, 140),
    "by": (60, 90, 110, 110),
    "ca": (50, 80, 80, 100),
    "ch": (50, 80, 100, 120),
    "de": (50, 100, 100, NO_LIMIT_KPH, WALK_KPH),
    "dk": (50, 80, 80, 130, 15),
    "es": (50, 90, 90, 120),
    "fi": (50, 80, 100, 120),
    "fr": (50, 80),
    "gb": (30 * MPH, 60 * MPH, 70 * MPH, 70 * MPH),
    "gb-wls": (20 * MPH, 60 * MPH, 70 * MPH, 70 * MPH),
    "id": (50, 80, 80, 100),
    "jp": (60, 60, 60, 100),
    "kr": (50, 60, 80, 100),
    "nl": (50, 80, 100, 130, 15),
    "no": (50, 80, 80, 110),
    "ph": (40, 80, 80, 100),
    "pl": (50, 90, 120, 140),
    "pt": (50, 90, 100, 120),
    "ro": (50, 90, 100),
    "rs": (50, 80, 100, 130, 10),
    "ru": (60, 90, 90, 110),
    "se": (50, 70, 90, 110, WALK_KPH),
    "sk": (50, 90, 90),
    "us": (25 * MPH, 55 * MPH, 55 * MPH, 65 * MPH),
    "uz": (70, 100, 100, 110, 30),
    "za": (60, 100, 100, 120),
}
OTHER_NAMES = {
    "nsl_restricted": "urban",
    "nsl_single": "rural",
    "national": "rural",
    "nsl": "rural",
    "express": "motorway",
    "nsl_dual": "trunk",
    "expressway": "trunk",
    "motorroad": "trunk",
}
_NUMBER = re.compile(r"(\d{1,3}(?:\.\d+)?) ?([a-z/]*)")
_NATIONAL = re.compile(r"([a-z]{2}(?:-[a-z]{2,3})?):(.+)")


def country_in(value: str) -> str:
    """The `de` of `DE:urban`; '' if there is none."""
    found = _NATIONAL.fullmatch(value.lower())
    return found[1].replace("uk", "gb") if found else ""


def default_kph(country: str, road: str) -> float:
    national = NATIONAL_KPH.get(country) or NATIONAL_KPH.get(country[:2], ())
    return float((USUAL_KPH | dict(zip(USUAL_KPH, national, strict=False)))[road])


def limit_kph(value: str) -> float | None:
    """None for what gives no speed, such as `signals`. Of several, the first."""
    value = re.split(r"[;|]", value.lower())[0].strip()
    if country := country_in(value):
        road = value.partition(":")[2]
        if zone := re.fullmatch(r"(?:(?:shared_)?zone:?)?(\d+)", road):
            return limit_kph(zone[1] + "mph" * (country[:2] in ("gb", "us")))
        if road in ("bicycle_road", "cyclestreet", "zone"):
            return 30.0
        road = OTHER_NAMES.get(road, road)
        return default_kph(country, road) if road in USUAL_KPH else limit_kph(road[:20])
    if (number := _NUMBER.fullmatch(value)) and number[2] in UNITS:
        kph = float(number[1]) * UNITS[number[2]]
        return kph if LOWEST_KPH <= kph <= HIGHEST_KPH else None
    return {"none": NO_LIMIT_KPH, "walk": WALK_KPH}.get(value)
