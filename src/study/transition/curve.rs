//! ln Ω on a fine grid, from one set of the shells' means, and all that follows from it.
//!
//! With G and Λ a shell's mean squared torque and Laplacian, the divergence theorem gives for N free spins
//!
//! ```text
//! ln Ω(e) = N ∫ Λ/G de − ln G + constant
//! ```

use super::shell::Means;
use core::array::from_fn;

/// A temperature is in range if its weight at both ends is below the largest by this much, in logarithms.
pub const TAIL: f64 = 9.0;

pub struct DensityCurve {
    pub spins: f64,
    /// Their number for each spin. Each adds T to the mean energy, and 1 to the heat capacity.
    pub demons: f64,
    pub means: Vec<Means>,
    /// The three further order parameters of molecules, on the same grid. Empty for spins.
    pub biaxial: Vec<[f64; 3]>,
    pub log_density: Vec<f64>,
    /// The canonical averages take every so many points of the grid.
    pub stride: usize,
}

/// The two energies that one temperature makes equally likely, with a dip between them.
pub struct Tangent {
    pub temperature: f64,
    pub ends: [usize; 2],
    /// In logarithms.
    pub dip: f64,
}

/// The shells that a polynomial runs through: so many below an energy, and so many above it.
pub type Stencil = [usize; 2];

pub const CUBIC: Stencil = [2, 2];

/// What `values`, one for each of the `shells`, come to at `energy`.
fn interpolate<const N: usize>(
    shells: &[Means],
    values: &[[f64; N]],
    energy: f64,
    [below, above]: Stencil,
) -> [f64; N] {
    let count = below + above;
    let first =
        shells.partition_point(|shell| shell[0] < energy).saturating_sub(below).min(shells.len() - count);
    let near = &shells[first..first + count];
    let weight = |own: usize| {
        let others = (0..count).filter(|&other| other != own);
        others.map(|other| (energy - near[other][0]) / (near[own][0] - near[other][0])).product::<f64>()
    };
    let weights: [f64; 6] = from_fn(|own| if own < count { weight(own) } else { 0.0 });
    let values = &values[first..first + count];
    from_fn(|part| values.iter().zip(weights).map(|(value, weight)| weight * value[part]).sum())
}

impl DensityCurve {
    /// There are four `shells` at least, in rising order of their energies. The grid spans `range`.
    /// `biaxial` has an entry for each of them, or none.
    pub fn new(
        shells: &[Means],
        biaxial: &[[f64; 3]],
        [low, high]: [f64; 2],
        [spins, demons]: [f64; 2],
        stencil: Stencil,
    ) -> Self {
        // The distribution of the energy is about a part in √N of the whole range of energies wide, or more.
        let steps =
            (20.0 * spins.sqrt() * (high - low) / low.abs().max(high.abs())).clamp(1000.0, 30_000.0).round();
        let energies = || (0..=steps as u32).map(|step| low + (high - low) * f64::from(step) / steps);
        let means = Vec::from_iter(energies().map(|energy| interpolate(shells, shells, energy, stencil)));
        let biaxial = match biaxial {
            [] => Vec::new(),
            _ => energies().map(|energy| interpolate(shells, biaxial, energy, stencil)).collect(),
        };
        let (mut integral, mut before) = (0.0, means[0]);
        let log_density = |&point: &Means| {
            let coldness = |[_, torque_squared, laplacian, ..]: Means| laplacian / torque_squared;
            (integral, before) =
                (integral + (point[0] - before[0]) * (coldness(point) + coldness(before)) / 2.0, point);
            spins * integral - libm::log(point[1] / means[0][1])
        };
        Self {
            spins,
            demons,
            log_density: means.iter().map(log_density).collect(),
            means,
            biaxial,
            stride: 1,
        }
    }

    pub fn temperature(&self, point: usize) -> f64 {
        self.means[point][1] / self.means[point][2]
    }

    /// Of every `stride`th point at `temperature`, less the largest.
    pub fn log_weights(&self, temperature: f64, stride: usize) -> Vec<f64> {
        let logs = self
            .log_density
            .iter()
            .zip(&self.means)
            .step_by(stride)
            .map(|(log, means)| log - self.spins * means[0] / temperature);
        let mut logs = Vec::from_iter(logs);
        let largest = logs.iter().copied().fold(f64::MIN, f64::max);
        logs.iter_mut().for_each(|log| *log -= largest);
        logs
    }

    /// The lowest and the highest temperature that is in range. If none is, the first is above the second.
    pub fn temperatures(&self) -> [f64; 2] {
        let (last, energy) = (self.means.len() - 1, |point: usize| self.spins * self.means[point][0]);
        let coldness = |end: usize, point: usize| {
            (self.log_density[point] - self.log_density[end] - TAIL) / (energy(point) - energy(end))
        };
        let coldest = (1..=last).map(|point| coldness(0, point)).fold(f64::MIN, f64::max);
        let hottest = (0..last).map(|point| coldness(last, point)).fold(f64::MAX, f64::min);
        [coldest, hottest].map(|coldness| 1.0 / coldness.max(f64::MIN_POSITIVE))
    }

