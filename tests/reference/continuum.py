"""Quadratic triangles, which stand in for the true solution of a body with walls. Each has one material."""

from functools import cached_property

import numpy as np
import shapely
import skfem
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, SuperLU, eigsh, splu
from scipy.spatial import KDTree
from skfem.helpers import div, dot

from body import Wall, search_tree
from elasticity import Array, Indices
from finite_elements import load_vector, prescribe, quadrature_points, strain
from fitting import fit_quadratic
from meshing import SIZE_AT_CORNERS, Mesher
from scenario import Scenario

REFINEMENTS = 8
TRIANGLES_SPLIT_EACH_TIME = 200
SINGULAR_GROWTH = 1.03  # A corner is singular if the stress is this many times as high at a tenth of the distance.


class Model:
    """The equations of a body on one mesh."""

    def __init__(self, scenario: Scenario, mesher: Mesher, mesh: skfem.MeshTri) -> None:
        self.scenario = scenario
        self.mesher = mesher
        self.mesh = mesh
        self.basis = skfem.Basis(mesher.curved(mesh), skfem.ElementVector(skfem.ElementTriP2()))
        self.points = quadrature_points(self.basis)
        self.part = mesher.body.part_at(mesh.p[:, mesh.t].mean(axis=1))
        materials = mesher.body.materials
        self.hooke = np.array([material.stiffness for material in materials])[self.part]
        self.density = np.array([material.density for material in materials])[self.part, np.newaxis]
        self.stiffness = skfem.BilinearForm(lambda u, v, _: dot(self.stress(strain(u)), strain(v))).assemble(self.basis)

        # Heat lowers both normal stresses by 2 K α ΔT.
        self.temperature = scenario.field(scenario.table("load"), "temperature").at(self.points)[0]
        per_degree = [2 * material.bulk_modulus * material.in_plane_stress().expansion for material in materials]
        self.thermal_stress = np.array(per_degree)[self.part, np.newaxis] * self.temperature
        self.load = load_vector(self.basis, self._body_force())
        self.load += skfem.LinearForm(lambda v, _: self.thermal_stress * div(v)).assemble(self.basis)

        self.prescribed = self.basis.zeros()
        self.held: dict[Wall, Indices] = {}
        # For each direction of each pin, the row that takes a displacement to its mean along the pin.
        self.pins: list[tuple[Wall, Array]] = []
        for wall, facets in self._facets_of_walls().items():
            self._add_wall(wall, facets)

    def stress(self, strains: Array) -> Array:
        return np.asarray(np.einsum("tij,jtp->itp", self.hooke, strains))

    def _body_force(self) -> Array:
        total = self.scenario.field(self.scenario.table("load"), "bx", "by").at(self.points)
        for force in self.scenario.tables.get("force", []):
            offsets = self.points - np.reshape(force["at"], (2, 1, 1))
            shape = np.exp(-np.sum(offsets**2, axis=0) / force["radius"] ** 2)
            volume = np.sum(shape * self.basis.dx) * self.scenario.material.thickness
            total += np.reshape(force["force"], (2, 1, 1)) * shape / volume
        return total

    def _facets_of_walls(self) -> dict[Wall, Indices]:
        edges = self.mesher.body.edges
        facets = self.mesh.boundary_facets()
        middles = self.mesh.p[:, self.mesh.facets[:, facets]].mean(axis=1)
        of_walls: dict[Wall, list[int]] = {}
        for facet, edge in zip(facets, search_tree(edges).nearest(shapely.points(middles.T)), strict=True):
            of_walls.setdefault(edges[edge].wall, []).append(facet)
        return {wall: np.array(own) for wall, own in of_walls.items()}

    def _add_wall(self, wall: Wall, facets: Indices) -> None:
        # On the straight triangles: skfem cannot integrate along the smallest curved ones. A load differs by 3e-5.
        on_wall = skfem.FacetBasis(self.mesh, self.basis.elem, facets=facets)
        places = quadrature_points(on_wall)
        self.load += load_vector(on_wall, wall.traction(places, np.array(on_wall.normals)))
        for direction in wall.pinned_along:
            self.pins.append((wall, load_vector(on_wall, direction.reshape(2, 1, 1) + 0 * places) / wall.length))
        axes = np.flatnonzero(wall.holds).tolist()
        if axes:
            held = [prescribe(self.prescribed, self.basis, facets, axis, wall.displacement) for axis in axes]
            self.held[wall] = np.concatenate(held)

    @cached_property
    def expansion(self) -> sparse.csr_matrix:
        """Takes the unknowns to the displacements. Twins on periodic sides share one, and what is held has none."""
        body = self.mesher.body
        size = body.upper_right - body.lower_left
        steps = np.round((self.basis.doflocs.T - body.lower_left) / size * 1e9).astype(int)
        for edge in body.edges:
            if edge.wall.is_periodic:
                steps[:, np.argmax(abs(edge.normal))] %= 10**9
        components = np.arange(self.basis.N) % 2
        twins = np.unique(np.column_stack([steps, components]), axis=0, return_inverse=True)[1].ravel()
        held = [twins[unknowns] for unknowns in self.held.values()]
        # In a cell, one node stands still.
        is_cell = not held and not self.pins and any(edge.wall.is_periodic for edge in body.edges)
        free = np.setdiff1d(twins, np.concatenate([twins[:2] if is_cell else [], *held]))
        return sparse.csr_matrix((np.ones(self.basis.N), (np.arange(self.basis.N), twins)))[:, free]

    def factorised(self, matrix: sparse.csr_matrix) -> SuperLU:
        """For the unknowns, and then a Lagrange multiplier for each of the `pins`."""
        reduced = self.expansion.T @ matrix @ self.expansion
        if self.pins:
            rows = sparse.csr_matrix([row for _, row in self.pins]) @ self.expansion * reduced.diagonal().mean()
            reduced = sparse.bmat([[reduced, rows.T], [rows, None]])
        return splu(sparse.csc_matrix(reduced), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.001)

    def response(self, factors: SuperLU, load: Array) -> Array:
        """The displacement under a load, with all supports at rest."""
        unknowns = factors.solve(np.concatenate([self.expansion.T @ load, np.zeros(len(self.pins))]))
        return np.asarray(self.expansion @ unknowns[: self.expansion.shape[1]])

    def solve(self) -> "Solution":
        load = self.load - self.stiffness @ self.prescribed
        return Solution(self, self.prescribed + self.response(self.factorised(self.stiffness), load))

    def modes(self, count: int) -> tuple[Array, Array]:
        """The lowest ω², and their shapes with a modal mass of 1. Any rigid motions come first."""
        mass = skfem.BilinearForm(lambda u, v, _: self.density * dot(u, v)).assemble(self.basis)
        # A small shift lets a body that nothing holds be factorised.
        shift = -1e-5 * self.hooke.max() / self.density.max() / self.mesher.size**2
        factors = self.factorised(self.stiffness - shift * mass)
        inverse = LinearOperator(mass.shape, matvec=lambda load: self.response(factors, load))
        squares, shapes = eigsh(self.stiffness, count, mass, sigma=shift, OPinv=inverse)
        order = np.argsort(squares)
        return squares[order], shapes[:, order]

    def frequencies(self, count: int) -> Array:
        return np.asarray(np.sqrt(abs(self.modes(count)[0])) / (2 * np.pi))

    def after_ramp(self, duration: float, mode_count: int) -> "Solution":
        """The body starts at rest, and its load grows evenly from nothing to its full size. A sum of natural modes."""
        squares, shapes = self.modes(mode_count)
        # Each mode solves q'' + ω² q = F t/duration.
        angles = np.sqrt(squares) * duration
        return Solution(self, shapes @ (shapes.T @ self.load / squares * (1 - np.sin(angles) / angles)))

    def cell_stiffness(self) -> Array:
        """The mean stress for each unit mean strain (εxx, εyy, γ)."""
        factors = self.factorised(self.stiffness)
        area = np.prod(self.mesher.body.upper_right - self.mesher.body.lower_left)

        def mean_stress(unit: Array) -> Array:
            mean = unit.reshape(3, 1, 1) + 0 * self.basis.dx
            load = skfem.LinearForm(lambda v, _: -dot(self.stress(mean), strain(v))).assemble(self.basis)
            periodic = self.basis.interpolate(self.response(factors, load))
            return np.asarray(np.sum(self.stress(mean + strain(periodic)) * self.basis.dx, axis=(1, 2)) / area)

        return np.array([mean_stress(unit) for unit in np.eye(3)])


