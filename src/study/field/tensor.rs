//! One order tensor, and its axes.

use crate::study::vector::{dot, scaled};
use core::array::from_fn;

/// A mean of (3 s ⊗ s − 1)/2. For rotors it is one of 2 s ⊗ s − 1 in their plane, with zeros along z.
pub type Tensor = [[f64; 3]; 3];

/// What the eigenvalues λ₁ ≥ λ₂ ≥ λ₃ of a [`Tensor`] say.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Alignment {
    /// λ₁.
    pub order: f64,
    /// λ₂ − λ₃.
    pub biaxiality: f64,
    /// The axis of λ₁, signed so that the component of largest size is positive.
    pub director: [f64; 3],
}

impl Alignment {
    /// By Jacobi's rotations, which stay exact where eigenvalues meet.
    pub fn of(mut tensor: Tensor) -> Self {
        let mut axes: Tensor = from_fn(|i| from_fn(|j| f64::from(i == j)));
        for (p, q) in [(0, 1), (0, 2), (1, 2)].into_iter().cycle().take(18) {
            let (gap, coupling, r) = (tensor[q][q] - tensor[p][p], tensor[p][q], 3 - p - q);
            if coupling.abs() <= 1e-17 * gap.abs() + 1e-100 {
                continue;
            }
            let tan = 2.0 * coupling / (gap + (gap * gap + 4.0 * coupling * coupling).sqrt().copysign(gap));
            let cos = 1.0 / (1.0 + tan * tan).sqrt();
            let turn = |a: f64, b: f64| (cos * (a - tan * b), cos * (b + tan * a));
            (tensor[p][p], tensor[q][q]) = (tensor[p][p] - tan * coupling, tensor[q][q] + tan * coupling);
            (tensor[r][p], tensor[r][q]) = turn(tensor[r][p], tensor[r][q]);
            (tensor[p][r], tensor[q][r], tensor[p][q], tensor[q][p]) = (tensor[r][p], tensor[r][q], 0.0, 0.0);
            (0..3).for_each(|i| (axes[p][i], axes[q][i]) = turn(axes[p][i], axes[q][i]));
        }
        let mut sorted = [0, 1, 2];
        sorted.sort_by(|&a, &b| tensor[b][b].total_cmp(&tensor[a][a]));
        let ([first, second, third], axis) = (sorted.map(|index| tensor[index][index]), axes[sorted[0]]);
        let longest =
            axis.into_iter().fold(0.0_f64, |held, part| if part.abs() > held.abs() { part } else { held });
        Self { order: first, biaxiality: second - third, director: scaled(longest.signum(), axis) }
    }
}

pub fn uniaxial(order: f64, director: [f64; 3]) -> Tensor {
    from_fn(|i| from_fn(|j| order * (1.5 * director[i] * director[j] - f64::from(i == j) / 2.0)))
}

/// The tensor of some `order` about a `director`, of rotors or of spins.
pub fn ordered(is_planar: bool, order: f64, director: [f64; 3]) -> Tensor {
    if is_planar {
        in_plane(uniaxial(1.0, director)).map(|row| scaled(order, row))
    } else {
        uniaxial(order, director)
    }
}

/// The mean tensor of some rotors or spins.
#[cfg(feature = "job")]
pub fn mean_of(is_planar: bool, spins: impl ExactSizeIterator<Item = [f64; 3]>) -> Tensor {
    let count = spins.len() as f64;
    let mut sum = [[0.0; 3]; 3];
    for spin in spins {
        sum = from_fn(|row| crate::study::vector::plus(sum[row], spin[row], spin));
    }
    let mean = from_fn(|i| from_fn(|j| 1.5 * sum[i][j] / count - f64::from(i == j) / 2.0));
    if is_planar { in_plane(mean) } else { mean }
}

/// The rotors' own tensor, from their mean of (3 s ⊗ s − 1)/2.
pub fn in_plane([[xx, xy, _], [_, yy, _], _]: Tensor) -> Tensor {
    let (split, shear) = ((xx - yy) / 1.5, xy / 0.75);
    [[split, shear, 0.0], [shear, -split, 0.0], [0.0; 3]]
}

/// The inverse of [`in_plane`].
pub fn in_space([[split, shear, _], ..]: Tensor) -> Tensor {
    [[0.25 + 0.75 * split, 0.75 * shear, 0.0], [0.75 * shear, 0.25 - 0.75 * split, 0.0], [0.0, 0.0, -0.5]]
}

/// What makes the sum of the squares of a single spin's [`components`] 1.
pub fn normalization(is_planar: bool) -> f64 {
    if is_planar { 0.75 } else { 1.0 }
}

/// a·Q·b.
pub fn between(a: [f64; 3], tensor: Tensor, b: [f64; 3]) -> f64 {
    dot(a, tensor.map(|row| dot(row, b)))
}

const ROOT_THREE: f64 = 1.732_050_807_568_877_2;

/// Five numbers whose scalar product, for the tensors of two spins, is P₂(s·k).
pub fn components([[xx, xy, xz], [_, yy, yz], [.., zz]]: Tensor) -> [f64; 5] {
    [zz, (xx - yy) / ROOT_THREE, 2.0 / ROOT_THREE * xy, 2.0 / ROOT_THREE * xz, 2.0 / ROOT_THREE * yz]
}

/// n·Q·n for the unit vector n along `vector`, from the [`components`] of Q. It is 0 if there is no such vector.
pub fn along(vector @ [x, y, z]: [f64; 3], &[zz, split, xy, xz, yz]: &[f64; 5]) -> f64 {
    let across = 0.5 * split * (x * x - y * y) + xy * x * y + z * (xz * x + yz * y);
    (zz * (z * z - 0.5 * (x * x + y * y)) + ROOT_THREE * across) / dot(vector, vector).max(f64::MIN_POSITIVE)
}

/// The inverse of [`components`].
pub fn from_components([zz, rest @ ..]: [f64; 5]) -> Tensor {
    let [split, xy, xz, yz] = rest.map(|part| part * ROOT_THREE / 2.0);
    [[split - zz / 2.0, xy, xz], [xy, -split - zz / 2.0, yz], [xz, yz, zz]]
}
