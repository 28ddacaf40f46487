"""Checks that Spirit and lebwohl have one Heisenberg model, then compares their speed, both in f64."""

import sys
from functools import partial

import numpy as np
from codes import DEFAULT, F64, HEISENBERG, Lebwohl, Spins, best_nanoseconds, bond_cosines, distance
from spirit import constants, geometry, hamiltonian, simulation, state, system, version
from spirit.parameters import llg, mc

TEMPERATURE = 1.1
DT = 0.01
SOLVERS = {"Depondt": simulation.SOLVER_DEPONDT, "Heun": simulation.SOLVER_HEUN, "SIB": simulation.SOLVER_SIB}
ENDLESS = 10**9


class Spirit:
    """J is 1 meV and each moment 1 Bohr magneton. A method is started once, so that a timing holds its steps alone."""

    def __init__(self, side: int, start: Spins) -> None:
        self.state = state.setup("", quiet=True)
        geometry.set_n_cells(self.state, [side] * 3)
        geometry.set_mu_s(self.state, 1.0)
        hamiltonian.set_boundary_conditions(self.state, [True] * 3)
        hamiltonian.set_field(self.state, 0.0, [0, 0, 1])
        hamiltonian.set_dmi(self.state, 0, [])
        hamiltonian.set_exchange(self.state, 1, [1.0])
        system.get_spin_directions(self.state)[:] = start

    def start_dynamics(self, solver: int, dt: float) -> "Spirit":
        llg.set_damping(self.state, 0.0)
        llg.set_timestep(self.state, dt * constants.mu_B / constants.gamma)
        simulation.start(self.state, simulation.METHOD_LLG, solver, ENDLESS, ENDLESS, single_shot=True)
        return self

    def start_metropolis(self, has_cone: bool = True) -> "Spirit":
        mc.set_metropolis_cone(self.state, use_cone=has_cone, use_adaptive_cone=has_cone)
        mc.set_temperature(self.state, TEMPERATURE / constants.k_B)
        simulation.start(self.state, simulation.METHOD_MC, None, ENDLESS, ENDLESS, single_shot=True)
        return self

    def advance(self, steps: int) -> None:
        simulation.n_shot(self.state, steps)

    def spins(self) -> Spins:
        return np.array(system.get_spin_directions(self.state))


def thermal_system(library: str, side: int) -> Lebwohl:
    ours = Lebwohl(library, side, DEFAULT, model=HEISENBERG, precision=F64)
    ours.equilibrate(TEMPERATURE)
    return ours


def check_trajectory(library: str) -> None:
    """Spirit's time runs the other way."""
    ours = thermal_system(library, 8)
    start = ours.spins()
    ours.step(-0.0001, 4000)
    for name, solver in SOLVERS.items():
        distances = []
        for steps in (40, 80):
            peer = Spirit(8, start).start_dynamics(solver, 0.4 / steps)
            peer.advance(steps)
            distances.append(distance(peer.spins(), ours.spins()))
        print(f"8x8x8, t = 0.4, {name} at dt = 0.01 and 0.005: {distances[0]:.2e} and {distances[1]:.2e} from lebwohl")
        if not (distances[1] < 0.3 * distances[0] and distances[1] < 0.01):
            sys.exit("Spirit does not converge to lebwohl's trajectory")


def show_energies(library: str) -> None:
    """Spirit's two kinds of trial disagree with each other, so its Metropolis is timed, but is no check."""
    ours = thermal_system(library, 8)
    peers = [Spirit(8, ours.spins()).start_metropolis(has_cone) for has_cone in (True, False)]
    energies = []
    for _ in range(2000):
        ours.metropolis(TEMPERATURE, 10)
        for peer in peers:
            peer.advance(10)
        energies.append([-3 * bond_cosines(code.spins(), 8).mean() for code in (ours, peers[0], peers[1])])
    own, with_cone, without = np.mean(energies, axis=0)
    print(f"8x8x8, T = {TEMPERATURE}: the energy, to about 0.002, is {own:.3f} in lebwohl,")
    print(f"and in Spirit {with_cone:.3f} with trials in a cone and {without:.3f} with trials on the whole sphere")


def main(library: str) -> None:
    check_trajectory(library)
    show_energies(library)
    side = 32
    ours = thermal_system(library, side)
    start = ours.spins()
    dynamics = {"lebwohl": (partial(ours.step, DT, 32), 32 * side**3)}
    for name, solver in SOLVERS.items():
        peer = Spirit(side, start).start_dynamics(solver, DT)
        dynamics[f"Spirit {name}"] = (partial(peer.advance, 8), 8 * side**3)
    metropolis = {
        "lebwohl": (partial(ours.metropolis, TEMPERATURE, 32), 32 * side**3),
        "Spirit": (partial(Spirit(side, start).start_metropolis().advance, 8), 8 * side**3),
    }
    print(f"\nSpirit {version.version} in {version.scalartype}; lebwohl in f64 on {ours.backend()}; one core")
    for title, jobs in (("dynamics", dynamics), ("Metropolis", metropolis)):
        times = best_nanoseconds(jobs, 50)
        print(f"\n{title + ', 32x32x32':<24}{'ns per site':>14}{'over lebwohl':>14}")
        for name, cost in times.items():
            print(f"{name:<24}{cost:>14.2f}{cost / times['lebwohl']:>14.0f}")


if __name__ == "__main__":
    main(sys.argv[1])
