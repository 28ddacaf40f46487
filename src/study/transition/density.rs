//! The density of states, and its canonical averages with errors by resampling.

use super::curve::{CUBIC, DensityCurve};
use super::shell::{EVERY, Means, Shell};
use crate::study::quantities::{BIAXIAL_ORDERS, BINDER, ENERGY, HEAT_CAPACITY, ORDER, SUSCEPTIBILITY};
use crate::study::refusal::require;
use crate::study::{Estimate, Refusal, Series, replica_seed};
use core::array::from_fn;

/// Fewer cannot show how well they are interpolated.
const FEWEST_SHELLS: usize = 8;
/// Shells are too far apart if their interpolation moves the peak by this many of its statistical errors.
const COARSE: f64 = 2.0;
const RESAMPLINGS: usize = 200;
/// A barrier must be this many of its errors high, since noise alone makes loops too.
const RESOLVED: f64 = 4.0;
/// The interpolation between shells makes lower ones.
const LEAST_BARRIER: f64 = 0.05;

/// Averages at one temperature, for each free spin, as a [`Report`](crate::study::Report) defines them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Canonical {
    /// The energy.
    pub energy: Estimate,
    /// The heat capacity.
    pub heat_capacity: Estimate,
    /// The order, which is |m| for the Heisenberg model.
    pub order: Estimate,
    /// Its susceptibility.
    pub susceptibility: Estimate,
    /// Its Binder cumulant.
    pub binder: Estimate,
    /// For molecules: `phase_biaxiality`, `molecular_biaxiality` and `biaxial_order`.
    pub biaxial_orders: Option<[Estimate; 3]>,
}

impl Canonical {
    /// The names of [`all`](Self::all).
    pub const NAMES: [&str; 5] =
        [ENERGY.name, ORDER.name, HEAT_CAPACITY.name, SUSCEPTIBILITY.name, BINDER.name];

    /// The five averages.
    pub fn all(&self) -> [Estimate; 5] {
        [self.energy, self.order, self.heat_capacity, self.susceptibility, self.binder]
    }

    /// Those and any of molecules, each with its name.
    pub fn named(&self) -> Vec<(&'static str, Estimate)> {
        let averages = self.all().into_iter().chain(self.biaxial_orders.into_iter().flatten());
        Self::names(self.biaxial_orders.is_some()).zip(averages).collect()
    }

    /// The names in [`named`](Self::named). A table needs them even if no temperature is in range.
    pub(crate) fn names(has_molecules: bool) -> impl Iterator<Item = &'static str> {
        Self::NAMES.into_iter().chain(BIAXIAL_ORDERS.into_iter().filter(move |_| has_molecules))
    }
}

/// Two phases that are equally likely. All values are those of the lattice at hand, and change with its size.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Coexistence {
    /// The temperature at which the loop of 1/T against the energy has equal areas.
    pub temperature: Estimate,
    /// The gap between the energies of the two phases, for each free spin.
    pub latent_heat: Estimate,
    /// That between their orders.
    pub order_jump: Estimate,
    /// The free energy of the least likely state between them, over T.
    pub barrier: Estimate,
    /// That free energy for each site of two planes across the longest side.
    pub tension: Estimate,
}

/// ln Ω over a range of energies.
pub struct Density {
    best: DensityCurve,
    /// The same from data that was drawn again, block by block.
    others: Vec<DensityCurve>,
    /// The same from the best data, with other polynomials between the shells.
    rivals: Vec<DensityCurve>,
    /// The sites of a plane across the longest side.
    area: f64,
    /// Whether nothing is known against its errors.
    is_sound: bool,
    /// Whether its order is |m|.
    #[cfg_attr(not(feature = "files"), allow(dead_code))]
    pub(crate) is_magnetic: bool,
}

impl core::fmt::Debug for Density {
    fn fmt(&self, out: &mut core::fmt::Formatter) -> core::fmt::Result {
        out.debug_struct("Density").field("temperatures", &self.temperatures()).finish_non_exhaustive()
    }
}

/// Of shells that are finished, in rising order.
pub(super) fn curve(
    shells: &[Shell],
    spins: f64,
    biaxial: &[[f64; 3]],
    means: impl Fn(usize, &Shell) -> Means,
) -> DensityCurve {
    let means = Vec::from_iter(
        shells.iter().enumerate().map(|(index, shell)| shell.at_kept_energy(means(index, shell))),
    );
    DensityCurve::new(
        &means,
        biaxial,
        [shells[0].energy, shells[shells.len() - 1].energy],
        [spins, shells[0].demons],
        CUBIC,
    )
}

