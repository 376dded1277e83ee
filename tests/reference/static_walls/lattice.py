"""The nodes that lie in a body, and where their links meet its walls.

Lengths are in cells: node (a, b) lies at the point (a, b). A rim of void nodes surrounds the body.
"""

import numpy as np
import shapely

from body import TIE, Body, Edge, search_tree
from elasticity import Array, Indices, Mask
from scenario import Scenario
from static_scheme import FROM_MOMENTS, M22, THETA, VELOCITIES, StaticScheme

VOID = -1  # In place of the number of a solid node.
EDGES_OF_ELLIPSE = 4096  # The plain rules feel even small errors in the normals.


class Lattice:
    def __init__(self, scenario: Scenario) -> None:
        if "load" in scenario.tables:
            raise ValueError("the reference for walls has no body force")
        self.is_balanced = scenario.table("lattice").get("walls", "balanced") == "balanced"
        material = scenario.material.in_plane_stress()
        self.scheme = StaticScheme(scenario.e_tilde, material.nu)
        # With walls, m22 leaves the collision as θ (σxx + σyy)/(4K), and not as zero.
        sxx, syy, _ = self.scheme.stress
        m22 = THETA * (sxx + syy) / (4 * self.scheme.bulk)
        self.collision = self.scheme.collision + np.outer(FROM_MOMENTS[:, M22], m22)

        body = Body(scenario, EDGES_OF_ELLIPSE)
        size = body.upper_right - body.lower_left
        self.origin: Array = body.lower_left
        self.dx = float(size[0] / scenario.resolution)
        self.stress_to_lattice = scenario.e_tilde / material.young * self.dx
        self.polygon = shapely.transform(body.polygon, self.to_cells)
        self.edges = [Edge(self.to_cells(edge.start), self.to_cells(edge.end), edge.wall) for edge in body.edges]
        self._edge_tree = search_tree(self.edges)

        columns, rows = np.ceil(size / self.dx - TIE).astype(int) + 2
        is_solid = self._solid_nodes(columns, rows)
        self.nodes: Indices = np.argwhere(is_solid)
        self.count = len(self.nodes)
        self.numbers: Indices = np.full(is_solid.shape, VOID)
        self.numbers[is_solid] = np.arange(self.count)

    def to_cells(self, points: Array) -> Array:
        return (points - self.origin) / self.dx + 0.5

    def to_scenario_units(self, points: Array | Indices) -> Array:
        return np.asarray((points - 0.5) * self.dx + self.origin)

    def _solid_nodes(self, columns: int, rows: int) -> Mask:
        # A node exactly on a wall is void.
        is_solid: Mask = shapely.contains_xy(self.polygon.buffer(-TIE), *np.indices((columns, rows)))
        while True:
            # A node needs neighbours in two directions. Taking one away can leave the next with too few.
            directions = np.zeros((columns, rows), int)
            for i, j in [(1, 0), (0, 1), (1, 1), (-1, 1)]:
                directions += np.roll(is_solid, (i, j), axis=(0, 1)) | np.roll(is_solid, (-i, -j), axis=(0, 1))
            is_loose = is_solid & (directions < 2)
            if not is_loose.any():
                return is_solid
            is_solid &= ~is_loose

    def neighbour(self, node: int, offset: Indices | tuple[int, int]) -> int:
        a, b = self.nodes[node] + offset
        return int(self.numbers[a, b])

    def nearest_edge(self, point: shapely.Point) -> Edge:
        return self.edges[int(self._edge_tree.nearest(point))]

    def traction(self, edge: Edge, point: Array) -> Array:
        """What the wall prescribes, in lattice units."""
        return edge.wall.traction(self.to_scenario_units(point), edge.normal) * self.stress_to_lattice

    def crossings(self, node: int, q: int) -> list[tuple[float, Edge]]:
        """The edge that cuts the link by which population q arrives, and at what fraction of the link.

        A link through a corner has two such edges.
        """
        start = self.nodes[node]
        outward = -VELOCITIES[q]
        ray = shapely.LineString([start, start + 3 * outward])
        met = []
        for index in self._edge_tree.query(ray, "dwithin", TIE):
            edge = self.edges[index]
            approach = outward @ edge.normal
            if approach > TIE:
                met.append((float((edge.start - start) @ edge.normal / approach), edge))
        if not met:
            # The link ends on a loose node that was taken away.
            return [(1.0, self.nearest_edge(shapely.Point(start + outward)))]

        nearest = min(fraction for fraction, _ in met)
        first = [(min(fraction, 1.0), edge) for fraction, edge in met if fraction < nearest + 1e3 * TIE]
        # A wall that holds both components wins a tie.
        clamped = [(fraction, edge) for fraction, edge in first if edge.wall.holds.all()]
        return clamped or first
