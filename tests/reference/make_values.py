"""Computes the reference values of the Rust tests again, and prints them under the name of each test.

Nothing here runs Elastolab or changes a file. docs/verification.md explains the groups.
"""

import argparse
from collections.abc import Callable, Iterable

import numpy as np

from continuum import model_of, solve_adaptively
from elasticity import Material
from finite_elements import bilinear_errors
from fitting import fit_orders
from scenario import FOLDER, Scenario, read_toml
from static_periodic import PeriodicLattice
from static_scheme import StaticScheme, most_accurate_e_tilde, stability_boundary
from static_walls.steady_state import SteadyState
from wave_speeds import plane_wave_error, rayleigh_wave_error
from waves import Side, WaveLattice, WaveScheme, p_speed, rayleigh_speed, s_speed

BODIES = read_toml(FOLDER / "bodies.toml")
QUANTITIES = ["ux", "uy", "sxx", "syy", "sxy"]
NORMS = "u in L2, u in L∞, stress in L2, stress in L∞"
WALL_TESTS = "src/solver/statics/walls/tests"
WAVE_TESTS = "src/solver/waves/tests"


def heading(file: str, test: str, columns: str) -> None:
    print(f"\n{file}: {test}\n  ({columns})")


def row(label: str, values: Iterable[float], style: str) -> None:
    numbers = "".join(f"{value:>15{style}}" for value in values)
    print(f"  {label:<36}{numbers}", flush=True)


def scheme() -> None:
    file = "src/scheme/tests.rs"
    heading(file, "error_constants", "ν = 0.8, Ẽ = 0.085")
    row("C1 to C5", StaticScheme(0.085, 0.8).c_constants(), ".6e")
    row("D1 to D3", StaticScheme(0.085, 0.8).d_constants(), ".6e")

    heading(file, "best_values_of_e_tilde", "the Ẽ with the least error estimate")
    for nu in (-0.4, 0.3, 0.5, 0.8):
        row(f"improved, ν = {nu}", [most_accurate_e_tilde(nu, StaticScheme.r1)], ".6f")
    row("standard, ν = 0.8", [most_accurate_e_tilde(0.8, StaticScheme.r2)], ".4f")

    heading(file, "the_boundary_is_a_straight_line", "the least stable Ẽ, and (1 − 3ν)/18")
    for nu in (-0.9, -0.6, -0.3, 0.0, 0.15, 0.3):
        row(f"ν = {nu}", [stability_boundary(nu, 0.002, 0.3), (1 - 3 * nu) / 18], ".4f")

    heading(file, "the_lobe_near_incompressibility", "the least and the greatest unstable Ẽ")
    for nu in (0.997, 0.998, 0.999):
        row(f"ν = {nu}", [stability_boundary(nu, 0.002, 0.09), stability_boundary(nu, 0.09, 0.5)], ".4f")

    heading(file, "spectral_radii", "the largest spectral radius")
    unstable = [(-0.4, 0.082), (-0.4, 0.11), (0.0, 0.045), (0.998, 0.09)]
    stable = [(-0.4, 0.13), (0.0, 0.06), (0.995, 0.09)]
    for nu, e_tilde in unstable + stable:
        radius, _ = StaticScheme(e_tilde, nu).worst_wave()
        row(f"ν = {nu}, Ẽ = {e_tilde}", [radius], ".5f")
    radius, wave_vector = StaticScheme(0.6, 0.9, tau3=0.05, tau4=0.25).worst_wave()
    row("off the axes", [radius], ".8f")
    row("its wave vector", wave_vector, ".4f")


def periodic() -> None:
    improved = Scenario.preset("trig").with_lattice(resolution=20)
    standard = improved.with_lattice(scheme="standard", e_tilde=0.11)
    fourth_order = Scenario.preset("separable").with_lattice(resolution=20)
    gaussian = Scenario.preset("gaussian").with_lattice(resolution=100)
    cases = {"trig, standard": standard, "trig": improved, "separable": fourth_order}

    heading("src/solver/statics/tests.rs", "the_table_of_errors_by_stepping", NORMS)
    for steps in (10, 1000):
        row(f"trig, standard, {steps} steps", PeriodicLattice(standard).errors(steps), ".6e")
    for name, scenario in (cases | {"gaussian": gaussian}).items():
        row(f"{name}, steady", PeriodicLattice(scenario).errors(), ".6e")

    file = "src/analysis/tests.rs"
    heading(file, "orders_of_the_three_schemes", NORMS)
    resolutions = [20, 40, 60, 80, 100]
    for name, scenario in cases.items():
        study = [PeriodicLattice(scenario.with_lattice(resolution=n)).errors() for n in resolutions]
        row(name, fit_orders(resolutions, study), ".3f")

    columns = "the lattice's u and stress; the elements' u, stress at Gauss points, and stress at centres"
    heading(file, "the_finite_element_table", columns)
    for resolution in (60, 100, 200):
        scenario = gaussian.with_lattice(resolution=resolution)
        errors = PeriodicLattice(scenario).errors()
        row(f"N = {resolution}", [errors.u_l2, errors.stress_l2, *bilinear_errors(scenario)], ".4e")


