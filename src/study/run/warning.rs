//! The reasons to doubt an average, and the tests that find them.

use super::motion::{BULK_TURNING_RATE, rounded, rounding, turning_rate};
use crate::study::{Estimate, Motion, Plan, RELIABLE_LENGTH};
use crate::{Precision, System};
use core::fmt;

/// The part of its rate by which a director may relax too quickly.
const PACE_TOLERANCE: f64 = 0.02;
/// Rounding adds about (2 ε J/T)² to the heat capacity. Below so many ε J, that is over 0.05 %.
const ROUNDED_FLUCTUATIONS: f64 = 84.0;
/// What changes by less than this part of its size is constant but for round-off.
pub(super) const ROUND_OFF: f64 = 2e-6;

/// A reason to doubt a [`Report`](super::Report). It prints itself with its [remedy](crate::study::Remedy).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// The run is shorter than [`RELIABLE_LENGTH`] correlation times, or than 120 near the transition.
    TooShort {
        /// The slowest quantity.
        quantity: &'static str,
        /// Its correlation time in steps, which so short a run underestimates.
        correlation_time: f64,
        /// About as many steps as it should have.
        steps: u64,
    },
    /// The run's start disagrees with its end.
    Drifting {
        /// The quantity that shows it.
        quantity: &'static str,
        /// About as many steps as the equilibration should have.
        equilibrate: u64,
    },
    /// Dynamics has not kept the energy.
    EnergyChanged {
        /// The largest change, for each spin.
        change: f64,
        /// The time step.
        dt: f64,
    },
    /// The configurational temperature is not that of the bath.
    TemperatureMissed {
        /// The configurational temperature.
        measured: Estimate,
        /// The bath's.
        wanted: f64,
        /// The time step, unless the sampler has none.
        dt: Option<f64>,
    },
    /// The replicas lie further apart than their own errors allow.
    ReplicasDisagree {
        /// The quantity that shows it.
        quantity: &'static str,
        /// The lowest and the highest of their values.
        range: [f64; 2],
    },
    /// Some replicas have made one and the same trajectory, and count once.
    ReplicasAlike,
    /// The signs of the spins count, but it is too cold for this sampler to change them.
    SignsFrozen,
    /// A cold bulk has ended with far less order than its bonds imply.
    Trapped {
        /// That of its last state.
        order: f64,
        /// About the least that it should have.
        implied: f64,
    },
    /// The temperature is so low that the rounding of the spins adds to their fluctuations.
    Rounding {
        /// The temperature below which that matters.
        lowest: f64,
        /// Whether the spins have double precision already.
        is_double: bool,
    },
    /// A bath has not changed the energy or the order at all.
    NeverMoved,
    /// The time step is too long for the field, so the director relaxes too quickly.
    Hasty {
        /// By this part of its rate.
        excess: f64,
        /// A time step that keeps that within 2 %.
        dt: f64,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::TooShort { quantity, correlation_time, steps } => write!(
                out,
                "the run is too short for its errors to be trusted, since the {quantity} has a correlation time of {} steps or more; use `steps = {steps}` at least",
                rounded(correlation_time, 2)
            ),
            Self::Drifting { quantity, equilibrate } => write!(
                out,
                "the {quantity} is still drifting, so the averages are not those of equilibrium; use `equilibrate = {equilibrate}` at least"
            ),
            Self::EnergyChanged { change, dt } => write!(
                out,
                "the energy drifts by {change:.1e} per spin, where dynamics should keep it; use `integrator = \"conic\"`, or a smaller `dt` than {dt}"
            ),
            Self::TemperatureMissed { measured, wanted, dt } => {
                write!(
                    out,
                    "the configurational temperature is {measured}, which misses the bath's {wanted}; use "
                )?;
                match dt {
                    Some(dt) => write!(out, "a smaller `dt` than {dt}, or a longer `equilibrate`"),
                    None => write!(out, "a longer `equilibrate`"),
                }
            }
            Self::SignsFrozen => out.write_str(
                "this sampler hardly ever turns spins over in so cold a nematic, so the polar order and the energy depend on the start; for equilibrium use `sampler = \"overrelax\"`",
            ),
            Self::Trapped { order, implied } => write!(
                out,
                "the order ends at {order:.2}, where so low an energy implies over {implied:.2}, so the lattice is trapped with defects or a turn; use `start = \"aligned\"`"
            ),
            Self::Rounding { lowest, is_double } => write!(
                out,
                "below T = {lowest:e} the rounding of the spins rules their fluctuations, such as the heat capacity; {}",
                if is_double { "use a higher temperature" } else { "use `precision = \"f64\"`" }
            ),
            Self::NeverMoved => out.write_str(
                "the spins have never moved, so the errors of 0 say nothing, and the state may be a saddle; use some `equilibrate`, a `dt` that is not 0, or a higher temperature",
            ),
            Self::Hasty { excess, dt } => write!(
                out,
                "in so strong a field the director relaxes about {:.0} % too quickly; use `dt = {dt}` at most",
                100.0 * excess
            ),
            Self::ReplicasAlike => out.write_str(
                "replicas that start from one state without noise make one trajectory, so they count once; give some `equilibrate`, or a `sampler` with a bath",
            ),
            Self::ReplicasDisagree { quantity, range: [low, high] } => write!(
                out,
                "the replicas disagree, with the {quantity} from {low:.4} to {high:.4}, so some are trapped or not in equilibrium; use a longer `equilibrate`, or another `start`"
            ),
        }
    }
}

