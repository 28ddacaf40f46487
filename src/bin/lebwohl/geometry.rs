//! The shapes of confinement.

use clap::ValueEnum;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Geometry {
    /// Periodic, with no walls
    Bulk,
    /// The lowest and the highest z plane point along z
    Film,
    /// The lowest plane points along x, and the highest is turned from that about z
    Twisted,
    /// The lowest plane points along z, and the highest along x
    Hybrid,
    /// All outside the largest sphere (or disc) that leaves a layer of wall points away from the centre
    Droplet,
}

impl Geometry {
    /// The direction of the spin at `position`, if it is part of a wall.
    pub fn wall_at(self, size: [usize; 3], position: [usize; 3], twist: f64) -> Option<[f64; 3]> {
        const X: [f64; 3] = [1.0, 0.0, 0.0];
        const Z: [f64; 3] = [0.0, 0.0, 1.0];
        let plates = |lowest, highest| {
            (position[2] == 0).then_some(lowest).or((position[2] + 1 == size[2]).then_some(highest))
        };
        match self {
            Self::Bulk => None,
            Self::Film => plates(Z, Z),
            Self::Twisted => plates(X, [libm::cos(twist), libm::sin(twist), 0.0]),
            Self::Hybrid => plates(Z, X),
            Self::Droplet => {
                let radius = size.into_iter().filter(|&side| side > 1).min()? as f64 / 2.0 - 1.0;
                let offset = [0, 1, 2].map(|axis| position[axis] as f64 - (size[axis] - 1) as f64 / 2.0);
                (offset.iter().map(|part| part * part).sum::<f64>() > radius * radius).then_some(offset)
            }
        }
    }
}
