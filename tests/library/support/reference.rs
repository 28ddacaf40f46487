//! A plain scalar reference that follows the equations to the letter, and shares no code with the kernel.

use lebwohl::{Config, Integrator, Model, SiteKind};
use std::array::from_fn;

pub type Vector = [f64; 3];
pub type Tensor = [Vector; 3];

pub fn dot(a: Vector, b: Vector) -> f64 {
    (0..3).map(|i| a[i] * b[i]).sum()
}

pub fn norm(a: Vector) -> f64 {
    dot(a, a).sqrt()
}

pub fn cross(a: Vector, b: Vector) -> Vector {
    from_fn(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

pub fn p2(x: f64) -> f64 {
    1.5 * x * x - 0.5
}

pub fn p4(x: f64) -> f64 {
    (35.0 * x.powi(4) - 30.0 * x * x + 3.0) / 8.0
}

fn combine(terms: &[(f64, Vector)]) -> Vector {
    from_fn(|i| terms.iter().map(|(weight, vector)| weight * vector[i]).sum())
}

fn times(tensor: Tensor, vector: Vector) -> Vector {
    tensor.map(|row| dot(row, vector))
}

/// The finite rotation formula, for the angular velocity `omega`.
fn rotate(spin: Vector, omega: Vector, dt: f64) -> Vector {
    if norm(omega) == 0.0 {
        return spin;
    }
    let (axis, angle) = (omega.map(|part| part / norm(omega)), norm(omega) * dt);
    combine(&[
        (dot(axis, spin) * (1.0 - angle.cos()), axis),
        (angle.sin(), cross(axis, spin)),
        (angle.cos(), spin),
    ])
}

/// Eigenvalues and eigenvectors by Jacobi's method, largest first.
pub fn eigenpairs(tensor: Tensor) -> [(f64, Vector); 3] {
    let mut axes: Tensor = from_fn(|i| from_fn(|j| f64::from(i == j)));
    for (p, q) in [(0, 1), (0, 2), (1, 2)].into_iter().cycle().take(24) {
        let entry = |i: usize, j: usize| dot(axes[i], times(tensor, axes[j]));
        let gap = entry(p, p) - entry(q, q);
        let (sin, cos) = (0.5 * (2.0 * entry(p, q) * gap.signum()).atan2(gap.abs())).sin_cos();
        (axes[p], axes[q]) =
            (combine(&[(cos, axes[p]), (sin, axes[q])]), combine(&[(-sin, axes[p]), (cos, axes[q])]));
    }
    let mut pairs = axes.map(|axis| (dot(axis, times(tensor, axis)), axis));
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    pairs
}

/// Rotations about the principal axes, numbered from the largest eigenvalue.
fn axis_sequence(mut spin: Vector, field: Tensor, dt: f64, sequence: [usize; 5]) -> Vector {
    let pairs = eigenpairs(field);
    for (number, part) in sequence.into_iter().zip([0.5, 0.5, 1.0, 0.5, 0.5]) {
        let (value, axis) = pairs[number - 1];
        spin = rotate(spin, combine(&[(value * dot(axis, spin), axis)]), part * dt);
    }
    spin
}

fn conic(s: Vector, field: Tensor, dt: f64) -> Vector {
    let tensor = field.map(|row| row.map(|entry| entry * dt));
    let w = times(tensor, s);
    let (e, v) = (dot(s, w), cross(w, s));
    let g = e * e / 4.0 - tensor.iter().map(|&row| dot(row, row)).sum::<f64>() / 24.0;
    let root = (1.0 - dot(v, v) / 4.0 - 2.0 * g).sqrt();
    let x = combine(&[
        (1.0 + dot(v, v) / 2.0 + g, s),
        (root, v),
        (0.5, cross(times(tensor, v), s)),
        (0.5, cross(w, v)),
    ]);
    x.map(|part| part / norm(x))
}

fn iterate(spin: Vector, field: Tensor, dt: f64) -> Vector {
    (0..200).fold(spin, |new, _| rotate(spin, times(field, combine(&[(0.5, spin), (0.5, new)])), dt))
}

/// U/J for the bond from `s` to `k`, which lies one step along `r`.
pub fn bond_energy(config: &Config, s: Vector, k: Vector, r: Vector) -> f64 {
    let [k1, k2, k3] = config.elastic;
    let (b, c, a, a_k) = (dot(s, k), dot(r, cross(s, k)), dot(s, r), dot(k, r));
    let y = p2(a) + p2(a_k);
    let elastic =
        (2.0 * k1 - 3.0 * k2 + k3) * y + 9.0 * (k2 - k1) * (a * a_k * b - 1.0 / 9.0) + (k1 - k3) * y * p2(b);
    let polar = config.p1 * b + config.flexo * ((1.0 + b) / 2.0).powi(2) * (a_k - a);
    -p2(b) - config.p4 * p4(b) - 1.5 * config.chirality * b * c + elastic / (3.0 * k2 + k3 - k1) - polar
}

pub struct Reference {
    config: Config,
    pub spins: Vec<Vector>,
    pub kinds: Vec<SiteKind>,
    /// A unit direction and a strength.
    pub field: (Vector, f64),
    pub tensors: Vec<Tensor>,
    /// The direction times the strength.
    pub polar_field: Vector,
    pub strengths: Vec<f64>,
}

impl Reference {
    pub fn new(config: Config, spins: Vec<Vector>) -> Self {
        let (kinds, tensors) = (vec![SiteKind::Free; spins.len()], vec![[[0.0; 3]; 3]; spins.len()]);
        let strengths = vec![1.0; spins.len()];
        Self {
            config,
            spins,
            kinds,
            field: ([0.0, 0.0, 1.0], 0.0),
            tensors,
            polar_field: [0.0; 3],
            strengths,
        }
    }

    pub fn position(&self, site: usize) -> [usize; 3] {
        let [nx, ny, _] = self.config.size;
        [site % nx, site / nx % ny, site / (nx * ny)]
    }

    pub fn neighbours(&self, site: usize) -> Vec<usize> {
        let size = self.config.size;
        let mut found = Vec::new();
        for axis in (0..3).filter(|&axis| size[axis] > 1) {
            for shift in [1, size[axis] - 1] {
                let mut at = self.position(site);
                at[axis] = (at[axis] + shift) % size[axis];
                found.push(at[0] + size[0] * (at[1] + size[1] * at[2]));
            }
        }
        found
    }

    /// The steps to those neighbours.
    fn steps(&self) -> Vec<Vector> {
        let axes = (0..3).filter(|&axis| self.config.size[axis] > 1);
        axes.flat_map(|axis| [1.0, -1.0].map(|sign| from_fn(|i| sign * f64::from(i == axis)))).collect()
    }

    pub fn free_sites(&self) -> Vec<usize> {
        (0..self.spins.len()).filter(|&site| self.kinds[site] == SiteKind::Free).collect()
    }

    /// The coupling and direction of all that acts on a site, with bonds to free spins times `share`.
    fn sources(&self, site: usize, share: f64) -> Vec<(f64, Vector)> {
        let weight = |neighbour: usize| match self.kinds[neighbour] {
            SiteKind::Free => share * self.strengths[neighbour],
            SiteKind::Pinned(anchoring) => anchoring,
            _ => 0.0,
        };
        let bonds = self
            .neighbours(site)
            .into_iter()
            .map(|k| (self.config.coupling * self.strengths[site] * weight(k), self.spins[k]));
        bonds.chain([(self.field.1, self.field.0)]).collect()
    }

    fn host_tensor(&self, site: usize) -> Tensor {
        let raw = self.tensors[site];
        from_fn(|i| {
            from_fn(|j| {
                (raw[i][j] + raw[j][i]) / 2.0 - f64::from(i == j) * (raw[0][0] + raw[1][1] + raw[2][2]) / 3.0
            })
        })
    }

    fn tensor_field(&self, site: usize) -> Tensor {
        let (sources, host) = (self.sources(site, 1.0), self.host_tensor(site));
        let entry = |i: usize, j: usize| {
            sources
                .iter()
                .map(|(weight, k)| -3.0 * weight * (k[i] * k[j] - f64::from(i == j) / 3.0))
                .sum::<f64>()
        };
        from_fn(|i| from_fn(|j| entry(i, j) + host[i][j]))
    }

    fn omega(&self, site: usize) -> Vector {
        match self.config.model {
            Model::Heisenberg => combine(&self.sources(site, 1.0)).map(|part| -part),
            _ => times(self.tensor_field(site), self.spins[site]),
        }
    }

    /// A rotor turns about z alone.
    pub fn torque(&self, site: usize) -> Vector {
        let torque = self.torque_in_space(site);
        if !self.config.is_planar() {
            return torque;
        }
        [0.0, 0.0, torque[2]]
    }

    fn torque_in_space(&self, site: usize) -> Vector {
        if self.config.has_plain_bonds() && self.polar_field == [0.0; 3] {
            return cross(self.omega(site), self.spins[site]);
        }
        // The energy is a polynomial of degree 4 in each component, for which this difference is exact.
        let slope = |axis: usize| {
            let at = |shift: f64| {
                let mut spin = self.spins[site];
                spin[axis] += shift;
                self.energy(site, spin, 1.0)
            };
            (8.0 * (at(0.5) - at(-0.5)) - (at(1.0) - at(-1.0))) / 6.0
        };
        cross(from_fn(slope), self.spins[site])
    }

    /// The energy that the site would have with `spin`, with its bonds to free spins times `share`.
    pub fn energy(&self, site: usize, spin: Vector, share: f64) -> f64 {
        let bond = |x| if self.config.model == Model::Heisenberg { x } else { p2(x) };
        let steps = if self.config.model == Model::Heisenberg { Vec::new() } else { self.steps() };
        let energy = |(index, (weight, k)): (usize, (f64, Vector))| {
            weight * steps.get(index).map_or(-bond(dot(spin, k)), |&r| bond_energy(&self.config, spin, k, r))
        };
        let bonds: f64 = self.sources(site, share).into_iter().enumerate().map(energy).sum();
        bonds + dot(spin, times(self.host_tensor(site), spin)) / 2.0 - dot(spin, self.polar_field)
    }

    /// The angular Laplacian of the energy, by differences over turns about the three axes, or about z for rotors.
    pub fn laplacian(&self, site: usize) -> f64 {
        let energy = |axis: usize, angle| {
            self.energy(site, rotate(self.spins[site], from_fn(|i| f64::from(i == axis)), angle), 1.0)
        };
        let axes = if self.config.is_planar() { 2..3 } else { 0..3 };
        axes.map(|axis| (energy(axis, 1e-3) + energy(axis, -1e-3) - 2.0 * energy(axis, 0.0)) / 1e-6).sum()
    }

    /// The order tensor of some sites.
    pub fn order_tensor(&self, sites: &[usize]) -> Tensor {
        let entry = |i: usize, j: usize| {
            sites
                .iter()
                .map(|&site| 1.5 * self.spins[site][i] * self.spins[site][j] - f64::from(i == j) / 2.0)
                .sum::<f64>()
        };
        from_fn(|i| from_fn(|j| entry(i, j) / sites.len() as f64))
    }

    pub fn step(&mut self, dt: f64, steps: usize) {
        for _ in 0..steps {
            self.move_sublattice(1, dt / 2.0);
            self.move_sublattice(0, dt);
            self.move_sublattice(1, dt / 2.0);
        }
    }

    fn move_sublattice(&mut self, parity: usize, dt: f64) {
        for site in self.free_sites() {
            if self.position(site).iter().sum::<usize>() % 2 == parity {
                let (spin, field) = (self.spins[site], self.tensor_field(site));
                self.spins[site] = match (self.config.model, self.config.integrator) {
                    (Model::Heisenberg, _) => rotate(spin, self.omega(site), dt),
                    (_, Integrator::Axes12321) => axis_sequence(spin, field, dt, [1, 2, 3, 2, 1]),
                    (_, Integrator::Conic) => conic(spin, field, dt),
                    (_, Integrator::Iterative) => iterate(spin, field, dt),
                    _ => axis_sequence(spin, field, dt, [3, 2, 1, 2, 3]),
                };
            }
        }
    }

    /// The classical Runge-Kutta method on the whole lattice, which knows nothing of the checkerboard.
    pub fn runge_kutta(&mut self, dt: f64, steps: usize) {
        for _ in 0..steps {
            let (start, mut end) = (self.spins.clone(), self.spins.clone());
            for (weight, ahead) in [(1.0, 0.5), (2.0, 0.5), (2.0, 1.0), (1.0, 0.0)] {
                let rate =
                    |site| if self.kinds[site] == SiteKind::Free { self.torque(site) } else { [0.0; 3] };
                let rates: Vec<_> = (0..start.len()).map(rate).collect();
                for (site, &rate) in rates.iter().enumerate() {
                    end[site] = combine(&[(1.0, end[site]), (weight * dt / 6.0, rate)]);
                    self.spins[site] = combine(&[(1.0, start[site]), (ahead * dt, rate)]);
                }
            }
            self.spins = end;
        }
    }
}
