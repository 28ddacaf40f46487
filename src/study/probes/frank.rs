//! Frank's elastic constants, from the director's fluctuations.
//!
//! Take axis 3 along a sample's director, and a wave vector q in the 1-3 plane, with 2 sin(qᵢ/2) in the place of qᵢ.
//! With Q(q) the mean over N sites, equipartition says
//!
//! ```text
//! ⟨|Q₁₃|² (K₁q₁² + K₃q₃²)⟩ = ⟨|Q₂₃|² (K₂q₁² + K₃q₃²)⟩ = (9/4) S² T / N
//! ```
//!
//! whatever the director is. That is linear in the constants, so its sums over samples and modes can be solved for them.

use super::Stock;
use crate::study::field::tensor::{between, from_components};
use crate::study::quantities::{BEND, SPLAY, TWIST};
use crate::study::refusal::require;
use crate::study::settings::Setting;
use crate::study::vector::{cross, dot, norm, scaled};
use crate::study::{Batch, Tensor};
use crate::study::{
    Estimate, Ledger, Motion, Plan, Probe, Quantity, Refusal, Row, Run, Sample, Sampler, Series, Sheet,
    Warning,
};
use crate::{Model, System};
use core::array::from_fn;
use core::f64::consts::{PI, TAU};
use rustfft::num_complex::Complex64;

const FRANK: Setting<bool> =
    Setting::switch("frank", "Measure the Frank constants of a bulk nematic, from its fluctuations");

pub(super) const STOCK: Stock = Stock {
    estimates: &[SPLAY, TWIST, BEND],
    ..Stock::new(&FRANK, |_, system, _| Ok(Box::new(Frank::new(system)?)))
};

/// The nine longest waves.
const MODES: [[i32; 3]; 9] =
    [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [1, -1, 0], [1, 0, 1], [1, 0, -1], [0, 1, 1], [0, 1, -1]];
/// Under this many times the order of independent spins, 1/√N, a lattice has no director to fluctuate.
const LEAST_ORDER: f64 = 10.0;

/// K₁, K₂ and K₃, in units of energy over the spacing of the lattice.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ElasticConstants {
    /// K₁.
    pub splay: Estimate,
    /// K₂.
    pub twist: Estimate,
    /// K₃.
    pub bend: Estimate,
    /// Whether the lattice had enough order for them to mean anything.
    pub is_nematic: bool,
}

impl ElasticConstants {
    /// The three with their names.
    pub fn named(&self) -> [(&'static str, Estimate); 3] {
        [(SPLAY.words, self.splay), (TWIST.words, self.twist), (BEND.words, self.bend)]
    }

    /// The reasons to doubt them after a run of `plan`, each with its remedy.
    pub fn warnings(&self, plan: &Plan) -> Vec<String> {
        if self.is_nematic {
            Warning::about(&self.named(), plan).iter().map(ToString::to_string).collect()
        } else {
            vec!["the lattice is not nematic, so its Frank constants mean nothing; use a lower temperature, or `start = \"aligned\"`".into()]
        }
    }
}

/// The sums for the [`ElasticConstants`] of a bulk nematic without a field.
#[derive(Clone, Debug)]
pub struct Frank {
    sites: f64,
    /// The five entries of the equations' matrix, the sum of k₁²/k², S, the squared torque and the Laplacian.
    series: [Series<9>; 1],
}

impl Frank {
    pub(crate) const QUANTITIES: [Quantity; 3] = [SPLAY.quantity(), TWIST.quantity(), BEND.quantity()];