def walls() -> None:
    file = f"{WALL_TESTS}/manufactured.rs"
    heading(file, "the_balanced_cantilever_has_the_errors_of_another_implementation", "u in L2")
    for resolution in (32, 64, 128):
        cantilever = Scenario.preset("cantilever").with_lattice(resolution=resolution)
        row(f"N = {resolution}", [SteadyState(cantilever).errors().u_l2], ".2e")

    test = "on_curved_walls_the_displacement_is_of_second_order_and_the_stress_of_at_least_one_and_a_half"
    heading(file, test, "u in L2, stress in L2")
    errors = SteadyState(Scenario.preset("kirsch").with_lattice(resolution=96, walls="plain")).errors()
    row("kirsch, plain walls", [errors.u_l2, errors.stress_l2], ".2e")


def bodies() -> None:
    columns = "by finite elements, by the lattice, and the lattice's error in per cent"
    heading(f"{WALL_TESTS}/benchmarks.rs", "ordinary_bodies_match_finite_elements", columns)
    for body in BODIES["ordinary"]:
        scenario = Scenario.preset(body["preset"]) if "preset" in body else Scenario.parse(body["scenario"])
        point = np.array(body["point"], float)
        quantity = QUANTITIES.index(body["quantity"])
        by_elements = model_of(scenario, [body["point"]]).solve().values_at(point)[quantity]
        by_lattice = SteadyState(scenario.with_lattice(resolution=body["resolution"])).values_at(point)[quantity]
        per_cent = round(100 * (by_lattice / by_elements - 1), 3)
        row(f"{body['name']}, {body['quantity']}", [by_elements, by_lattice, per_cent], ".6g")


def small_features() -> None:
    file = f"{WALL_TESTS}/small_features.rs"
    heading(file, "every_claim_covers_the_error", "ux, uy, σxx, σyy, σxy, and the peak von Mises stress")
    for body in read_toml(FOLDER / "small_features.toml")["body"]:
        point = np.array(body["point"], float)
        solution = solve_adaptively(Scenario.parse(body["scenario"]), [body["point"]])
        print(f"  {body['name']}")
        row("  computed", [*solution.values_at(point), solution.peak_von_mises()], ".5g")
        row("  in small_features.toml", [*body["values"], body["peak"]], ".5g")

    tests = {
        "contact": "a_narrow_load_is_named_and_its_stress_is_read",
        "shoulder": "a_node_right_at_a_kink_of_a_traced_curve_has_no_spike",
    }
    for name, test in tests.items():
        heading(file, test, "the peak von Mises stress")
        solution = solve_adaptively(Scenario.parse(BODIES[name]["scenario"]))
        row(name, [solution.peak_von_mises()], ".4g")


def composites() -> None:
    test = "every_claim_covers_the_error_against_finite_elements"
    heading(f"{WALL_TESTS}/bonds.rs", test, "ux, uy, σxx, σyy and σxy")
    for body in read_toml(FOLDER / "composites.toml")["body"]:
        solution = model_of(Scenario.parse(body["scenario"]), body["points"]).solve()
        for point, values in zip(body["points"], body["values"], strict=True):
            print(f"  {body['name']}, at {point}")
            row("  computed", solution.values_at(np.array(point, float)), ".5g")
            row("  in composites.toml", values, ".5g")


def boxes() -> None:
    test = "the_claim_covers_the_error_on_made_up_bodies"
    heading("src/analysis/magnify/tests.rs", test, "the peak von Mises stress: computed, and in the file")
    for body in read_toml(FOLDER / "magnified_features.toml")["body"]:
        row(body["name"], [solve_adaptively(Scenario.parse(body["scenario"])).peak_von_mises(), body["peak"]], ".5g")


def single_values() -> None:
    for case in BODIES["single"]:
        scenario = Scenario.preset(case["preset"]) if "preset" in case else Scenario.parse(case["scenario"])
        points = case.get("points", [])
        heading(case["file"], case["test"], "the peak von Mises stress; at a point ux, uy, σxx, σyy and σxy")
        solution = model_of(scenario, points).solve()
        row("peak", [solution.peak_von_mises()], ".5g")
        for point in points:
            row(f"at {point}", solution.values_at(np.array(point, float)), ".6g")