impl Density {
    pub(super) fn new(shells: &[Shell], spins: f64, area: f64, is_magnetic: bool) -> Result<Self, Refusal> {
        let biaxial = Vec::from_iter(shells.iter().flat_map(|shell| &shell.biaxial).map(Series::means));
        let best = curve(shells, spins, &biaxial, |_, shell| shell.series.means());
        require(
            best.log_density.iter().all(|log| log.is_finite()),
            "the shells are too far apart, or too near the ground state, for a density of states; use more of them, or a narrower range",
        )?;
        let blocks = Vec::from_iter(
            shells
                .iter()
                .map(|shell| shell.series.resampler(shell.temperature().error, |[_, g, l, ..]| g / l)),
        );
        let biaxial_blocks = Vec::from_iter(shells.iter().filter_map(|shell| {
            Some(shell.biaxial.as_ref()?.resampler(shell.biaxial_order()?.error, |[.., order]| order))
        }));
        // These give only the scatter, and take nearly all of the time.
        let stride = best.widest_stride();
        let draw = |round: usize| {
            let bits = |index: usize| replica_seed(round as u64, index + 1);
            let means = |index: usize, _: &Shell| blocks[index](bits(index));
            // The same bits, since these were measured on the same states.
            let biaxial =
                Vec::from_iter(biaxial_blocks.iter().enumerate().map(|(index, draw)| draw(bits(index))));
            DensityCurve { stride, ..curve(shells, spins, &biaxial, means) }
        };
        let means = Vec::from_iter(shells.iter().map(|shell| shell.at_kept_energy(shell.series.means())));
        let range = [shells[0].energy, shells[shells.len() - 1].energy];
        let rivals = [[2, 1], [1, 2]]
            .map(|parabola| DensityCurve::new(&means, &biaxial, range, [spins, best.demons], parabola))
            .into();
        let others = (0..RESAMPLINGS).map(draw).collect();
        let mut density = Self { best, others, rivals, area, is_sound: false, is_magnetic };
        density.is_sound = density.warnings(shells).is_empty();
        Ok(density)
    }

    fn estimates<const N: usize>(&self, values: impl Fn(&DensityCurve) -> [f64; N]) -> [Estimate; N] {
        let (best, others) = (values(&self.best), Vec::from_iter(self.others.iter().map(&values)));
        let rivals = Vec::from_iter(self.rivals.iter().map(&values));
        from_fn(|index| {
            self.estimate(
                best[index],
                others.iter().map(|values| values[index]),
                rivals.iter().map(|values| values[index]),
            )
        })
    }

    /// The error has the noise of the shells, and how far another interpolation would move the value.
    fn estimate(
        &self,
        best: f64,
        others: impl Iterator<Item = f64>,
        rivals: impl Iterator<Item = f64>,
    ) -> Estimate {
        let mut estimate = Estimate::resampled(best, others);
        estimate.error =
            libm::hypot(estimate.error, rivals.map(|rival| (rival - best).abs()).fold(0.0, f64::max));
        estimate.relied_on(self.is_sound)
    }

    /// Whether the shells are too few to follow the peak of the heat capacity. The error from that is then rough.
    fn is_too_coarse(&self, shells: usize) -> bool {
        let Some(range) = self.temperatures().filter(|_| shells >= FEWEST_SHELLS) else {
            return shells < FEWEST_SHELLS;
        };
        let peak = self.best.peak(range);
        let noise = Estimate::resampled(peak, self.others.iter().map(|curve| curve.peak(range))).error;
        self.rivals.iter().any(|rival| (rival.peak(range) - peak).abs() > COARSE * noise && noise > 0.0)
    }

    /// The lowest and the highest temperature whose weight stays within the range of energies, if there are any.
    pub fn temperatures(&self) -> Option<[f64; 2]> {
        let [low, high] = self.best.temperatures();
        // Without an upper bound the range ends where the heat capacity has long faded.
        (low < high).then_some([low, high.min(100.0 * low)])
    }

    pub(crate) fn has_molecules(&self) -> bool {
        !self.best.biaxial.is_empty()
    }

    fn check(&self, temperature: f64) -> Result<(), Refusal> {
        match self.best.temperatures() {
            [low, high] if (low..=high).contains(&temperature) => Ok(()),
            _ => Err(Refusal::Study(format!(
                "the weight of T = {temperature} reaches the end of the range of energies; widen that range"
            ))),
        }
    }

    /// The averages at `temperature`.
    pub fn at(&self, temperature: f64) -> Result<Canonical, Refusal> {
        self.check(temperature)?;
        let [energy, heat_capacity, order, susceptibility, binder] =
            self.estimates(|curve| curve.averages(temperature));
        let biaxial_orders =
            self.has_molecules().then(|| self.estimates(|curve| curve.biaxial_averages(temperature)));
        Ok(Canonical { energy, heat_capacity, order, susceptibility, binder, biaxial_orders })
    }

