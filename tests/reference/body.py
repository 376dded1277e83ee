"""The shape of a scenario's body, and what each of its walls prescribes. Curves become polygons."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from elasticity import Array, Mask
from scenario import Scenario, Table

TIE = 1e-9  # Relative lengths that differ by less than this count as equal.


class Wall:
    """For each of x and y, a wall prescribes either the displacement or the traction."""

    def __init__(self, scenario: Scenario, given: str | Table, points: Array) -> None:
        table = given if isinstance(given, dict) else self._named(scenario, given, points)
        has_displacement = "ux" in table or "uy" in table
        self.line = shapely.LineString(points)
        self.is_straight = len(points) == 2
        self.holds: Mask = np.array([has_displacement and key not in table for key in ("tx", "ty")])
        self.displacement = scenario.field(table, "ux", "uy")
        self.length = 0.0  # Of the part that borders the body. `Body` measures it.
        self._load = scenario.field(table, "tx", "ty", "pressure")
        self._total_force = np.array(table.get("force", [0, 0])) / scenario.material.thickness

    @staticmethod
    def _named(scenario: Scenario, name: str, points: Array) -> Table:
        width, height = np.ptp(points, axis=0)
        match name:
            case "free":
                return {}
            case "fixed":
                return {"ux": 0, "uy": 0}
            case "exact-displacement":
                return scenario.table("exact")
            case "roller" | "symmetry":
                return {"ux": 0, "ty": 0} if width < height else {"tx": 0, "uy": 0}
        raise ValueError(f"the reference scripts have no wall of the kind {name!r}")

    def traction(self, points: Array, normals: Array) -> Array:
        tx, ty, pressure = self._load.at(points)
        spread_x, spread_y = self._total_force / self.length
        return np.array([tx + spread_x - pressure * normals[0], ty + spread_y - pressure * normals[1]])


@dataclass(frozen=True)
class Edge:
    """A straight piece of a wall. The body lies on its left."""

    start: Array
    end: Array
    wall: Wall

    @property
    def length(self) -> float:
        return float(np.linalg.norm(self.end - self.start))

    @property
    def middle(self) -> Array:
        return (self.start + self.end) / 2

    @property
    def normal(self) -> Array:
        """It points out of the body."""
        dx, dy = self.end - self.start
        return np.array([dy / self.length, -dx / self.length])


def search_tree(edges: list[Edge]) -> shapely.STRtree:
    """Finds edges by their place. It answers with positions in the list."""
    return shapely.STRtree([shapely.LineString([edge.start, edge.end]) for edge in edges])


def trace_ellipse(table: Table, edges: int) -> Array:
    """The last point repeats the first."""
    turn = np.linspace(0, 2 * np.pi, edges + 1)
    upright = np.column_stack([np.cos(turn), np.sin(turn)]) * table["radius"]
    angle = np.radians(table.get("angle", 0))
    rotation = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    return np.asarray(upright @ rotation + table["centre"])


class Body:
    """What lies inside both the domain and the outline, and outside the holes."""

    def __init__(self, scenario: Scenario, edges_of_ellipse: int = 1024) -> None:
        self._scenario = scenario
        self._edges_of_ellipse = edges_of_ellipse
        self._walls: list[Wall] = []

        outer_shapes = []
        if "domain" in scenario.tables:
            outer_shapes.append(self._read_rectangle(scenario.table("domain")))
        if "outline" in scenario.tables:
            outer_shapes.append(self._read_shape(scenario.table("outline")))
        # The lattice covers this rectangle.
        self.lower_left, self.upper_right = np.reshape(outer_shapes[0].bounds, (2, 2))

        polygon = shapely.intersection_all(outer_shapes)
        for hole in scenario.tables.get("hole", []):
            polygon = polygon.difference(self._read_shape(hole))
        for segment in scenario.tables.get("segment", []):
            ends = np.array([segment["from"], segment["to"]], float)
            self._walls.append(Wall(scenario, segment["wall"], ends))
            # The ends become corners, so that no edge belongs to two walls.
            polygon = shapely.snap(polygon, shapely.MultiPoint(ends), TIE * polygon.length)
        self.polygon = shapely.orient_polygons(polygon)

        self.edges = self._find_edges()
        for edge in self.edges:
            edge.wall.length += edge.length

    def _read_rectangle(self, domain: Table) -> shapely.Polygon:
        width = domain.get("width", 1)
        height = domain.get("height", 1)
        corners = np.array([[0, 0], [width, 0], [width, height], [0, height]]) + domain.get("origin", [0, 0])
        walls = [domain.get(side, "free") for side in ("bottom", "right", "top", "left")]
        return self._read_shape({"points": corners, "walls": walls})

    def _read_shape(self, table: Table) -> shapely.Polygon:
        if "points" not in table:
            return self._read_ellipse(table)
        corners = np.array(table["points"], float)
        next_corners = np.roll(corners, -1, axis=0)
        for given, start, end in zip(table["walls"], corners, next_corners, strict=True):
            self._walls.append(Wall(self._scenario, given, np.array([start, end])))
        return shapely.Polygon(corners)

    def _read_ellipse(self, table: Table) -> shapely.Polygon:
        points = trace_ellipse(table, self._edges_of_ellipse)
        self._walls.append(Wall(self._scenario, table.get("wall", "free"), points))
        return shapely.Polygon(points[:-1])

    def _find_edges(self) -> list[Edge]:
        tolerance = TIE * self.polygon.length
        edges = []
        for ring in shapely.get_rings(self.polygon):
            for start, end in pairwise(np.array(ring.coords)):
                if np.linalg.norm(end - start) < tolerance:
                    continue
                middle = shapely.Point((start + end) / 2)
                walls_here = [wall for wall in self._walls if wall.line.distance(middle) < tolerance]
                # Where two walls lie on each other, the later one counts.
                edges.append(Edge(start, end, walls_here[-1]))
        return edges
