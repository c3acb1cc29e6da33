import gzip
import json

import numpy as np
import pyproj
import pytest
import shapely

from cosim import InputError
from cosim.maps.frame import Frame
from cosim.maps.geojson import read_geojson

FRAME = Frame.with_origin(24.94, 60.17)
COURT = shapely.box(100, 200, 140, 260).difference(shapely.box(110, 210, 130, 250))


def feature(shape=COURT, to_degrees=FRAME.to_degrees, **properties):
    geometry = shapely.transform(shape, to_degrees).__geo_interface__
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def read(tmp_path, content, to_metres=FRAME.to_metres):
    (file := tmp_path / "b.geojson").write_bytes(
        content if isinstance(content, bytes) else content.encode()
    )
    return read_geojson("map.buildings", file, to_metres)


def in_finnish_grid(points_m):
    transformer = pyproj.Transformer.from_crs(4326, 3067, always_xy=True)
    return np.column_stack(transformer.transform(*FRAME.to_degrees(points_m).T))


FORMS = {
    "plain": collection(feature(height_m=12)),
    "one feature": json.dumps(feature(HEIGHT="12 m")),
    "a sequence": "\x1e" + json.dumps(feature(levels=4)) + "\n",
    "PowerShell's": collection(feature(height="12,0")).encode("utf-16"),
    "packed": gzip.compress(collection(feature(height_m=-1, **{"building:levels": "4"})).encode()),
    "with a third axis": collection(
        feature(height=12)
        | {
            "geometry": shapely.force_3d(
                shapely.geometry.shape(feature()["geometry"]), 7
            ).__geo_interface__
        }
    ),
    "many parts": collection(feature(shapely.MultiPolygon([COURT]), height=12)),
    "QGIS's": collection(
        feature(to_degrees=in_finnish_grid, height=12),
        crs={"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3067"}},
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_building(tmp_path, form):
    (building,), remarks = read(tmp_path, FORMS[form])
    assert (building.kind, building.base_m, building.top_m) == ("building", 0, 12) and not remarks
    assert building.polygon().symmetric_difference(COURT).area < 0.1


def test_what_is_guessed_or_skipped_is_counted(tmp_path):
    known = [feature(height=height_m) for height_m in (5, 6, 7, 8, 90)]
    others = feature(shapely.Point(0, 0)), {"type": "Feature", "geometry": None}
    unknown = feature(height_m=None), feature(height_m=-1), feature(natural="wood")
    obstacles, remarks = read(tmp_path, collection(*known, *others, *unknown))
    assert [each.top_m for each in obstacles[5:]] == [7, 7, 12] and obstacles[7].kind == "foliage"
    assert remarks == {
        "features skipped as no polygon": 2,
        "buildings with no height, taken as 7 m": 2,
        "woods with no height, taken as 12 m": 1,
    }


@pytest.mark.parametrize(
    ("content", "to_metres", "problem"),
    [
        ("<kml/>", FRAME.to_metres, "is not JSON at line 1"),
        (collection(), FRAME.to_metres, "holds no polygon"),
        ("[" * 100_000, FRAME.to_metres, "cannot be read"),
        (collection(feature(to_degrees=in_finnish_grid)), FRAME.to_metres, "is not in longitude"),
        (collection(feature(), crs={"properties": {"name": "?"}}), FRAME.to_metres, "has a crs"),
        (collection(feature()), None, "is in degrees, and the net has no projection"),
    ],
    ids=range(6),
)
def test_a_file_that_cannot_be_placed_is_refused(tmp_path, content, to_metres, problem):
    with pytest.raises(InputError, match=f"map.buildings: .*b.geojson {problem}"):
        read(tmp_path, content, to_metres)