    /// For a run of `system`.
    pub fn new(system: &System) -> Result<Self, Refusal> {
        let config = system.config();
        require(
            config.model == Model::LebwohlLasher && config.chirality == 0.0 && config.coupling > 0.0,
            "Frank constants need a uniform nematic; use the Lebwohl-Lasher model, with J > 0 and no chirality",
        )?;
        require(
            !config.has_molecules(),
            "Frank constants are not found for biaxial molecules, which have up to twelve; leave out `frank`",
        )?;
        require(
            !config.is_planar() && !system.is_polar() && !system.has_strengths(),
            "Frank constants are not found for rotors, polar nematics, particles or mixtures; measure `stiffness` instead",
        )?;
        require(
            system.free_sites() == system.sites() as u64 && config.size.iter().all(|&side| side >= 4),
            "Frank constants need the bulk in three dimensions; use no walls, and sides of 4 or more",
        )?;
        require(
            system.field().1 == 0.0,
            "a field damps the fluctuations from which Frank constants are found; leave out `field`, or `frank`",
        )?;
        require(
            system.site_fields().is_none(),
            "site fields damp the fluctuations from which Frank constants are found; remove them, or leave out `frank`",
        )?;
        Ok(Self { sites: system.sites() as f64, series: Default::default() })
    }

    /// A run that aligns `system`, brings it to `temperature` in a tenth of `steps`, and measures over `steps` more.
    pub fn run(mut system: System<'static>, temperature: f64, steps: u64) -> Result<(Run, Plan), Refusal> {
        let plan = Self::plan(&system, temperature, steps)?;
        let frank = Some(Self::new(&system)?);
        system.align([0.0, 0.0, 1.0])?;
        let mut run = Run::new(system);
        run.frank = frank;
        Ok((run, plan))
    }

    pub(crate) fn plan(system: &System, temperature: f64, steps: u64) -> Result<Plan, Refusal> {
        let mut plan = Plan::new(Motion::new(Sampler::Overrelax, temperature, system), steps / 10, steps, 10);
        plan.warm_up = plan.motion;
        plan.check(system)?;
        require(
            temperature > 0.0 && steps >= 20,
            "Frank constants need fluctuations; give T > 0, and `steps` of 20 or more",
        )?;
        Ok(plan)
    }

    /// The constants, pooled over independent runs.
    pub fn pooled(runs: &[&Self]) -> ElasticConstants {
        let [splay, twist, bend] = from_fn(|index| {
            Estimate::pooled_by(runs, |run| run.series[0].estimate(|means| run.solve(means)[index]))
        });
        let is_ordered = |run: &&Self| {
            let [.., order, _torque_squared, _laplacian] = run.series[0].means();
            order > (LEAST_ORDER / run.sites.sqrt()).clamp(0.2, 0.4)
        };
        ElasticConstants { splay, twist, bend, is_nematic: runs.iter().all(is_ordered) }
    }

    fn solve(
        &self,
        [a11, a13, a22, a23, a33, across, order, torque_squared, laplacian]: [f64; 9],
    ) -> [f64; 3] {
        let along = 2.0 * (MODES.len() as f64 - across);
        let bend = (along - across * (a13 / a11 + a23 / a22)) / (a33 - a13 * a13 / a11 - a23 * a23 / a22);
        let scale = 2.25 * order * order * torque_squared / laplacian / self.sites;
        scaled(scale, [(across - a13 * bend) / a11, (across - a23 * bend) / a22, bend])
    }
}

/// The real and the imaginary part of Q(q) for each of the [`MODES`]. Two sums along each row serve them all.
fn amplitudes(system: &System) -> [[Tensor; 2]; MODES.len()] {
    let [along_x, along_y, along_z] = system.config().size.map(|side| {
        let phase = |index: usize| libm::sincos(TAU * index as f64 / side as f64);
        Vec::from_iter((0..side).map(phase).map(|(sin, cos)| Complex64::new(cos, -sin)))
    });
    let parts = Batch::map(system, |batch| {
        let mut modes = [[Complex64::ZERO; 5]; MODES.len()];
        for ([_, y, z], row) in batch.rows() {
            let (mut plain, mut wavy) = ([0.0; 5], [Complex64::ZERO; 5]);
            for (parts, phase) in row.iter().zip(&along_x) {
                plain = from_fn(|part| plain[part] + parts[part]);
                wavy = from_fn(|part| wavy[part] + phase * parts[part]);
            }
            let plain = plain.map(Complex64::from);
            let power = |phase: Complex64, periods: i32| {
                [phase.conj(), Complex64::ONE, phase][(periods + 1) as usize]
            };
            for (mode, [in_x, in_y, in_z]) in modes.iter_mut().zip(MODES) {
                let phase = power(along_y[y], in_y) * power(along_z[z], in_z);
                let sums = if in_x == 0 { &plain } else { &wavy };
                *mode = from_fn(|part| mode[part] + phase * sums[part]);
            }
        }
        modes
    });
    from_fn(|mode| {
        let sum = |part: usize| parts.iter().map(|modes| modes[mode][part]).sum::<Complex64>();
        let means: [Complex64; 5] = from_fn(|part| sum(part) / system.sites() as f64);
        [means.map(|mean| mean.re), means.map(|mean| mean.im)].map(from_components)
    })
}

impl Probe for Frank {
    fn name(&self) -> &'static str {
        FRANK.about.name
    }

