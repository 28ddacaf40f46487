"""Checks that LAMMPS and lebwohl follow one trajectory, then compares their speed and energy drift."""

import math
import sys
import time

import numpy as np
from codes import AXES_32123, CONIC, Code, Lammps, Lebwohl, Spins

TEMPERATURE = 1.1
DT = 0.01


def thermal_state(library: str, side: int) -> Spins:
    source = Lebwohl(library, side, AXES_32123)
    source.equilibrate(TEMPERATURE)
    return source.spins()


def energy(spins: Spins, side: int) -> float:
    """Per spin, and by one formula for both codes."""
    grid = spins.reshape(side, side, side, 3)
    cosines = [(grid * np.roll(grid, 1, axis)).sum(axis=-1) for axis in range(3)]
    return -float(sum((1.5 * cosine**2 - 0.5).mean() for cosine in cosines))


def check_trajectory(library: str) -> None:
    """LAMMPS's time runs the other way, and it converges at first order."""
    start = thermal_state(library, 8)
    ours = Lebwohl(library, 8, AXES_32123, start)
    ours.step(-0.001, 400)
    distances = []
    for steps in (400, 800, 1600):
        peer = Lammps(8, start)
        peer.step(0.4 / steps, steps)
        distances.append(math.sqrt(3 * ((peer.spins() - ours.spins()) ** 2).mean()))
        print(f"8x8x8, t = 0.4, LAMMPS at dt = {0.4 / steps:g}: {distances[-1]:.2e} from lebwohl per spin")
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
    """The best of many short runs, taken in turn."""
    codes = contestants(library, side)
    best = dict.fromkeys(codes, math.inf)
    for _ in range(100):
        for name, code in codes.items():
            steps = 2 if isinstance(code, Lammps) else 32
            begun = time.perf_counter()
            code.step(DT, steps)
            best[name] = min(best[name], 1e9 * (time.perf_counter() - begun) / (steps * side**3))
    return best


def drifts(library: str, side: int, steps: int) -> dict[str, float]:
    changes = {}
    for name, code in contestants(library, side).items():
        before = energy(code.spins(), side)
        code.step(DT, steps)
        changes[name] = energy(code.spins(), side) - before
    return changes


def main(library: str) -> None:
    version = Lammps(8, thermal_state(library, 8)).engine.version()
    print(f"LAMMPS {version} in f64; lebwohl in f32 on {Lebwohl(library, 8, CONIC).backend()}; one core")
    check_trajectory(library)
    times, changes = nanoseconds(library, 32), drifts(library, 16, 2000)
    print("\ndt = 0.01: time on 32x32x32, and change of energy per spin over 2000 steps on 16x16x16")
    print(f"{'':<20}{'ns per site-step':>18}{'speed':>8}{'energy':>12}")
    for name, cost in times.items():
        print(f"{name:<20}{cost:>18.2f}{times['LAMMPS nve/spin'] / cost:>8.0f}{changes[name]:>12.1e}")


if __name__ == "__main__":
    main(sys.argv[1])
