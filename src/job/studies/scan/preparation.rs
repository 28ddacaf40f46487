//! All that a scan chooses and checks before its first step.

use super::ScanTask;
use super::course::Course;
use crate::System;
use crate::job::Job;
use crate::job::keys::lattice::{FIELD, FIELD_DIRECTION, POLAR_FIELD, START};
use crate::job::keys::scan::{
    EQUILIBRATE, EVERY, REFIT, REWEIGHT, SAMPLER, STEPS, TEMPERATURE, TEMPERING, THROUGH, Through,
};
use crate::job::studies::setup::{RUN_SUMS, Setup, field_direction, motion};
use crate::study::memory::of_series;
use crate::study::probes::along_field::AlongField;
use crate::study::reweighting::Histogram;
use crate::study::run::Tempering;
use crate::study::run::traps::{ordering_temperature, orders_uniformly};
use crate::study::settings::Settings;
use crate::study::vector::{dot, norm, scaled};
use crate::study::{Magnetization, Replicas, Run, Sampler, Scan, Start};
use anyhow::{Context, Result, ensure};

const HAS_LEFT_ITS_FIT: &str = "note: the cell was no longer in its first state, so each point started from the one \
    before; with `refit = true` each later one starts from the state that fits the walls";
const FORGETS: &str = "note: the points turn back, but each started from the state that fits the walls; \
    to see hysteresis give `refit = false`";

impl ScanTask {
    pub fn new(job: &mut Job, mut setup: Setup) -> Result<Self> {
        let settings = &mut job.settings;
        let course = Course::new(settings)?;
        let is_polar = settings.need(&THROUGH)? == Through::PolarField;
        let field = scanned_field(settings, &setup.runs[0].system)?;
        let counts = [settings.need(&EQUILIBRATE)?, settings.need(&STEPS)?, settings.need(&EVERY)?];
        let sampler = settings.need(&SAMPLER)?;
        let motion = |hottest, system: &mut System| motion(settings, sampler, hottest, system);
        let mut scan =
            Scan::with_field(&mut setup.runs, &course.extremes(), field, is_polar, counts, motion)?;
        scan.cell = Some(setup.origin.specimen.cell);
        scan.plan.has_realizations = setup.realizations.differ;

        let is_tempered = settings.need(&TEMPERING)?;
        let first_temperature = match field {
            Some((_, temperature)) => temperature,
            None if is_tempered => course.extremes().into_iter().fold(f64::MAX, f64::min),
            None => course.point(0),
        };
        let scanned = field.map(|(direction, _)| ((direction, course.point(0)), is_polar));
        if spare_a_quench(&mut setup, first_temperature, scanned)? && settings.is_given(&START) {
            settings.settle(&START, Start::Aligned);
        }
        let (refits, note_on_refit) = choose_refit(settings, &setup, &course)?;
        ensure!(
            scan.plan.length().checked_mul(course.len() as u64).is_some(),
            "the scan is too long to count; give fewer `steps`"
        );
        let wants_curves = settings.is_on(&REWEIGHT);
        ensure!(
            !wants_curves || field.is_none(),
            "`reweight` joins temperatures; leave it out of a scan through a field"
        );
        ensure!(
            !wants_curves || !setup.has_console || settings.file(&REWEIGHT).is_some(),
            "`reweight` is written to a file; give its name"
        );

        // A part keeps the sums of each of its points.
        let each =
            if setup.part.is_some() && !is_tempered { of_series(RUN_SUMS, scan.plan.samples()) } else { 0.0 };
        let kept = 3.0 * each * (setup.runs.len() * course.len()) as f64;
        setup.prepare(job, &scan.plan, if is_tempered { course.len() } else { 1 }, kept)?;
        let count = setup.all_replicas(job);
        let tempering = is_tempered.then(|| temper(job, &mut setup, scan, &course)).transpose()?;
        // A program may ask for any temperature afterwards.
        let keeps_histograms = field.is_none() && (wants_curves || !setup.has_console);
        if keeps_histograms {
            for run in &mut setup.runs {
                run.histogram = Some(Histogram::new(scan.plan.samples(), run.system.free_sites(), count));
            }
        }

        // The probes are chosen for the strongest field, wherever the scan begins or goes on.
        let strongest = course.extremes().into_iter().max_by(|a, b| a.abs().total_cmp(&b.abs()));
        scan.impose(strongest.unwrap_or(0.0), &mut setup.runs)?;
        setup.attach_probes(job, &scan.plan)?;
        let has_signs = is_polar || setup.runs[0].system.is_polar();
        let along_field = signed_direction(&scan, &setup.runs[0].system).filter(|_| has_signs);
        let notes_on_order = if scan.plan.relaxes() { Vec::new() } else { setup.notes_on_order() };
        let mut replicas = Replicas::on_cores(setup.runs, setup.cores);
        if has_signs && !scan.plan.relaxes() {
            replicas.add_probe(Magnetization::default())?;
        }
        if let Some(direction) = along_field {
            replicas.add_probe(AlongField::new(direction))?;
        }
        Ok(Self {
            scan,
            replicas,
            course,
            points: Vec::new(),
            told: 0,
            tables: Vec::new(),
            has_console: setup.has_console,
            part: setup.part,
            unpooled: Vec::new(),
            specimen: setup.origin.specimen,
            refits,
            tempering,
            realizations: setup.realizations,
            note_on_refit,
            notes_on_order,
            wants_curves,
            reweighting: None,
            curves: None,
        })
    }
}