    /// The energy, heat capacity, order, susceptibility and Binder cumulant.
    pub fn averages(&self, temperature: f64) -> [f64; 5] {
        let mut sums = [0.0; 6];
        for (&log, &[energy, _, _, order, square, fourth]) in
            self.log_weights(temperature, self.stride).iter().zip(self.means.iter().step_by(self.stride))
        {
            if log > -40.0 {
                let (weight, gain) = (libm::exp(log), energy - self.means[0][0]);
                sums.iter_mut()
                    .zip([1.0, gain, gain * gain, order, square, fourth])
                    .for_each(|(sum, term)| *sum += weight * term);
            }
        }
        let [_, gain, gain_squared, order, square, fourth] = sums.map(|sum| sum / sums[0]);
        [
            self.means[0][0] + gain - self.demons * temperature,
            self.spins * (gain_squared - gain * gain) / (temperature * temperature) - self.demons,
            order,
            self.spins * (square - order * order) / temperature,
            1.0 - fourth / (3.0 * square * square),
        ]
    }

    /// The means of [`biaxial`](Self::biaxial).
    pub fn biaxial_averages(&self, temperature: f64) -> [f64; 3] {
        let weights = Vec::from_iter(self.log_weights(temperature, self.stride).into_iter().map(libm::exp));
        let total: f64 = weights.iter().sum();
        let points = || weights.iter().zip(self.biaxial.iter().step_by(self.stride));
        from_fn(|part| points().map(|(weight, orders)| weight * orders[part]).sum::<f64>() / total)
    }

    /// The stride that leaves four points within one standard deviation of the energy, at every temperature in range.
    /// A sum over so many is the integral, far within any statistical error.
    pub fn widest_stride(&self) -> usize {
        let [low, high] = self.temperatures();
        let spread = |temperature: f64| {
            let [_, heat_capacity, ..] = self.averages(temperature);
            temperature * ((heat_capacity + self.demons) / self.spins).sqrt()
        };
        let narrowest = self.candidates([low, high]).into_iter().map(spread).fold(f64::MAX, f64::min);
        let spacing = self.means[1][0] - self.means[0][0];
        ((narrowest / (4.0 * spacing)) as usize).clamp(1, self.means.len() / 50)
    }

    /// Temperatures within `range`, its ends included, that lie close where the energy rises steeply.
    pub fn candidates(&self, range @ [low, high]: [f64; 2]) -> Vec<f64> {
        let own = (0..self.means.len()).step_by(self.means.len() / 60).map(|point| self.temperature(point));
        let even = (1..10).map(|step| low + (high - low) * f64::from(step) / 10.0);
        let mut all = Vec::from_iter(own.filter(|own| (low..high).contains(own)).chain(even).chain(range));
        all.sort_by(f64::total_cmp);
        all
    }

    /// Where the heat capacity is largest within `range`.
    pub fn peak(&self, range: [f64; 2]) -> f64 {
        let (candidates, capacity) = (self.candidates(range), |temperature| self.averages(temperature)[1]);
        let capacities = Vec::from_iter(candidates.iter().map(|&temperature| capacity(temperature)));
        let best =
            (0..candidates.len()).max_by(|&a, &b| capacities[a].total_cmp(&capacities[b])).unwrap_or(0);
        let [mut low, mut high] =
            [best.saturating_sub(1), (best + 1).min(candidates.len() - 1)].map(|index| candidates[index]);
        for _ in 0..16 {
            let [left, right] = [0.499, 0.501].map(|part| low + part * (high - low));
            if capacity(left) < capacity(right) { low = left } else { high = right }
        }
        (low + high) / 2.0
    }

    /// The chord of the concave hull of ln Ω with the deepest dip below it. None if it touches an end of the range.
    pub fn tangent(&self) -> Option<Tangent> {
        let logs = &self.log_density;
        let above = |[from, to]: [usize; 2], point: usize| {
            logs[from] + (logs[to] - logs[from]) * (point - from) as f64 / (to - from) as f64 - logs[point]
        };
        let mut hull = Vec::new();
        for point in 0..logs.len() {
            while let [.., before, last] = hull[..]
                && above([before, point], last) > 0.0
            {
                hull.pop();
            }
            hull.push(point);
        }
        let chord = |ends @ [from, to]: [usize; 2]| Tangent {
            temperature: self.spins * (self.means[to][0] - self.means[from][0]) / (logs[to] - logs[from]),
            dip: (from..to).map(|point| above(ends, point)).fold(0.0, f64::max),
            ends,
        };
        let deepest =
            hull.windows(2).map(|pair| chord([pair[0], pair[1]])).max_by(|a, b| a.dip.total_cmp(&b.dip));
        deepest.filter(|Tangent { dip, ends: [from, to], .. }| *dip > 0.0 && *from > 0 && to + 1 < logs.len())
    }
}
