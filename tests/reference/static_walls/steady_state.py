"""Puts streaming, the link rules and the balance together, and solves for the populations that a step leaves alone."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from elasticity import Array, Errors, relative_errors
from fitting import fit_quadratic
from scenario import Scenario
from static_scheme import MOMENTS, VELOCITIES
from static_walls.affine import AffineMap
from static_walls.balance import VirtualWork
from static_walls.lattice import VOID, Lattice
from static_walls.link_rules import entering_population, leaving_population


def plain_step(lattice: Lattice) -> tuple[AffineMap, AffineMap]:
    """Two maps of the populations: one step, and the force that the cut links put on each node in that step."""
    step = AffineMap(8 * lattice.count, 8 * lattice.count)
    link_force = AffineMap(2 * lattice.count, 8 * lattice.count)
    for q, velocity in enumerate(VELOCITIES):
        a, b = (lattice.nodes - velocity).T
        upstream = lattice.numbers[a, b]

        streamed = np.flatnonzero(upstream != VOID)[:, np.newaxis]
        step.add(8 * streamed + q, 8 * upstream[streamed] + np.arange(8), lattice.collision[q])

        for node in np.flatnonzero(upstream == VOID).tolist():
            entering = entering_population(lattice, node, q)
            step.add_combination(8 * node + q, entering)
            exchanged = entering + leaving_population(lattice, node, q)
            for axis in range(2):
                link_force.add_combination(2 * node + axis, exchanged * velocity[axis])
    return step, link_force


def balance(lattice: Lattice, link_force: AffineMap) -> tuple[sparse.csr_matrix, Array]:
    """What a step must add so that each node gets the force that it lacks, as a matrix and a constant."""
    work = VirtualWork(lattice)
    each_node = sparse.eye(lattice.count)
    stresses = sparse.kron(each_node, lattice.scheme.stress)
    lacking_matrix = work.force.matrix() @ stresses - link_force.matrix()
    lacking_constant = work.force.constant - link_force.constant
    # Where a wall holds the node, the force that it lacks is the reaction, and is not added.
    only_free = sparse.diags(np.where(work.is_held.ravel(), 0.0, 1.0))
    to_populations = sparse.kron(each_node, lattice.scheme.at_rest) @ only_free
    return to_populations @ lacking_matrix, to_populations @ lacking_constant


class SteadyState:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.lattice = lattice = Lattice(scenario)
        step, link_force = plain_step(lattice)
        matrix = step.matrix()
        constant = step.constant
        if lattice.is_balanced:
            added_matrix, added_constant = balance(lattice, link_force)
            matrix = matrix + added_matrix
            constant = constant + added_constant

        # Steady means f = matrix @ f + constant.
        system = sparse.eye(8 * lattice.count) - matrix
        populations = spsolve(system.tocsc(), constant).reshape(lattice.count, 8).T
        self.u: Array = MOMENTS[:2] @ populations
        self.stress: Array = lattice.scheme.stress @ populations / lattice.stress_to_lattice

    def values_at(self, point: Array) -> Array:
        """ux, uy, σxx, σyy and σxy, from the nodes within 3.2 cells."""
        offsets = self.lattice.nodes - self.lattice.to_cells(point)
        is_near = np.linalg.norm(offsets, axis=1) < 3.2
        values = np.concatenate([self.u, self.stress])
        return fit_quadratic(offsets[is_near].T, values[:, is_near])

    def errors(self) -> Errors:
        exact = self.scenario.exact
        positions = self.lattice.to_scenario_units(self.lattice.nodes).T
        return relative_errors(self.u, self.stress, exact.displacement.at(positions), exact.stress.at(positions))