class Solution:
    """A displacement of a model. Its `values` at the quadrature points are ux, uy, σxx, σyy, σxy and ΔT."""

    def __init__(self, model: Model, displacement: Array) -> None:
        self.model = model
        self.displacement = displacement
        u = model.basis.interpolate(displacement)
        self.values = np.concatenate([np.array(u), model.stress(strain(u)), [model.temperature]])
        self.values[2:4] -= model.thermal_stress
        self._trees: dict[int, tuple[Indices, KDTree]] = {}

    def error_estimates(self) -> Array:
        """The energy of the stress's variation within each triangle."""
        variation = self.values[2:5].var(axis=2).sum(axis=0)
        return np.asarray(variation * self.model.basis.dx.sum(axis=1) / self.model.hooke[:, 2, 2])

    def values_in(self, part: int, point: Array) -> Array:
        """The stress jumps between triangles, so the nearest five of a part are fitted together."""
        if part not in self._trees:
            own = np.flatnonzero(self.model.part == part)
            self._trees[part] = own, KDTree(self.model.points[:, own].mean(axis=2).T)
        own, tree = self._trees[part]
        nearest = own[tree.query(point, k=5)[1]]
        offsets = self.model.points[:, nearest].reshape(2, -1) - point.reshape(2, 1)
        return fit_quadratic(offsets, self.values[:, nearest].reshape(6, -1))

    def values_at(self, point: Array) -> Array:
        """ux, uy, σxx, σyy and σxy."""
        centres = self.model.points.mean(axis=2)
        body = self.model.mesher.body
        nearest = np.argmin(np.hypot(*(centres - point.reshape(2, 1))))
        is_inside = body.polygon.contains(shapely.Point(point))
        return self.values_in(int(body.part_at(point) if is_inside else self.model.part[nearest]), point)[:5]

    def reaction(self, wall: Wall) -> Array:
        """The force of a support on the body. It must not share a held unknown with another."""
        model = self.model
        residual = model.stiffness @ self.displacement - model.load
        rows = [row for pinned, row in model.pins if pinned is wall]
        unknowns = np.flatnonzero(np.any(rows, axis=0)) if rows else model.held[wall]
        force = [residual[unknowns[unknowns % 2 == axis]].sum() for axis in range(2)]
        return np.array([part * model.scenario.material.thickness for part in force])

    def peak_von_mises(self) -> float:
        """The highest local maximum, leaving out the corners at which the stress is infinite."""
        return max(self._peak_in(part) for part in np.unique(self.model.part).tolist())

    def _peak_in(self, part: int) -> float:
        model = self.model
        material = model.mesher.body.materials[part]
        own = model.part == part
        # The stress is linear in a triangle, so the quadrature points give its values at the three vertices.
        s, t = model.basis.X
        at_vertices = self.values[2:, own] @ np.linalg.pinv(np.array([1 - s - t, s, t]))
        triangles = model.mesh.t[:, own].T
        places = model.basis.mesh.doflocs[:, : model.mesh.nvertices].T
        uses = np.bincount(triangles.ravel(), minlength=len(places))
        means = [np.bincount(triangles.ravel(), of.ravel(), len(places)) / np.maximum(uses, 1) for of in at_vertices]
        heights = material.von_mises(np.array(means[:3]), means[3])

        is_left_out = uses == 0
        least = SIZE_AT_CORNERS * model.mesher.size
        for corner in model.mesher.corners:
            distance = np.linalg.norm(places - corner, axis=1) / least
            near, far = (heights[(distance > low) & (distance < 2 * low)].max(initial=0) for low in (10, 100))
            if near > SINGULAR_GROWTH * far:
                is_left_out |= distance < 200
            else:
                heights[distance < 10] = 0
        highest_beside = np.zeros(len(places))
        np.maximum.at(highest_beside, triangles, heights[triangles].max(axis=1, keepdims=True))
        maxima = np.flatnonzero((heights >= highest_beside) & ~is_left_out)
        if len(maxima) == 0:
            return 0.0
        top = maxima[heights[maxima].argmax()]
        nodes = np.unique(model.basis.element_dofs[::2, own][:, (triangles == top).any(axis=1)])
        fitted = np.array([self.values_in(part, node) for node in model.basis.doflocs[:, nodes].T]).T
        return float(material.von_mises(fitted[2:5], fitted[5]).max())


def model_of(scenario: Scenario, points: list[list[float]] | None = None) -> Model:
    """Its triangles are small at the `points`."""
    mesher = Mesher(scenario, np.reshape(points or [], (-1, 2)))
    return Model(scenario, mesher, mesher.first_mesh())


def solve_adaptively(scenario: Scenario, points: list[list[float]] | None = None) -> Solution:
    """A formula may hide a narrow load. It is found by solving again and again, with smaller triangles each time."""
    solution = model_of(scenario, points).solve()
    has_formula = any(edge.wall.has_formula for edge in solution.model.mesher.body.edges)
    for _ in range(REFINEMENTS if has_formula else 0):
        worst = np.argsort(solution.error_estimates())[-TRIANGLES_SPLIT_EACH_TIME:]
        solution = Model(scenario, solution.model.mesher, solution.model.mesh.refined(worst)).solve()
    return solution
