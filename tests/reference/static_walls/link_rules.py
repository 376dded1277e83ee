"""The population that enters the body along a link that a wall cuts. See the program's walls/rules.rs.

Only the steady state is wanted here, so the rules need not tell one step from the next.
"""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from body import TIE, Edge
from elasticity import Array
from static_scheme import M01, M10, M12, M21, MOMENTS, OPPOSITE, THETA, VELOCITIES
from static_walls.affine import Combination
from static_walls.lattice import VOID, Lattice

LEAST_FRACTION = 0.25  # A link that is cut nearer to its node takes the traction from further along the wall.
SMOOTH = 0.3  # Normals that differ by less belong to one smooth part of a wall.
GRAZING = (0.03, 0.1)  # The sines between which a link along an axis ceases to graze the wall.


def leaving_population(lattice: Lattice, node: int, q: int) -> Combination:
    """The one that goes out, after the collision, along the link by which q comes in."""
    return Combination.at(node, lattice.collision[OPPOSITE[q]])


def entering_population(lattice: Lattice, node: int, q: int) -> Combination:
    rules = []
    for fraction, edge in lattice.crossings(node, q):
        wall_point = lattice.nodes[node] - fraction * VELOCITIES[q]
        rules += CutLink(lattice, node, q, fraction, edge, wall_point).kept_off_its_node().rules()
    # A tie gives several rules. Their mean keeps the answer the same when the body is turned or mirrored.
    return sum(rules, Combination()) / len(rules)