/// The direction and the temperature of a scan through a field. None for one through temperatures.
fn scanned_field(settings: &mut Settings, system: &System) -> Result<Option<([f64; 3], f64)>> {
    let (through, temperature) = (settings.need(&THROUGH)?, settings.get(&TEMPERATURE));
    if through == Through::Temperature {
        ensure!(
            temperature.is_none(),
            "`temperature` is for `through = \"field\"`; a scan through temperatures takes `from` and `to`"
        );
        return Ok(None);
    }
    let is_polar = through == Through::PolarField;
    let scanned = if is_polar { &POLAR_FIELD } else { &FIELD };
    let name = scanned.about.name;
    ensure!(settings.has_default(scanned), "a scan through a field takes no `{name}`; leave it out");
    let relaxes = settings.need(&SAMPLER)? == Sampler::Relax;
    let temperature = temperature
        .or(relaxes.then_some(0.0))
        .context("a scan through a field needs a temperature; give `temperature`")?;
    let direction = field_direction(settings, system, is_polar)?;
    settings.settle(&FIELD_DIRECTION, direction);
    Ok(Some((direction, temperature)))
}

/// Whether each point starts from the state that fits the walls, and what a user who left that open may not expect.
fn choose_refit(settings: &Settings, setup: &Setup, course: &Course) -> Result<(bool, Option<&'static str>)> {
    let is_tempered = settings.need(&TEMPERING)?;
    let refits = settings.get(&REFIT).unwrap_or(setup.origin.is_fitted() && !is_tempered);
    ensure!(
        !(refits && is_tempered),
        "`tempering` starts all its points at once, and so takes no `refit`; leave one out"
    );
    ensure!(
        !refits || setup.origin.specimen.has_walls_of(&setup.runs[0].system)?,
        "`refit` knows only the walls of `geometry` and `walls`, and these are others; leave it out"
    );
    let is_left_open = !settings.is_given(&REFIT) && !is_tempered && course.len() > 1;
    let note = match refits {
        false if is_left_open && setup.origin.started_fitted() => Some(HAS_LEFT_ITS_FIT),
        true if is_left_open && course.turns_back() => Some(FORGETS),
        _ => None,
    };
    Ok((refits, note))
}

fn temper(job: &Job, setup: &mut Setup, scan: Scan, course: &Course) -> Result<Tempering> {
    for stock in job.study.probes().filter(|stock| stock.samples_per_lag > 0) {
        ensure!(
            !job.settings.is_on(stock.request),
            "`{}` follows one state through time, which `tempering` swaps away; leave one out",
            stock.name()
        );
    }
    let temperatures = (0..course.len()).map(|index| course.point(index)).collect();
    Ok(Tempering::new(scan, temperatures, &mut setup.runs, setup.cores)?)
}

/// Aligns a bulk whose automatic start would be quenched to the `first` temperature, and so trap defects.
/// Returns whether it has. `scanned` is the first point's field, with whether it is the polar one.
fn spare_a_quench(setup: &mut Setup, first: f64, scanned: Option<(Field, bool)>) -> crate::Result<bool> {
    let axis = if setup.runs[0].system.config().is_planar() { [1.0, 0.0, 0.0] } else { [0.0, 0.0, 1.0] };
    for Run { system, .. } in &setup.runs {
        let is_quenched = first < ordering_temperature(system) && orders_uniformly(system);
        if !is_quenched || is_opposed(system, axis, scanned) || !setup.origin.has_automatic_spins(system)? {
            return Ok(false);
        }
    }
    setup.runs.iter_mut().try_for_each(|run| run.system.align(axis)).map(|()| true)
}

/// Its direction and its strength.
type Field = ([f64; 3], f64);

/// Whether a field works against spins along `axis`, which would then be a trap themselves.
fn is_opposed(system: &System, axis: [f64; 3], scanned: Option<(Field, bool)>) -> bool {
    let mut fields = [system.field(), system.polar_field()];
    if let Some((field, is_polar)) = scanned {
        fields[usize::from(is_polar)] = field;
    }
    let have_signs = [system.config().model == crate::Model::Heisenberg, true];
    fields.into_iter().zip(have_signs).any(|((direction, strength), has_sign)| {
        let cosine = dot(direction, axis) / norm(direction);
        strength * if has_sign { cosine } else { cosine * cosine - 0.33 } < 0.0
    })
}

/// The unit direction of the field that `scan` goes through, or else of one that `system` has.
fn signed_direction(scan: &Scan, system: &System) -> Option<[f64; 3]> {
    let own = [system.polar_field(), system.field()].into_iter().find(|&(_, strength)| strength != 0.0);
    let direction = scan.field_direction.or(own.map(|(direction, _)| direction))?;
    Some(scaled(1.0 / norm(direction), direction))
}
