"""The same cubic lattice, with J = 1, in lebwohl and in LAMMPS."""

import ctypes
import math
import tempfile
from typing import Protocol

import lammps
import numpy as np
from numpy.typing import NDArray

Spins = NDArray[np.float64]

AXES_32123 = 1
CONIC = 3


class Code(Protocol):
    def step(self, dt: float, steps: int) -> None: ...

    def spins(self) -> Spins: ...


class Config(ctypes.Structure):
    """The front of ll_config, as far as it is needed."""

    _fields_ = (
        ("struct_size", ctypes.c_uint32),
        ("size", ctypes.c_int32 * 3),
        ("coupling", ctypes.c_double),
        ("seed", ctypes.c_uint64),
        ("model", ctypes.c_int32),
        ("precision", ctypes.c_int32),
        ("integrator", ctypes.c_int32),
    )


class Lebwohl:
    def __init__(self, library: str, side: int, integrator: int, start: Spins | None = None) -> None:
        self.library = ctypes.CDLL(library)
        self.library.ll_status_message.restype = ctypes.c_char_p
        self.library.ll_backend_name.restype = ctypes.c_char_p
        self.handle = ctypes.c_void_p()
        self.sites = ctypes.c_size_t(side**3)
        config = Config()
        known_bytes = Config.integrator.offset + Config.integrator.size
        self.call("config_init", ctypes.byref(config), ctypes.c_size_t(known_bytes))
        config.size[:] = [side] * 3
        config.integrator = integrator
        self.call("create", ctypes.byref(config), ctypes.byref(self.handle))
        if start is not None:
            self.call("set_spins", self.handle, start.ctypes, self.sites)

    def call(self, name: str, *arguments: object) -> None:
        if status := getattr(self.library, f"ll_{name}")(*arguments):
            raise RuntimeError(self.library.ll_status_message(status).decode())

    def backend(self) -> str:
        number = ctypes.c_int32()
        self.call("get_backend", self.handle, ctypes.byref(number))
        return str(self.library.ll_backend_name(number).decode())

    def equilibrate(self, temperature: float) -> None:
        self.call("align", self.handle, (ctypes.c_double * 3)(0, 0, 1))
        self.call("metropolis", self.handle, ctypes.c_double(temperature), ctypes.c_int64(3000))
        self.call("minimize_magnetization", self.handle)

    def step(self, dt: float, steps: int) -> None:
        self.call("step", self.handle, ctypes.c_double(dt), ctypes.c_int64(steps))

    def spins(self) -> Spins:
        spins = np.empty((self.sites.value, 3))
        self.call("get_spins", self.handle, spins.ctypes, self.sites)
        return spins


class Lammps:
    """A purely biquadratic exchange between nearest neighbours, on a frozen lattice."""

    SPACING = 3.0

    def __init__(self, side: int, start: Spins) -> None:
        self.side = side
        self.engine = lammps.lammps(cmdargs=["-log", "none", "-screen", "none", "-nocite"])
        with tempfile.NamedTemporaryFile("w") as data:
            data.write(self.data_file(start))
            data.flush()
            self.engine.commands_list(["units metal", "atom_style spin", "atom_modify map array sort 0 0"])
            self.engine.command(f'read_data "{data.name}"')
        # At r = d the coupling 4 a (r/d)² exp(-(r/d)²) is 4 a / e, which must be 3 J / 2.
        cutoff, biquadratic = 1.1 * self.SPACING, 1.5 * math.e / 4
        self.engine.commands_string(f"""
            mass 1 1
            pair_style spin/exchange/biquadratic {cutoff}
            pair_coeff * * biquadratic {cutoff} 0 0 {self.SPACING} {biquadratic} 0 {self.SPACING}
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

    def spins(self) -> Spins:
        rows = self.engine.numpy.extract_compute("spins", lammps.LMP_STYLE_ATOM, lammps.LMP_TYPE_ARRAY)
        return np.array(rows[np.argsort(rows[: self.side**3, 0]), 1:])
