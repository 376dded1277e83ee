"""The force that the cut links ought to put on each node, by virtual work. See the program's walls/balance.rs.

A cell is the square between four nodes, and is named by its lower left one. The hat of a node is its bilinear shape
function. The force on a node has the indices 2 node + axis, and its stress 3 node + component.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from body import TIE, Edge
from elasticity import Array, Indices
from static_walls.affine import AffineMap
from static_walls.lattice import VOID, Lattice

ALONG_X, ALONG_Y = range(2)
SXX, SYY, SXY = range(3)
CORNERS = np.array([(0, 0), (1, 0), (0, 1), (1, 1)])
# The links of a cell: two corners, the stress that the link carries, and the cell's share of it.
CELL_LINKS = [
    (0, 1, SXX, 0.5),
    (2, 3, SXX, 0.5),
    (0, 2, SYY, 0.5),
    (1, 3, SYY, 0.5),
    (0, 3, SXY, 0.5),
    (1, 2, SXY, -0.5),
]
GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)


class Hats(NamedTuple):
    """The hats that reach a point, with their values and slopes there. A node can be listed more than once."""

    nodes: Indices
    value: Array
    dx: Array
    dy: Array


def gauss_points_along(edge: Edge) -> Iterator[tuple[Indices, Array, float]]:
    """Two for each cell that the edge passes: the cell, the point, and the length that it stands for."""
    along = edge.end - edge.start
    cuts = {0.0, 1.0}
    for axis in (ALONG_X, ALONG_Y):
        if abs(along[axis]) > TIE:
            low, high = sorted([edge.start[axis], edge.end[axis]])
            grid_lines = np.arange(np.ceil(low), high)
            cuts.update((grid_lines - edge.start[axis]) / along[axis])
    for begin, end in pairwise(sorted(cuts)):
        middle = edge.start + along * (begin + end) / 2
        # An edge on the border of two cells belongs to the one in the body.
        cell = np.floor(middle - TIE * edge.normal).astype(int)
        for share in GAUSS_POINTS:
            point = edge.start + along * (begin + share * (end - begin))
            yield cell, point, edge.length * (end - begin) / 2


class VirtualWork:
    def __init__(self, lattice: Lattice) -> None:
        self.lattice = lattice
        self.force = AffineMap(2 * lattice.count, 3 * lattice.count)  # As a map of the stresses.
        self.is_held = np.zeros((lattice.count, 2), bool)
        self._stand_ins: dict[tuple[int, int], tuple[Indices, Array]] = {}

        for cell, part in self._irregular_cells():
            self._add_true_work(cell, part)
            self._take_off_work_of_links(cell)
        for edge in lattice.edges:
            for cell, point, length in gauss_points_along(edge):
                hats = self._hats(cell, point)
                self.is_held[hats.nodes] |= edge.wall.holds
                self._add_traction(hats, lattice.traction(edge, point) * length)
                # At a sharp tip, the correction could make a run grow.
                if not self._is_at_sharp_tip(point):
                    self._add_bending_correction(hats, edge.normal * length)

    def _irregular_cells(self) -> Iterator[tuple[Indices, shapely.Geometry]]:
        """Those that meet the body and have a wall or a void corner, each with its part of the body."""
        polygon = self.lattice.polygon
        shapely.prepare(polygon)
        is_solid = self.lattice.numbers != VOID
        has_solid_corners = is_solid[:-1, :-1] & is_solid[1:, :-1] & is_solid[:-1, 1:] & is_solid[1:, 1:]
        a, b = np.indices(has_solid_corners.shape)
        squares = shapely.box(a, b, a + 1, b + 1)
        is_regular = has_solid_corners & shapely.contains(polygon, squares)
        for cell in np.argwhere(shapely.intersects(polygon, squares) & ~is_regular):
            yield cell, polygon.intersection(squares[tuple(cell)])

    def _add_true_work(self, cell: Indices, part: shapely.Geometry) -> None:
        """−∫ σ : ∇v over the part of the cell that is in the body, with one point at its centroid."""
        if part.area <= TIE:
            return
        hats = self._hats(cell, np.array(part.centroid.coords[0]))
        stress_weights = -part.area * hats.value
        self._add_product(hats, ALONG_X, hats.dx, SXX, stress_weights)
        self._add_product(hats, ALONG_X, hats.dy, SXY, stress_weights)
        self._add_product(hats, ALONG_Y, hats.dx, SXY, stress_weights)
        self._add_product(hats, ALONG_Y, hats.dy, SYY, stress_weights)

    def _take_off_work_of_links(self, cell: Indices) -> None:
        """Links between solid corners already carry their part of the force."""
        corners = np.array([self.lattice.numbers[a, b] for a, b in cell + CORNERS])
        # A link carries the mean stress of its ends, and acts on them in opposite directions.
        on_ends = np.array([[-0.5, -0.5], [0.5, 0.5]])
        for tail, head, component, share in CELL_LINKS:
            ends = corners[[tail, head]]
            if VOID in ends:
                continue
            for axis, extent in enumerate(CORNERS[head] - CORNERS[tail]):
                self.force.add_block(2 * ends + axis, 3 * ends + component, share * extent * on_ends)

    def _add_traction(self, hats: Hats, force: Array) -> None:
        for axis in (ALONG_X, ALONG_Y):
            np.add.at(self.force.constant, 2 * hats.nodes + axis, hats.value * force[axis])

    def _add_bending_correction(self, hats: Hats, normal_times_length: Array) -> None:
        """Without it, a beam of n rows is too stiff by 2/n²."""
        nx, ny = normal_times_length
        normal_slope = nx * hats.dx + ny * hats.dy
        self._add_product(hats, ALONG_X, hats.dx, SXX, ny * hats.dy / 6)
        self._add_product(hats, ALONG_Y, hats.dy, SYY, nx * hats.dx / 6)
        self._add_product(hats, ALONG_X, hats.dy, SXY, -normal_slope / 12)
        self._add_product(hats, ALONG_Y, hats.dx, SXY, -normal_slope / 12)

    def _add_product(self, hats: Hats, axis: int, slopes: Array, component: int, stress_weights: Array) -> None:
        """The force on each node gains the slope of its hat times a weighted sum of the nodes' stresses."""
        self.force.add_block(2 * hats.nodes + axis, 3 * hats.nodes + component, np.outer(slopes, stress_weights))

    def _is_at_sharp_tip(self, point: Array) -> bool:
        distances = np.linalg.norm(self.lattice.nodes - point, axis=1)
        return bool(np.count_nonzero(distances < 3) < 7)

    def _hats(self, cell: Indices, point: Array) -> Hats:
        s, t = point - cell
        values = [(1 - s) * (1 - t), s * (1 - t), (1 - s) * t, s * t]
        x_slopes = [t - 1, 1 - t, -t, t]
        y_slopes = [s - 1, -s, 1 - s, s]
        of_corners = []
        for (a, b), value, dx, dy in zip(cell + CORNERS, values, x_slopes, y_slopes, strict=True):
            if (a, b) not in self._stand_ins:
                self._stand_ins[a, b] = self._find_stand_ins(a, b)
            nodes, weights = self._stand_ins[a, b]
            of_corners.append(Hats(nodes, value * weights, dx * weights, dy * weights))
        return Hats(*(np.concatenate(parts) for parts in zip(*of_corners, strict=True)))

    def _find_stand_ins(self, a: int, b: int) -> tuple[Indices, Array]:
        """The solid nodes, with weights, that give node (a, b) its value. A void node takes that of a fitted plane."""
        if self.lattice.numbers[a, b] != VOID:
            return np.array([self.lattice.numbers[a, b]]), np.ones(1)
        offsets = self.lattice.nodes - (a, b)
        distances = np.linalg.norm(offsets, axis=1)
        for reach in (2.3, 3.2, 4.3):
            near = np.flatnonzero(distances < reach)
            plane = np.column_stack([np.ones(len(near)), offsets[near]])
            # Nodes that lie in a line do not fix a plane.
            if len(near) >= 3 and np.linalg.matrix_rank(plane) == 3:
                weighted = plane.T / distances[near] ** 4
                least_squares = np.linalg.solve(weighted @ plane, weighted)
                return near, least_squares[0]
        raise ValueError("the body is too thin for this lattice")