    fn measure(&mut self, system: &System, sample: &Sample, _: &mut Row) -> Result<(), Refusal> {
        let Sample { number, state, .. } = *sample;
        if number == 0 {
            return Ok(());
        }
        let (size, director, mut sums) = (system.config().size, state.director, [0.0; 6]);
        // Each bond feels the change along its own axis alone. So where the constants differ, a diagonal wave has
        // not Frank's energy, and the three waves along the axes take the place of all nine.
        let [splay, twist, bend] = system.config().elastic;
        let count = if splay == twist && twist == bend { MODES.len() } else { 3 };
        let weight = (MODES.len() / count) as f64;
        for (periods, mode) in MODES.into_iter().zip(amplitudes(system)).take(count) {
            let wave = from_fn(|axis| 2.0 * libm::sin(PI * f64::from(periods[axis]) / size[axis] as f64));
            let second = cross(director, wave);
            // Along the director any two axes serve.
            let second = if norm(second) > 1e-9 { second } else { cross(director, [0.3, 0.5, 0.7]) };
            let [splayed, twisted] = [cross(second, director), second].map(|axis| {
                mode.map(|part| between(axis, part, director).powi(2)).iter().sum::<f64>() / dot(axis, axis)
            });
            let square = dot(wave, wave);
            let along = dot(wave, director).powi(2) / square;
            let across = 1.0 - along;
            let terms = [
                splayed * across * across,
                splayed * across * along,
                twisted * across * across,
                twisted * across * along,
                (splayed + twisted) * along * along,
            ];
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += weight * square * term);
            sums[5] += weight * across;
        }
        let [a, b, c, d, e, across] = sums;
        self.series[0].add([a, b, c, d, e, across, state.order, state.torque_squared, state.laplacian]);
        Ok(())
    }

    fn sums(&mut self, ledger: &mut Ledger) {
        ledger.series("series", &mut self.series);
    }

    fn sheet(replicas: &[&Self], _: &System, plan: &Plan) -> Option<Sheet> {
        let constants = Self::pooled(replicas);
        let mut sheet = Sheet::new(SPLAY.label);
        sheet.report(SPLAY, constants.splay);
        sheet.report(TWIST, constants.twist);
        sheet.report(BEND, constants.bend);
        sheet.warnings = constants.warnings(plan);
        Some(sheet)
    }
}

/// Makes the whole of [`Frank::run`].
pub fn elastic_constants(
    system: System<'static>,
    temperature: f64,
    steps: u64,
) -> Result<ElasticConstants, Refusal> {
    let (mut run, plan) = Frank::run(system, temperature, steps)?;
    run.proceed(&plan, u64::MAX, &mut |_, _, _| ())?;
    Ok(Frank::pooled(&Vec::from_iter(&run.frank)))
}
