"""Buildings and woods from GeoJSON, as GIS programs and open-data portals save it."""

import json
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

import numpy as np
import pyproj
import shapely

from cosim.base.arrays import Floats
from cosim.base.errors import InputError
from cosim.maps.lengths import STOREY_M, read_length_m
from cosim.maps.obstacles import DEFAULT_HEIGHT_M, Kind, Obstacle, obstacles_of
from cosim.maps.screening import UNREADABLE, read_text

ToMetres = Callable[[Floats], Floats]

_HEIGHTS = ("height_m", "height", "building:height", "building_height", "render_height")
_STOREYS = ("levels", "building:levels", "building_levels", "num_floors", "floors", "storeys")
_BASES = ("min_height_m", "min_height", "base_m", "render_min_height")
_WOODS = {"wood", "woods", "forest", "foliage", "trees"}
_LEAST_KNOWN_FOR_MEDIAN = 5


class _Outline(NamedTuple):
    kind: Kind
    shape: shapely.Geometry
    base_m: float
    top_m: float
    """0 if the file does not say."""


class Outlines(NamedTuple):
    """What a file held."""

    obstacles: list[Obstacle]
    remarks: Counter[str]
    """How many things were skipped or guessed, by their description."""


def read_geojson(
    key: str, file: Path, to_metres: ToMetres | None, kind: Kind = "building"
) -> Outlines:
    """Without `to_metres`, the file must be in the map's own metres."""

    def refuse(problem: str) -> NoReturn:
        raise InputError(f"{key}: {file} {problem}")

    remarks: Counter[str] = Counter()
    try:
        documents = list(_parse(read_text(key, file)))
        outlines = [
            outline
            for document in documents
            for feature in _features_in(document)
            for outline in _read_feature(feature, kind, remarks)
        ]
    except json.JSONDecodeError as error:
        refuse(f"is not JSON at line {error.lineno}: {error.msg}. Export the layer as GeoJSON.")
    except (*UNREADABLE, RecursionError) as error:
        refuse(f"cannot be read: {getattr(error, 'strerror', None) or error}. Give a GeoJSON file.")
    if not outlines:
        refuse("holds no polygon. Give GeoJSON with the buildings' outlines.")

    shapes = np.array([outline.shape for outline in outlines], object)
    points = shapely.get_coordinates(shapes)
    if to_metres:
        points = to_metres(_to_degrees(points, documents[0], refuse))
        if not np.isfinite(points).all():
            refuse("lies far from the map. Give longitude first, then latitude.")
    elif _could_be_degrees(points) and np.ptp(points, axis=0).max() < 1:
        refuse("is in degrees, and the net has no projection. Give the net's own metres.")
    shapes = shapely.set_coordinates(shapes, points)

    usual_m = {kind: _find_usual_height_m(outlines, kind) for kind in DEFAULT_HEIGHT_M}
    obstacles: list[Obstacle] = []
    for (kind, _, base_m, top_m), shape in zip(outlines, shapes, strict=True):
        if top_m <= base_m:
            what = "buildings" if kind == "building" else "woods"
            remarks[f"{what} with no height, taken as {usual_m[kind]:g} m"] += 1
            top_m = base_m + usual_m[kind]
        obstacles += obstacles_of(kind, shape, base_m, top_m)
    return Outlines(obstacles, remarks)


def _parse(text: str) -> Iterator[Any]:
    """One document, or one to a line as in GeoJSON sequences."""
    decoder, place = json.JSONDecoder(), 0
    while True:
        while place < len(text) and (text[place].isspace() or text[place] == "\ufeff"):
            place += 1
        if place == len(text):
            return
        document, place = decoder.raw_decode(text, place)
        yield document


def _features_in(document: Any) -> Iterator[dict[str, Any]]:
    if isinstance(document, list):
        for member in document:
            yield from _features_in(member)
    elif isinstance(document, dict) and "features" in document:
        yield from _features_in(document["features"])
    elif isinstance(document, dict):
        yield document if "geometry" in document else {"geometry": document}


def _read_feature(feature: dict[str, Any], kind: Kind, remarks: Counter[str]) -> Iterator[_Outline]:
    properties = feature.get("properties")
    given = properties.items() if isinstance(properties, dict) else ()
    tags = {name.strip().lower(): str(value).strip().lower() for name, value in given}
    try:
        shape = shapely.force_2d(shapely.geometry.shape(feature["geometry"]))
        is_outline = shape.length > 0 and shapely.get_dimensions(shape) == 2
        is_outline &= np.isfinite(shapely.get_coordinates(shape)).all()
    except (shapely.errors.ShapelyError, AttributeError, LookupError, TypeError, ValueError):
        is_outline = False
    if not is_outline:
        remarks["features skipped as no polygon"] += 1
        return
    if _WOODS & {tags.get(name) for name in ("kind", "natural", "landuse")}:
        kind = "foliage"
    top_m = _first_length_m(tags, _HEIGHTS) or STOREY_M * _first_length_m(tags, _STOREYS)
    yield _Outline(kind, shape, _first_length_m(tags, _BASES), top_m)


def _first_length_m(tags: Mapping[str, str], names: tuple[str, ...]) -> float:
    """Data sets write an unknown height as null, 0 or -1."""
    return next(filter(None, (read_length_m(tags.get(name, "")) for name in names)), 0.0)


def _find_usual_height_m(outlines: list[_Outline], kind: Kind) -> float:
    known_m = [outline.top_m for outline in outlines if outline.kind == kind and outline.top_m]
    if len(known_m) < _LEAST_KNOWN_FOR_MEDIAN:
        return DEFAULT_HEIGHT_M[kind]
    return max(0.1, round(float(np.median(known_m)), 1))


def _could_be_degrees(points: Floats) -> bool:
    return bool((np.abs(points) <= [180, 90]).all())


def _to_degrees(points: Floats, document: Any, refuse: Callable[[str], NoReturn]) -> Floats:
    """QGIS and ogr2ogr keep a layer's own system, and name it in `crs`."""
    if isinstance(document, dict) and (crs := document.get("crs")):
        try:
            system = crs["properties"]["name"]
            transformer = pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True)
        except (pyproj.exceptions.ProjError, LookupError, TypeError):
            refuse("has a crs that is not known. Export it in WGS 84 (EPSG:4326).")
        points = np.column_stack(transformer.transform(points[:, 0], points[:, 1]))
    if not _could_be_degrees(points):
        refuse("is not in longitude and latitude. Export it in WGS 84 (EPSG:4326).")
    return points