def modes() -> None:
    for case in BODIES["modes"]:
        heading(case["file"], case["test"], "the lowest frequencies")
        rigid = case.get("rigid_motions", 0)
        row("", model_of(Scenario.parse(case["scenario"])).frequencies(rigid + case["count"])[rigid:], ".6g")


def cells() -> None:
    for case in BODIES["cells"]:
        heading(case["file"], case["test"], "C11, C12, C33, and Young's modulus along x")
        stiffness = model_of(Scenario.parse(case["scenario"])).cell_stiffness()
        row("", [*stiffness[0, :2], stiffness[2, 2], 1 / np.linalg.inv(stiffness)[0, 0]], ".5g")


def waves() -> None:
    manufactured_wave()
    wave_speeds()

    heading("src/scheme/waves/tests.rs", "the_eigenvalues_put_the_limit_at_one_half", "radius at C = 0.5 and 0.501")
    for nu in (-0.99, -0.5, 0.3, 0.99):
        row(f"ν = {nu}", [WaveScheme(Material(nu), courant).spectral_radius() for courant in (0.5, 0.501)], ".4f")

    heading(f"{WAVE_TESTS}/sharp_loads.rs", "a_moved_wall_counts_in_the_uncertainty", "uy at the tip")
    beam = BODIES["ramp"]
    solution = model_of(Scenario.parse(beam["scenario"])).after_ramp(beam["duration"], mode_count=30)
    row("thirty modes of finite elements", [solution.values_at(np.array(beam["point"]))[1]], ".4f")


def manufactured_wave() -> None:
    heading(f"{WAVE_TESTS}/reference_values.rs", "errors_and_orders_of_the_manufactured_wave", NORMS)
    scenario = Scenario.preset("manufactured-wave")
    wave_scheme = WaveScheme(scenario.material, scenario.table("waves")["courant"])
    duration = float(scenario.formula(scenario.table("waves")["duration"]))
    cases = {
        "periodic": (Side.PERIODIC,) * 4,
        "four held sides": (Side.EXACT_DISPLACEMENT,) * 4,
        "four loaded sides": (Side.EXACT_TRACTION,) * 4,
        "one held side": (Side.EXACT_DISPLACEMENT,) + (Side.EXACT_TRACTION,) * 3,
    }
    resolutions = [80, 160]
    for name, sides in cases.items():
        study = [WaveLattice(wave_scheme, scenario.exact, (n, n), sides).errors_at(duration) for n in resolutions]
        row(f"{name}, N = 80", study[0], ".4e")
        row("  orders from there to 160", fit_orders(resolutions, study), ".2f")


def wave_speeds() -> None:
    material = Material(nu=0.3)
    wave_scheme = WaveScheme(material, courant=0.4)

    columns = "error of the speed in per cent: P and S along an axis, P and S along a diagonal"
    heading("src/scheme/waves/tests.rs", "dispersion_is_that_of_travelling_waves", columns)
    errors = {}
    for nodes in (10, 40):
        along_axis = [plane_wave_error(wave_scheme, nodes, kind, is_diagonal=False) for kind in ("P", "S")]
        along_diagonal = [plane_wave_error(wave_scheme, nodes, kind, is_diagonal=True) for kind in ("P", "S")]
        row(f"{nodes} nodes", along_axis + along_diagonal, ".3f")
        errors[nodes] = along_axis

    heading(f"{WAVE_TESTS}/reference_values.rs", "p_s_and_rayleigh_waves_have_their_speeds", "P, S, Rayleigh")
    speeds = [p_speed(material), s_speed(material), rayleigh_speed(material) / s_speed(material)]
    row("speeds; Rayleigh's over that of S", speeds, ".6f")
    row("errors in per cent, 40 nodes", [*errors[40], rayleigh_wave_error(wave_scheme, 40)], ".3f")


GROUPS: dict[str, Callable[[], None]] = {
    "scheme": scheme,
    "periodic": periodic,
    "walls": walls,
    "bodies": bodies,
    "small-features": small_features,
    "composites": composites,
    "boxes": boxes,
    "single-values": single_values,
    "modes": modes,
    "cells": cells,
    "waves": waves,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"{', '.join(GROUPS)}; all of them by default")
    names = parser.parse_args().groups or list(GROUPS)
    for name in names:
        if name not in GROUPS:
            parser.error(f"there is no group {name!r}: choose from {', '.join(GROUPS)}")
    for name in names:
        GROUPS[name]()


if __name__ == "__main__":
    main()
