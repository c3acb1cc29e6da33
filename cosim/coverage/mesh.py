"""A map's buildings and its ground as triangles, for a ray tracer."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.polygon import orient

from cosim.base.arrays import Floats
from cosim.maps.obstacles import Obstacle


def triangulate(building: Obstacle) -> Iterator[Floats]:
    """Each array is by triangle, corner and axis. Every triangle faces outwards."""

    def at(points_m: Floats, height_m: float) -> Floats:
        return np.insert(points_m, 2, height_m, axis=-1)

    outline, base_m, top_m = orient(building.polygon()), building.base_m, building.top_m
    for ring in shapely.get_rings(outline):
        corners_m = shapely.get_coordinates(ring)
        here_m, next_m = corners_m[:-1], corners_m[1:]
        yield np.stack([at(here_m, base_m), at(next_m, base_m), at(next_m, top_m)], axis=1)
        yield np.stack([at(here_m, base_m), at(next_m, top_m), at(here_m, top_m)], axis=1)
    pieces = shapely.orient_polygons(
        shapely.get_parts(shapely.constrained_delaunay_triangles(outline))
    )
    roof_m = shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3]
    yield at(roof_m, top_m)
    if base_m > 0:
        yield at(roof_m[:, ::-1], base_m)


def write_mesh(file: Path, buildings: Sequence[Obstacle], centre_m: Floats, reach_m: float) -> None:
    """As PLY, with the centre at the origin: the tracer has single precision."""
    square = reach_m * np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]])
    corners_m, faces = [square], [np.array([[0, 1, 2], [0, 2, 3]])]
    count = len(square)
    for building in buildings:
        # Faces that share an edge must share its corners, or it would not diffract.
        triangles_m = np.concatenate(list(triangulate(building))).reshape(-1, 3)
        distinct_m, numbers = np.unique(triangles_m, axis=0, return_inverse=True)
        corners_m.append(distinct_m - [*centre_m, 0])
        faces.append(count + numbers.reshape(-1, 3))
        count += len(distinct_m)
    listed = np.zeros(sum(map(len, faces)), [("size", "u1"), ("corners", "<i4", 3)])
    listed["size"], listed["corners"] = 3, np.concatenate(faces)
    header = [
        "ply",
        "format binary_little_endian 1.0",
        f"element vertex {count}",
        *(f"property float {axis}" for axis in "xyz"),
        f"element face {len(listed)}",
        "property list uchar int vertex_indices",
        "end_header\n",
    ]
    body = np.concatenate(corners_m).astype("<f4").tobytes() + listed.tobytes()
    file.write_bytes("\n".join(header).encode() + body)
