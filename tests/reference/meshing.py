"""Meshes of quadratic triangles. They follow every wall and bond, and grow finer towards curves and corners."""

from itertools import pairwise

import numpy as np
import shapely
import skfem
import triangle
from scipy.spatial import KDTree

from body import TIE, Body
from elasticity import Array
from scenario import Scenario

EDGES_OF_CIRCLE = 512
# The nodes are moved onto a polygon with this many edges. The smallest triangles must not resolve its corners.
EDGES_OF_TRUE_CIRCLE = 131072
CORNER = 0.1  # A line that turns by more than this, in radians, has a corner.
SIZE_AT_CORNERS = 1e-5  # Of a triangle, as a share of the body's size.
SIZE_AT_POINTS = 1e-3
GROWTH = 0.12  # The size of the triangles grows by this share of the distance.
TRIANGLES_ACROSS = 45
PIECES_OF_A_PERIODIC_SIDE = 160


class Mesher:
    """`points` are those at which the solution will be read."""

    def __init__(self, scenario: Scenario, points: Array) -> None:
        self.body = Body(scenario, EDGES_OF_CIRCLE)
        self._true_lines = Body(scenario, EDGES_OF_TRUE_CIRCLE).lines()
        polygon = self.body.polygon
        self.size = float(np.sqrt(polygon.area))
        self._is_periodic = any(edge.wall.is_periodic for edge in self.body.edges)
        self._largest = min(self.size / TRIANGLES_ACROSS, polygon.area / polygon.length / 3)

        lines = self.body.lines()
        if self._is_periodic:
            lines = shapely.segmentize(lines, np.ptp(polygon.bounds) / PIECES_OF_A_PERIODIC_SIDE)
        ends = np.array([pair for line in shapely.get_parts(lines) for pair in pairwise(line.coords)])
        self._vertices, numbers = np.unique(ends.reshape(-1, 2), axis=0, return_inverse=True)
        self._segments = numbers.reshape(-1, 2)
        self.corners = self._find_corners()

        # The places at which a size is wanted, in three groups of like sizes.
        lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        self._sources = [
            (ends.mean(axis=1), lengths),
            (self.corners, np.full(len(self.corners), SIZE_AT_CORNERS * self.size)),
            (points, np.full(len(points), SIZE_AT_POINTS * self.size)),
        ]

    def _find_corners(self) -> Array:
        """Where lines meet or turn, and where a straight wall changes its condition."""
        ways: list[list[complex]] = [[] for _ in self._vertices]
        for start, end in self._segments:
            way = complex(*(self._vertices[end] - self._vertices[start]))
            ways[start].append(way)
            ways[end].append(-way)
        is_corner = [len(around) != 2 or abs(np.angle(-around[0] / around[1])) > CORNER for around in ways]
        if self._is_periodic:
            # The two sides must keep the same nodes, so nothing is refined along them.
            return np.empty((0, 2))
        changes = [
            after.start
            for before, after in pairwise(self.body.edges)
            if before.wall is not after.wall and np.linalg.norm(before.normal - after.normal) < TIE
        ]
        return np.vstack([self._vertices[np.array(is_corner, dtype=bool)], *changes])

    def _wanted_size(self, places: Array) -> Array:
        size: Array = np.full(len(places), self._largest)
        for sources, sizes in self._sources:
            if len(sources) > 0:
                distance, nearest = KDTree(sources).query(places, k=list(range(1, min(8, len(sources)) + 1)))
                size = np.minimum(size, (sizes[nearest] + GROWTH * distance).min(axis=1))
        return size

    def first_mesh(self) -> skfem.MeshTri:
        plan = {"vertices": self._vertices, "segments": self._segments}
        holes = [shapely.Polygon(ring).representative_point().coords[0] for ring in self.body.polygon.interiors]
        if holes:
            plan["holes"] = np.array(holes)
        # p: keep the edges. q28: no angle below 28°. Y: add no vertex to the boundary. r: refine. a: limit the areas.
        switches = "pq28Y" if self._is_periodic else "pq28"
        made = triangle.triangulate(plan, switches)
        while True:
            a, b, c = made["vertices"][made["triangles"]].transpose(1, 0, 2)
            areas = abs((b - a)[:, 0] * (c - a)[:, 1] - (b - a)[:, 1] * (c - a)[:, 0]) / 2
            wanted = self._wanted_size((a + b + c) / 3) ** 2 * 0.7
            if np.all(areas <= wanted):
                break
            made = triangle.triangulate(made | {"triangle_max_area": np.maximum(wanted, areas / 8)}, f"r{switches}a")
        return skfem.MeshTri(made["vertices"].T.copy(), made["triangles"].T.copy())

    def curved(self, mesh: skfem.MeshTri) -> skfem.MeshTri2:
        """The same triangles, with their nodes on the true curves and not on the polygons."""
        quadratic = skfem.MeshTri2.from_mesh(mesh)
        nodes = quadratic.doflocs.copy()
        points = shapely.points(nodes.T)
        on_polygons = shapely.STRtree(shapely.linestrings(self._vertices[self._segments]))
        on_lines = np.unique(on_polygons.query(points, "dwithin", distance=TIE * self.size)[0])
        pieces = [pair for line in shapely.get_parts(self._true_lines) for pair in pairwise(line.coords)]
        true_lines = shapely.linestrings(np.array(pieces))
        nearest = true_lines[shapely.STRtree(true_lines).nearest(points[on_lines])]
        nodes[:, on_lines] = shapely.get_coordinates(shapely.shortest_line(nearest, points[on_lines]))[::2].T
        return skfem.MeshTri2(nodes, quadratic.t)