pub(super) fn too_cold(temperature: f64, system: &System) -> Option<Warning> {
    let coupling = turning_rate(system) / BULK_TURNING_RATE;
    let lowest = rounded(ROUNDED_FLUCTUATIONS * rounding(system) * coupling, 1);
    let is_double = system.config().precision == Precision::F64;
    (temperature > 0.0 && temperature < lowest).then_some(Warning::Rounding { lowest, is_double })
}

impl Warning {
    /// Whether `motion` gives a director in the fields of `system` the wrong rate.
    pub(crate) fn about_pace(motion: Motion, system: &System) -> Option<Self> {
        let excess = motion.haste(system);
        let dt = || rounded(0.9 * motion.dt * (PACE_TOLERANCE / excess).sqrt(), 2);
        (excess > PACE_TOLERANCE).then(|| Self::Hasty { excess, dt: dt() })
    }

    /// The reasons to doubt some further averages of a run of `plan`, each with its name.
    pub fn about(averages: &[(&'static str, Estimate)], plan: &Plan) -> Vec<Self> {
        let mut watched = if plan.relaxes() { Vec::new() } else { averages.to_vec() };
        // Some are energies, in any units, and some are 0 but for round-off.
        let least = 1e-7 * if plan.motion.temperature > 0.0 { plan.motion.temperature.min(1.0) } else { 1.0 };
        watched.retain(|(_, estimate)| estimate.error > least || estimate.error.is_nan());
        shortness(&watched, plan, RELIABLE_LENGTH).into_iter().chain(drift(&watched, plan)).collect()
    }
}

/// The reasons to doubt some quantities, each with its estimate from every replica. They may be in any units.
pub(super) fn doubts_about(
    quantities: &[(&'static str, Vec<Estimate>)],
    samples: u64,
    plan: &Plan,
) -> Vec<Warning> {
    let mut watched = Vec::from_iter(quantities.iter().map(|(name, each)| (*name, Estimate::pooled(each))));
    watched.retain(|(_, estimate)| fluctuates(estimate, samples));
    // Each replica of dynamics has a shell of its own.
    let compared = quantities.iter().filter(|_| !plan.motion.keeps_energy() && !plan.has_realizations);
    let mut warnings = Vec::from_iter(compared.filter_map(|(name, each)| disagreement(name, each)).take(1));
    warnings.extend(shortness(&watched, plan, RELIABLE_LENGTH));
    warnings.extend(drift(&watched, plan));
    warnings
}

pub(super) fn fluctuates(estimate: &Estimate, samples: u64) -> bool {
    estimate.error * (samples as f64).sqrt() > ROUND_OFF * estimate.value.abs()
}

pub(super) fn drift(watched: &[(&'static str, Estimate)], plan: &Plan) -> Option<Warning> {
    let &(quantity, _) = watched.iter().find(|(_, estimate)| estimate.is_drifting())?;
    Some(Warning::Drifting { quantity, equilibrate: rounded(2.0 * plan.length() as f64, 2) as u64 })
}

pub(super) fn shortness(watched: &[(&'static str, Estimate)], plan: &Plan, least: f64) -> Option<Warning> {
    let &(quantity, slowest) =
        watched.iter().max_by(|a, b| a.1.longest_time().total_cmp(&b.1.longest_time()))?;
    let correlation_time = slowest.longest_time().max(0.5) * plan.every as f64;
    // Four times the least, since a longer run will find a longer time.
    let steps = rounded(4.0 * least * correlation_time, 2) as u64;
    slowest.is_shorter_than(least).then_some(Warning::TooShort { quantity, correlation_time, steps })
}

pub(super) fn disagreement(quantity: &'static str, estimates: &[Estimate]) -> Option<Warning> {
    let values = || estimates.iter().map(|estimate| estimate.value);
    let range @ [low, high] = [values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max)];
    (Estimate::disagree(estimates) && high - low > ROUND_OFF * high.abs())
        .then_some(Warning::ReplicasDisagree { quantity, range })
}