@dataclass(frozen=True)
class CutLink:
    lattice: Lattice
    node: int
    q: int
    fraction: float
    edge: Edge
    wall_point: Array

    @property
    def velocity(self) -> tuple[int, int]:
        i, j = VELOCITIES[self.q]
        return int(i), int(j)

    @property
    def is_diagonal(self) -> bool:
        return all(self.velocity)

    def kept_off_its_node(self) -> "CutLink":
        is_oblique = np.abs(self.edge.normal).min() > TIE
        if (
            not (self.lattice.is_balanced and is_oblique)
            or self.edge.wall.holds.any()
            or self.fraction >= LEAST_FRACTION
        ):
            return self
        on_the_link = shapely.Point(self.lattice.nodes[self.node] - LEAST_FRACTION * VELOCITIES[self.q])
        edge = self.lattice.nearest_edge(on_the_link)
        if edge.wall is not self.edge.wall or np.linalg.norm(edge.normal - self.edge.normal) >= SMOOTH:
            return self
        line = shapely.LineString([edge.start, edge.end])
        wall_point = np.array(line.interpolate(line.project(on_the_link)).coords[0])
        return replace(self, fraction=LEAST_FRACTION, edge=edge, wall_point=wall_point)

    def rules(self) -> list[Combination]:
        # A link along an axis serves the component along itself, and a diagonal link the component along the wall.
        along_wall = np.abs(self.edge.normal).argmin()
        along_link = np.abs(VELOCITIES[self.q]).argmax()
        component = along_wall if self.is_diagonal else along_link
        if self.edge.wall.holds[component]:
            return [self._displacement_rule()]
        if not self.is_diagonal:
            return [self._traction_rule(serves_x=bool(along_link == 0))]
        nx, ny = np.abs(self.edge.normal)
        if abs(nx - ny) < TIE:
            return [self._traction_rule(serves_x=True), self._traction_rule(serves_x=False)]
        return [self._traction_rule(serves_x=ny > nx)]

    def _stress(self, node: int) -> list[Combination]:
        return [Combination.at(node, weights) for weights in self.lattice.scheme.stress]

    def _strain(self) -> list[Combination]:
        scheme = self.lattice.scheme
        sxx, syy, sxy = self._stress(self.node)
        dilation = (sxx + syy) / (4 * scheme.bulk)
        distortion = (sxx - syy) / (4 * scheme.shear)
        return [dilation + distortion, dilation - distortion, sxy / scheme.shear]

    def _displacement_rule(self) -> Combination:
        i, j = self.velocity
        wall = self.edge.wall
        prescribed = wall.displacement.at(self.lattice.to_scenario_units(self.wall_point))
        u = [Combination(constant=component) for component in prescribed]
        if self.is_diagonal and not wall.holds.all():
            free_axis = int(wall.holds.argmin())
            u[free_axis] = self._free_displacement(free_axis)

        exx, eyy, gamma = self._strain()
        strain_along_link = exx * i**2 + eyy * j**2 + gamma * (i * j)
        weight = THETA / 2 if self.is_diagonal else 1 - THETA
        from_wall = u[0] * i + u[1] * j + strain_along_link * (self.fraction - 0.5)
        return leaving_population(self.lattice, self.node, self.q) + from_wall * weight

    def _free_displacement(self, axis: int) -> Combination:
        """A simple support does not prescribe the displacement across itself, so that comes from the nodes."""
        along_wall = VELOCITIES[self.q] * self.edge.wall.holds
        at_node = Combination.at(self.node, MOMENTS[axis])
        across_to_wall = -self._strain()[axis] * (self.fraction * self.velocity[axis])
        # Interpolate towards the neighbour on the side of the wall point. If it is void, extrapolate from the other.
        for side in (1, -1):
            neighbour = self.lattice.neighbour(self.node, -side * along_wall)
            if neighbour != VOID:
                difference = Combination.at(neighbour, MOMENTS[axis]) - at_node
                return at_node + across_to_wall + difference * (side * self.fraction)
        return at_node + across_to_wall

    def _traction_rule(self, serves_x: bool) -> Combination:
        """The link serves one component of the traction. dx_ and dy_ mark derivatives."""
        i, j = self.velocity
        nx, ny = map(float, self.edge.normal)
        sxx, syy, sxy = self._stress(self.node)

        # What the traction at the node lacks of the prescribed one.
        tx, ty = map(float, self.lattice.traction(self.edge, self.wall_point))
        lack_x = -(sxx * nx + sxy * ny) + tx
        lack_y = -(sxy * nx + syy * ny) + ty

        # The third moments hold the derivatives of σxy, and equilibrium gives two more.
        dy_sxy = Combination.at(self.node, MOMENTS[M12] - THETA * MOMENTS[M10])
        dx_sxy = Combination.at(self.node, MOMENTS[M21] - THETA * MOMENTS[M01])
        dx_sxx = -dy_sxy
        dy_syy = -dx_sxy
        dx_tx = dx_sxx * nx + dx_sxy * ny
        dy_ty = dy_sxy * nx + dy_syy * ny

        # How much the traction falls from the node to the wall.
        from_wall_x, from_wall_y = map(float, self.lattice.nodes[self.node] - self.wall_point)
        fall = dx_tx * from_wall_x if serves_x else dy_ty * from_wall_y

        # The last two derivatives are differences with a neighbour.
        offset = self._offset_from_solid_neighbour(serves_x)
        if offset is not None:
            a, b = offset
            neighbour_sxx, neighbour_syy, _ = self._stress(self.lattice.neighbour(self.node, (-a, -b)))
            if serves_x:
                dy_sxx = (sxx - neighbour_sxx - dx_sxx * a) * b
                fall += (dy_sxx * nx + dy_sxy * ny) * from_wall_y
            else:
                dx_syy = (syy - neighbour_syy - dy_syy * b) * a
                fall += (dx_sxy * nx + dx_syy * ny) * from_wall_x
        sign = i if serves_x else j

        rule = -leaving_population(self.lattice, self.node, self.q)
        if not self.is_diagonal:
            rule += lack_x * i + lack_y * j - sxx * i**2 - syy * j**2
            rule += (dx_sxx * i + dy_syy * j) * ((1 - self._grazing()) / 2)
            return rule + fall * sign

        rule += (lack_x if serves_x else lack_y) * (sign / 2) - sxy * (i * j / 2)
        # Without a neighbour, the rule stays of first order.
        if offset is None:
            return rule
        return rule + (dy_sxy * i + dx_sxy * j) / 4 + fall * (sign / 2)

    def _grazing(self) -> float:
        if not self.lattice.is_balanced:
            return 0.0
        sine = abs(VELOCITIES[self.q] @ self.edge.normal)
        neighbours = sum(self.lattice.neighbour(self.node, velocity) != VOID for velocity in VELOCITIES)
        if neighbours <= 3:
            # The few links of a corner give less damping.
            return float(sine < 0.5 - TIE)
        return float(np.interp(sine, GRAZING, (1.0, 0.0)))

    def _offset_from_solid_neighbour(self, serves_x: bool) -> tuple[int, int] | None:
        """The best neighbour is the one straight behind the node, as seen from the wall."""
        a, b = np.where(self.edge.normal < 0, -1, 1)
        straight = [(0, b), (0, -b)] if serves_x else [(a, 0), (-a, 0)]
        diagonal = [(a, b), (-a, b), (a, -b), (-a, -b)]
        for x, y in straight + diagonal:
            if self.lattice.neighbour(self.node, (-x, -y)) != VOID:
                return x, y
        return None