    /// `values` at `count` energies, evenly spaced from one end of the range to the other.
    fn along(&self, count: usize, values: impl Fn(&DensityCurve) -> Vec<f64>) -> Vec<(f64, Estimate)> {
        let points =
            Vec::from_iter((0..count).map(|step| step * (self.best.means.len() - 1) / (count - 1).max(1)));
        let pick = |curve: &DensityCurve| {
            let all = values(curve);
            Vec::from_iter(points.iter().map(|&point| all[point]))
        };
        let (best, others) = (pick(&self.best), Vec::from_iter(self.others.iter().map(pick)));
        let rivals = Vec::from_iter(self.rivals.iter().map(pick));
        let at = |index: usize| {
            self.estimate(
                best[index],
                others.iter().map(|values| values[index]),
                rivals.iter().map(|values| values[index]),
            )
        };
        (0..count).map(|index| (self.best.means[points[index]][0], at(index))).collect()
    }

    /// ln Ω at `count` energies, less that of the lowest.
    pub fn log_density(&self, count: usize) -> Vec<(f64, Estimate)> {
        self.along(count, |curve| curve.log_density.clone())
    }

    /// The probability density of the energy per spin at `temperature`, at `count` energies.
    pub fn distribution(&self, temperature: f64, count: usize) -> Result<Vec<(f64, Estimate)>, Refusal> {
        self.check(temperature)?;
        Ok(self.along(count, |curve| {
            let weights = Vec::from_iter(curve.log_weights(temperature, 1).into_iter().map(libm::exp));
            let total = weights.iter().sum::<f64>() * (curve.means[1][0] - curve.means[0][0]);
            weights.into_iter().map(|weight| weight / total).collect()
        }))
    }

    /// The temperature at which the heat capacity is largest. None if that is at an end of the range.
    pub fn peak(&self) -> Option<Estimate> {
        let range @ [low, high] = self.temperatures()?;
        let [peak] = self.estimates(|curve| [curve.peak(range)]);
        let margin = peak.error.max(1e-3 * (high - low));
        (low + margin..high - margin).contains(&peak.value).then_some(peak)
    }

    /// None unless the distribution has two peaks beyond doubt.
    pub fn coexistence(&self) -> Option<Coexistence> {
        let [temperature, latent_heat, order_jump, barrier, tension] = self.estimates(|curve| {
            curve.tangent().map_or([f64::NAN; 5], |tangent| {
                let [cold, hot] = tangent.ends.map(|end| curve.means[end]);
                let (temperature, dip) = (tangent.temperature, tangent.dip);
                [temperature, hot[0] - cold[0], cold[3] - hot[3], dip, dip * temperature / (2.0 * self.area)]
            })
        });
        (barrier.value > RESOLVED * barrier.error && barrier.value > LEAST_BARRIER).then_some(Coexistence {
            temperature,
            latent_heat,
            order_jump,
            barrier,
            tension,
        })
    }

    /// The reasons to doubt the `shells` that it was made from, each with its remedy.
    pub fn warnings(&self, shells: &[Shell]) -> Vec<String> {
        let averages = || {
            shells.iter().flat_map(|shell| {
                let own = [shell.temperature(), shell.order()].into_iter().chain(shell.biaxial_order());
                own.map(move |average| (shell, average))
            })
        };
        let shortfall = |(shell, average): (&Shell, Estimate)| {
            average.longest_time() * EVERY as f64 / shell.sweeps as f64
        };
        let slowest = averages()
            .filter(|(_, average)| average.is_too_short())
            .max_by(|&a, &b| shortfall(a).total_cmp(&shortfall(b)));
        let short = slowest.map(|(shell, average)| {
            format!(
                "the shell at the energy {:.4} is too short for its errors to be trusted, with a correlation time of {:.0} sweeps or more; use {:.0} times the `sweeps`",
                shell.energy,
                average.longest_time() * EVERY as f64,
                (100.0 * shortfall((shell, average))).ceil()
            )
        });
        let drifting = averages().find(|(_, average)| average.is_drifting()).map(|(shell, _)| {
            format!(
                "the shell at the energy {:.4} is still drifting; use a longer `equilibrate` than {}",
                shell.energy, shell.equilibrate
            )
        });
        let coarse = self.is_too_coarse(shells.len()).then(|| {
            format!(
                "the shells are too far apart, so the interpolation between them makes most of the error, which may be larger still; use `shells = {}` at least, or a narrower range",
                2 * shells.len().max(FEWEST_SHELLS)
            )
        });
        short.into_iter().chain(drifting).chain(coarse).collect()
    }
}
