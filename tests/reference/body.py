"""The shape of a scenario's body, and what each of its walls prescribes. Curves become polygons."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from elasticity import Array, Indices, Mask, Material
from scenario import Scenario, Table

TIE = 1e-9  # Relative lengths that differ by less than this count as equal.
GENTLE = 0.4  # A polygon may trace a curve if its corners turn by less than this, in radians.


class Wall:
    """For each of x and y, a wall prescribes either the displacement or the traction."""

    def __init__(self, scenario: Scenario, given: str | Table, points: Array) -> None:
        table = given if isinstance(given, dict) else self._named(scenario, given, points)
        has_displacement = "ux" in table or "uy" in table
        self.line = shapely.LineString(points)
        self.is_periodic = given == "periodic"
        self.pinned_along: list[Array] = self._pinned_along(given, points)
        self.holds: Mask = np.array([has_displacement and key not in table for key in ("tx", "ty")])
        self.displacement = scenario.field(table, "ux", "uy")
        self.length = 0.0  # Of the part that borders the body. `Body` measures it.
        self._load = scenario.field(table, "tx", "ty", "pressure")
        self.has_formula = any(part.free_symbols for part in self._load.formulas + self.displacement.formulas)
        self._total_force = np.array(table.get("force", [0, 0])) / scenario.material.thickness

    @staticmethod
    def _pinned_along(given: str | Table, points: Array) -> list[Array]:
        """The directions in which a pin holds the mean displacement of its wall."""
        dx, dy = points[-1] - points[0]
        if given == "sliding-pin":
            return [np.array([dy, -dx]) / np.hypot(dx, dy)]
        return list(np.eye(2)) if given == "pin" else []

    @staticmethod
    def _named(scenario: Scenario, name: str, points: Array) -> Table:
        width, height = np.ptp(points, axis=0)
        match name:
            case "free" | "pin" | "sliding-pin" | "periodic":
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


def trace_fillet(before: Array, corner: Array, after: Array, radius: float, edges_of_circle: int) -> Array:
    """The arc that rounds a corner. With the radius 0, that is the corner itself."""
    if radius == 0:
        return np.array([corner])
    arriving, leaving = (
        (end - start) / np.linalg.norm(end - start) for start, end in pairwise((before, corner, after))
    )
    turn = np.angle(complex(*leaving) / complex(*arriving))
    setback = radius * np.tan(abs(turn) / 2)
    return trace_arc(corner - setback * arriving, corner + setback * leaving, turn, edges_of_circle)


def trace_arc(start: Array, end: Array, turn: float, edges_of_circle: int) -> Array:
    """The circular arc that turns left by this angle on its way."""
    if turn == 0:
        return np.array([start, end])
    angles = np.linspace(0, turn, int(np.ceil(edges_of_circle * abs(turn) / (2 * np.pi))) + 1)
    points = complex(*start) + complex(*(end - start)) * np.expm1(1j * angles) / np.expm1(1j * turn)
    return np.column_stack([points.real, points.imag])


def traced_turn(corners: Array, edge: int) -> float:
    """Equal edges with gentle corners between them trace a circle. This is the angle of it that one edge stands for."""
    spans = [complex(*span) for span in np.roll(corners, -1, axis=0) - corners]
    for ratio in (spans[edge] / spans[edge - 1], spans[(edge + 1) % len(spans)] / spans[edge]):
        if abs(abs(ratio) - 1) < 0.01 and abs(np.angle(ratio)) < GENTLE:
            return float(np.angle(ratio))
    return 0.0


class Body:
    """What lies inside both the domain and the outline, and outside the holes."""

    def __init__(self, scenario: Scenario, edges_of_ellipse: int = 1024) -> None:
        self._scenario = scenario
        self._edges_of_ellipse = edges_of_ellipse
        self._walls: list[Wall] = []

        outer_shapes = []
        if "domain" in scenario.tables or "outline" not in scenario.tables:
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

        # The body itself, and then its regions. Where they overlap, the later one counts.
        self.parts = [self.polygon]
        self.materials: list[Material] = [scenario.material]
        for region in scenario.tables.get("region", []):
            corners = region["points"] if "points" in region else trace_ellipse(region, edges_of_ellipse)[:-1]
            self.parts.append(shapely.Polygon(corners).intersection(self.polygon))
            own = {key: region[key] for key in ("young", "nu", "expansion", "density") if key in region}
            self.materials.append(replace(scenario.material, **own))

    def part_at(self, points: Array) -> Indices:
        """For each point, the position in `parts` of the one that counts there."""
        found = np.zeros(np.shape(points)[1:], int)
        for index, part in enumerate(self.parts):
            found[shapely.intersects_xy(part, *points)] = index
        return found

    def lines(self) -> shapely.Geometry:
        """The walls and the bonds, cut where they meet."""
        return shapely.union_all([part.boundary for part in self.parts], grid_size=TIE * self.polygon.length / 10)

    def _read_rectangle(self, domain: Table) -> shapely.Polygon:
        width = domain.get("width", 1)
        height = domain.get("height", 1)
        corners = np.array([[0, 0], [width, 0], [width, height], [0, height]]) + domain.get("origin", [0, 0])
        default = "free" if "outline" in self._scenario.tables else "periodic"
        walls = [domain.get(side, default) for side in ("bottom", "right", "top", "left")]
        return self._read_shape({"points": corners, "walls": walls})

    def _read_shape(self, table: Table) -> shapely.Polygon:
        if "points" not in table:
            return self._read_ellipse(table)
        corners = np.array(table["points"], float)
        radii = table.get("radii", [0] * len(corners))
        around = zip(np.roll(corners, 1, axis=0), corners, np.roll(corners, -1, axis=0), radii, strict=True)
        arcs = [trace_fillet(before, at, after, radius, self._edges_of_ellipse) for before, at, after, radius in around]
        walls = table.get("walls", [table.get("wall", "free")] * len(corners))
        points = []
        for index, (given, arc, next_arc) in enumerate(zip(walls, arcs, arcs[1:] + arcs[:1], strict=True)):
            edge = trace_arc(arc[-1], next_arc[0], traced_turn(corners, index), self._edges_of_ellipse)
            self._walls.append(Wall(self._scenario, given, edge))
            points += [arc, edge[1:-1]]
        # These scripts know only free fillets.
        self._walls += [Wall(self._scenario, "free", arc) for arc in arcs if len(arc) > 1]
        return shapely.Polygon(np.vstack(points))

    def _read_ellipse(self, table: Table) -> shapely.Polygon:
        points = trace_ellipse(table, self._edges_of_ellipse)
        self._walls.append(Wall(self._scenario, table.get("wall", "free"), points))
        return shapely.Polygon(points[:-1])

    @cached_property
    def edges(self) -> list[Edge]:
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
                walls_here[-1].length += edges[-1].length
        return edges
