//! The scalar `f64` code that a careful physicist would write: a table of neighbours, an analytic
//! eigensolver and the C library's functions. Like the kernel, it builds B's frames once for two half steps.

use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::array::from_fn;

type Vector = [f64; 3];
type Tensor = [Vector; 3];

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

fn unit(vector: Vector) -> Vector {
    let scale = 1.0 / dot(vector, vector).sqrt();
    vector.map(|part| part * scale)
}

/// Eigenvalues, largest first, and a right-handed frame. Thermal fields are never degenerate, so it has no guards.
fn eigenframe(field: Tensor) -> (Vector, [Vector; 3]) {
    let size = (field.iter().map(|&row| dot(row, row)).sum::<f64>() / 6.0).sqrt();
    let angle =
        (dot(cross(field[0], field[1]), field[2]) / (2.0 * size.powi(3))).clamp(-1.0, 1.0).acos() / 3.0;
    let (sin, cos) = angle.sin_cos();
    let (largest, smallest) = (2.0 * size * cos, -size * (cos + 3.0_f64.sqrt() * sin));
    let axis = |value: f64| {
        let [x, y, z]: [Vector; 3] = from_fn(|i| from_fn(|j| field[i][j] - if i == j { value } else { 0.0 }));
        let longer = |a: Vector, b: Vector| if dot(a, a) > dot(b, b) { a } else { b };
        unit(longer(longer(cross(x, y), cross(y, z)), cross(z, x)))
    };
    let (first, last) = (axis(largest), axis(smallest));
    ([largest, -largest - smallest, smallest], [first, cross(last, first), last])
}

fn field_of(neighbours: [Vector; 6]) -> Tensor {
    let mut field = [[6.0, 0.0, 0.0], [0.0, 6.0, 0.0], [0.0, 0.0, 6.0]];
    for i in 0..3 {
        for j in i..3 {
            field[i][j] -= 3.0 * neighbours.iter().map(|k| k[i] * k[j]).sum::<f64>();
            field[j][i] = field[i][j];
        }
    }
    field
}

fn rotate_about_axes(field: Tensor, spin: Vector, dt: f64, repeats: usize) -> Vector {
    let (values, axes) = eigenframe(field);
    let mut parts = axes.map(|axis| dot(axis, spin));
    for _ in 0..repeats {
        for (axis, time) in [(2, dt / 2.0), (1, dt / 2.0), (0, dt), (1, dt / 2.0), (2, dt / 2.0)] {
            let (sin, cos) = (values[axis] * parts[axis] * time).sin_cos();
            let (next, last) = ((axis + 1) % 3, (axis + 2) % 3);
            (parts[next], parts[last]) =
                (cos * parts[next] - sin * parts[last], sin * parts[next] + cos * parts[last]);
        }
    }
    unit(from_fn(|i| (0..3).map(|axis| parts[axis] * axes[axis][i]).sum()))
}

/// The formulas of docs/integrators.md.
fn follow_conic(field: Tensor, mut spin: Vector, dt: f64, repeats: usize) -> Vector {
    let scaled = field.map(|row| row.map(|entry| entry * dt));
    let square_trace: f64 = scaled.iter().map(|&row| dot(row, row)).sum();
    for _ in 0..repeats {
        let gradient = scaled.map(|row| dot(row, spin));
        let energy = dot(gradient, spin);
        let pull: Vector = from_fn(|i| gradient[i] - energy * spin[i]);
        let g = energy * energy - square_trace / 6.0;
        let along_spin = 2.0 - dot(pull, pull) + g / 2.0;
        let along_velocity = (4.0 - dot(pull, pull) - 2.0 * g).sqrt();
        let velocity = cross(pull, spin);
        let bend: Vector = from_fn(|i| 2.0 * energy * pull[i] + dot(scaled[i], pull));
        spin = unit(from_fn(|i| along_spin * spin[i] + bend[i] + along_velocity * velocity[i]));
    }
    spin
}

pub struct Scalar {
    pub spins: Vec<Vector>,
    /// Each sublattice's sites, with their neighbours.
    sublattices: [Vec<(u32, [u32; 6])>; 2],
    generator: Xoshiro256PlusPlus,
}

impl Scalar {
    /// A cube with J = 1.
    pub fn new(side: u32, spins: Vec<Vector>) -> Self {
        let mut sublattices = [Vec::new(), Vec::new()];
        let site_at = |[x, y, z]: [u32; 3]| x % side + side * (y % side + side * (z % side));
        for site in 0..side.pow(3) {
            let at = [site % side, site / side % side, site / (side * side)];
            let neighbour = |way: usize| {
                site_at(from_fn(|axis| at[axis] + if axis == way / 2 { [1, side - 1][way % 2] } else { 0 }))
            };
            sublattices[at.iter().sum::<u32>() as usize % 2].push((site, from_fn(neighbour)));
        }
        Self { spins, sublattices, generator: Xoshiro256PlusPlus::seed_from_u64(1) }
    }

    /// The 32123 sequence.
    pub fn step(&mut self, dt: f64, steps: u64) {
        self.split(dt, steps, rotate_about_axes);
    }

    pub fn conic_step(&mut self, dt: f64, steps: u64) {
        self.split(dt, steps, follow_conic);
    }

    /// `advance` moves one spin in a field, by a time, a number of times.
    fn split(&mut self, dt: f64, steps: u64, advance: impl Fn(Tensor, Vector, f64, usize) -> Vector) {
        let mut sweep = |sublattice: usize, dt: f64, repeats: usize| {
            for &(site, neighbours) in &self.sublattices[sublattice] {
                let field = field_of(neighbours.map(|neighbour| self.spins[neighbour as usize]));
                self.spins[site as usize] = advance(field, self.spins[site as usize], dt, repeats);
            }
        };
        sweep(1, dt / 2.0, 1);
        for step in 1..=steps {
            sweep(0, dt, 1);
            sweep(1, dt / 2.0, if step < steps { 2 } else { 1 });
        }
    }

    /// Trials are steps within a ball, put back on the sphere.
    pub fn metropolis(&mut self, temperature: f64, sweeps: u64) {
        let mut uniform = || (self.generator.next_u64() >> 11) as f64 / (1_u64 << 53) as f64;
        for &(site, neighbours) in (0..sweeps).flat_map(|_| self.sublattices.iter().flatten()) {
            let old = self.spins[site as usize];
            let shift = loop {
                let point: Vector = from_fn(|_| 2.0 * uniform() - 1.0);
                if dot(point, point) < 1.0 {
                    break point;
                }
            };
            let new = unit(from_fn(|i| old[i] + 0.9 * shift[i]));
            let change = |k: Vector| -1.5 * (dot(new, k).powi(2) - dot(old, k).powi(2));
            let rise: f64 = neighbours.iter().map(|&neighbour| change(self.spins[neighbour as usize])).sum();
            if rise <= 0.0 || uniform() < (-rise / temperature).exp() {
                self.spins[site as usize] = new;
            }
        }
    }
}
