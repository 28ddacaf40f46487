"""Checks that LAMMPS and lebwohl follow one trajectory, then compares their speed, energy drift and minimizers."""

import math
import sys
import tempfile
import time
from collections.abc import Iterable
from functools import partial

import lammps
import numpy as np
from codes import AXES_32123, CONIC, DEFAULT, F32, F64, Code, Lebwohl, Spins, best_nanoseconds, bond_cosines, distance

TEMPERATURE = 1.1
DT = 0.01


class Lammps:
    """A bilinear and a biquadratic exchange between nearest neighbours, on a frozen lattice."""

    SPACING = 3.0

    def __init__(self, side: int, start: Spins, p1: float = 0.0) -> None:
        self.side = side
        self.engine = lammps.lammps(cmdargs=["-log", "none", "-screen", "none", "-nocite"])
        with tempfile.NamedTemporaryFile("w") as data:
            data.write(self.data_file(start))
            data.flush()
            self.engine.commands_list(["units metal", "atom_style spin", "atom_modify map array sort 0 0"])
            self.engine.command(f'read_data "{data.name}"')
        # At r = d the coupling 4 a (r/d)² exp(-(r/d)²) is 4 a / e, which must be 3 J / 2, or J p1.
        cutoff, bilinear, biquadratic = 1.1 * self.SPACING, p1 * math.e / 4, 1.5 * math.e / 4
        self.engine.commands_string(f"""
            mass 1 1
            pair_style spin/exchange/biquadratic {cutoff}
            pair_coeff * * biquadratic {cutoff} {bilinear} 0 {self.SPACING} {biquadratic} 0 {self.SPACING}
            neighbor 0.1 bin
            neigh_modify once yes
            fix 1 all nve/spin lattice frozen
            compute spins all property/atom id spx spy spz
            run 0 post no
        """)
        self.dt = 0.0

    def data_file(self, spins: Spins) -> str:
        """Atom number n is entry n - 1 of lebwohl's arrays."""
        lines = ["lattice", "", f"{len(spins)} atoms", "1 atom types"]
        lines += [f"0 {self.side * self.SPACING} {axis}lo {axis}hi" for axis in "xyz"]
        lines += ["", "Atoms # spin", ""]
        for place, spin in enumerate(spins):
            position = [self.SPACING * (place // self.side**axis % self.side) for axis in range(3)]
            lines.append(" ".join(map(str, [place + 1, 1, *position, *spin, 1])))
        return "\n".join(lines) + "\n"

    def step(self, dt: float, steps: int) -> None:
        """Setting up is left out unless dt changes, so that a timing holds the steps alone."""
        hbar = 4.135667403e-3 / (2 * math.pi)  # eV ps, from the Planck constant of LAMMPS's metal units
        if dt != self.dt:
            self.engine.commands_list([f"timestep {dt * hbar}", "run 0 post no"])
            self.dt = dt
        self.engine.command(f"run {steps} pre no post no")

    def minimize(self, pinned: Iterable[int], iterations: int) -> float:
        """Returns the seconds that it took."""
        self.engine.commands_string(f"""
            unfix 1
            group walls id {" ".join(str(place + 1) for place in pinned)}
            fix 2 walls setforce/spin 0 0 0
            min_style spin/lbfgs
            min_modify line spin_none
            minimize 0 0 0 0
        """)
        begun = time.perf_counter()
        self.engine.command(f"minimize 0 0 {iterations} {10 * iterations}")
        return time.perf_counter() - begun

    def spins(self) -> Spins:
        rows = self.engine.numpy.extract_compute("spins", lammps.LMP_STYLE_ATOM, lammps.LMP_TYPE_ARRAY)
        return np.array(rows[np.argsort(rows[: self.side**3, 0]), 1:])


def thermal_state(library: str, side: int) -> Spins:
    source = Lebwohl(library, side, AXES_32123)
    source.equilibrate(TEMPERATURE)
    source.call("minimize_magnetization", source.handle)
    return source.spins()


def energy(spins: Spins, side: int) -> float:
    """Per spin, and by one formula for both codes."""
    return -3 * float((1.5 * bond_cosines(spins, side) ** 2 - 0.5).mean())


def check_trajectory(library: str, p1: float) -> None:
    """LAMMPS's time runs the other way, and it converges at first order."""
    start = thermal_state(library, 8)
    ours = Lebwohl(library, 8, DEFAULT, start, p1=p1)
    ours.step(-0.001, 400)
    distances = []
    for steps in (400, 800, 1600):
        peer = Lammps(8, start, p1)
        peer.step(0.4 / steps, steps)
        distances.append(distance(peer.spins(), ours.spins()))
        print(f"p1 = {p1}, t = 0.4, LAMMPS at dt = {0.4 / steps:g}: {distances[-1]:.2e} from lebwohl per spin")
    if not (distances[2] < 0.3 * distances[0] and distances[2] < 0.01):
        sys.exit("LAMMPS does not converge to lebwohl's trajectory")


def contestants(library: str, side: int) -> dict[str, Code]:
    start = thermal_state(library, side)
    return {
        "LAMMPS nve/spin": Lammps(side, start),
        "lebwohl 32123": Lebwohl(library, side, AXES_32123, start),
        "lebwohl conic": Lebwohl(library, side, CONIC, start),
    }


def nanoseconds(library: str, side: int) -> dict[str, float]:
    jobs = {}
    for name, code in contestants(library, side).items():
        steps = 2 if isinstance(code, Lammps) else 32
        jobs[name] = (partial(code.step, DT, steps), steps * side**3)
    return best_nanoseconds(jobs, 100)


def drifts(library: str, side: int, steps: int) -> dict[str, float]:
    changes = {}
    for name, code in contestants(library, side).items():
        before = energy(code.spins(), side)
        code.step(DT, steps)
        changes[name] = energy(code.spins(), side) - before
    return changes


def compare_minimizers(library: str, side: int, tolerance: float) -> None:
    """A hybrid cell, from spins near z. Each code goes on until lebwohl finds no torque above the `tolerance`."""
    layer = np.arange(side**3) // side**2
    pinned = (layer == 0) | (layer == side - 1)
    start = np.array([0.1, 0, 1]) + 0.05 * np.random.default_rng(1).normal(size=(side**3, 3))
    start[layer == 0], start[layer == side - 1] = (1, 0, 0), (0, 0, 1)
    start /= np.linalg.norm(start, axis=1, keepdims=True)

    def cell(spins: Spins, precision: int = F64) -> Lebwohl:
        return Lebwohl(library, side, DEFAULT, spins, precision=precision, pinned=pinned)

    for iterations in range(50, 2000, 25):
        peer = Lammps(side, start)
        seconds = peer.minimize(np.flatnonzero(pinned), iterations)
        if cell(peer.spins()).relax(tolerance, 0).has_converged:
            break
    else:
        sys.exit("LAMMPS does not reach the tolerance")
    seconds = min(seconds, *(Lammps(side, start).minimize(np.flatnonzero(pinned), iterations) for _ in range(2)))
    print(
        f"\na hybrid cell of {side}^3 to a torque of {tolerance}: spin/lbfgs takes {iterations} steps in {seconds:.2f} s"
    )
    for name, precision in (("f64", F64), ("f32", F32)):
        best = math.inf
        for _ in range(10):
            ours = cell(start, precision)
            begun = time.perf_counter()
            outcome = ours.relax(tolerance, 100_000)
            best = min(best, time.perf_counter() - begun)
        # Rounding to f32 leaves the spins a little short or long.
        spins = ours.spins()
        gap = energy(spins / np.linalg.norm(spins, axis=1, keepdims=True), side) - energy(peer.spins(), side)
        print(f"{name}: {outcome.sweeps} sweeps in {best:.4f} s, {seconds / best:.0f} times as fast; energy {gap:+.1e}")
        if not outcome.has_converged or abs(gap) > 1e-6:
            sys.exit("the two codes do not reach one energy")


def main(library: str) -> None:
    version = Lammps(8, thermal_state(library, 8)).engine.version()
    print(f"LAMMPS {version} in f64; lebwohl in f32 on {Lebwohl(library, 8, CONIC).backend()}; one core")
    check_trajectory(library, 0.0)
    check_trajectory(library, 0.4)
    times, changes = nanoseconds(library, 32), drifts(library, 16, 2000)
    print("\ndt = 0.01: time on 32x32x32, and change of energy per spin over 2000 steps on 16x16x16")
    print(f"{'':<20}{'ns per site-step':>18}{'speed':>8}{'energy':>12}")
    for name, cost in times.items():
        print(f"{name:<20}{cost:>18.2f}{times['LAMMPS nve/spin'] / cost:>8.0f}{changes[name]:>12.1e}")
    compare_minimizers(library, 24, 1e-4)


if __name__ == "__main__":
    main(sys.argv[1])
