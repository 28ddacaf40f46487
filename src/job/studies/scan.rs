//! A scan: averages over a range of temperatures or fields.

use super::course::Course;
use super::progress::{MISFIT, Progress, SavedPoint};
use super::setup::{RUN_SUMS, Setup, field_direction, motion};
use super::task::{Ending, Found, News, Task, plot_file, systems_of};
use super::unpooled::Unpooled;
use crate::job::Job;
use crate::job::keys::lattice::{FIELD, FIELD_DIRECTION, POLAR_FIELD, START};
use crate::job::keys::part::Part;
use crate::job::keys::scan::{
    EQUILIBRATE, EVERY, PLOT, REFIT, REWEIGHT, SAMPLER, STEPS, TEMPERATURE, TEMPERING, THROUGH, Through,
};
use crate::job::origin::replicas::Realizations;
use crate::job::writing::output::{Output, table_and_plot};
use crate::report::{self, stack::Stack};
use crate::study::memory::of_series;
use crate::study::probes::along_field::AlongField;
use crate::study::quantities::APPENDED;
use crate::study::quantities::ROUND_TRIPS;
use crate::study::reweighting::Histogram;
use crate::study::run::traps::{ordering_temperature, orders_uniformly};
use crate::study::run::{Tables, Tempering};
use crate::study::vector::dot;
use crate::study::vector::{norm, scaled};
use crate::study::{
    Magnetization, Point, Replicas, Reweighting, Run, Sampler, Scan, Sheet, Specimen, Start, lasting,
};
use anyhow::{Context, Result, ensure};
use std::path::PathBuf;

/// The quantities whose peaks are reported: the heat capacity and the susceptibility.
const PEAKED: [usize; 2] = [2, 3];

const HAS_LEFT_ITS_FIT: &str = "note: the cell was no longer in its first state, so each point started from the one \
    before; with `refit = true` each later one starts from the state that fits the walls";
const FORGETS: &str = "note: the points turn back, but each started from the state that fits the walls; \
    to see hysteresis give `refit = false`";

pub struct ScanTask {
    pub scan: Scan,
    pub replicas: Replicas,
    course: Course,
    points: Vec<Point>,
    /// The points that the CSV has.
    told: usize,
    tables: Vec<(String, Stack)>,
    has_console: bool,
    part: Option<Part>,
    /// The finished points that follow `points`, replica by replica.
    unpooled: Vec<Unpooled>,
    specimen: Specimen,
    /// Whether the systems are fitted to that after each point.
    refits: bool,
    /// What a user who has left that open may not expect.
    note_on_refit: Option<&'static str>,
    notes_on_order: Vec<String>,
    tempering: Option<Tempering>,
    realizations: Realizations,
    wants_curves: bool,
    /// Once it is finished.
    reweighting: Option<Reweighting>,
    curves: Option<Sheet>,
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
fn is_opposed(system: &crate::System, axis: [f64; 3], scanned: Option<(Field, bool)>) -> bool {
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
fn signed_direction(scan: &Scan, system: &crate::System) -> Option<[f64; 3]> {
    let own = [system.polar_field(), system.field()].into_iter().find(|&(_, strength)| strength != 0.0);
    let direction = scan.field_direction.or(own.map(|(direction, _)| direction))?;
    Some(scaled(1.0 / norm(direction), direction))
}

impl ScanTask {
    pub fn new(job: &mut Job, mut setup: Setup) -> Result<Self> {
        let settings = &mut job.settings;
        let course = Course::new(settings)?;
        let relaxes = settings.need(&SAMPLER)? == Sampler::Relax;
        let temperature = settings.get(&TEMPERATURE);
        let through = settings.need(&THROUGH)?;
        let is_polar = through == Through::PolarField;
        let field = if through != Through::Temperature {
            let scanned = if is_polar { &POLAR_FIELD } else { &FIELD };
            let name = scanned.about.name;
            ensure!(settings.has_default(scanned), "a scan through a field takes no `{name}`; leave it out");
            let temperature = temperature
                .or(relaxes.then_some(0.0))
                .context("a scan through a field needs a temperature; give `temperature`")?;
            let direction = field_direction(settings, &setup.runs[0].system, is_polar)?;
            settings.settle(&FIELD_DIRECTION, direction);
            Some((direction, temperature))
        } else {
            ensure!(
                temperature.is_none(),
                "`temperature` is for `through = \"field\"`; a scan through temperatures takes `from` and `to`"
            );
            None
        };
        let counts = [settings.need(&EQUILIBRATE)?, settings.need(&STEPS)?, settings.need(&EVERY)?];
        let sampler = settings.need(&SAMPLER)?;
        let motion = |hottest, system: &mut crate::System| motion(settings, sampler, hottest, system);
        let mut scan =
            Scan::with_field(&mut setup.runs, &course.extremes(), field, is_polar, counts, motion)?;
        scan.cell = Some(setup.origin.specimen.cell);
        scan.plan.has_realizations = setup.realizations.differ;
        let is_tempered = settings.need(&TEMPERING)?;
        let coldest = course.extremes().into_iter().fold(f64::MAX, f64::min);
        let first = field.map(|(_, temperature)| temperature).unwrap_or(if is_tempered {
            coldest
        } else {
            course.point(0)
        });
        let scanned = field.map(|(direction, _)| ((direction, course.point(0)), is_polar));
        if spare_a_quench(&mut setup, first, scanned)? && settings.is_given(&START) {
            settings.settle(&START, Start::Aligned);
        }
        let refits = settings.get(&REFIT).unwrap_or(setup.origin.is_fitted() && !is_tempered);
        let is_left_open = !settings.is_given(&REFIT) && !is_tempered && course.len() > 1;
        let note_on_refit = match refits {
            false if is_left_open && setup.origin.started_fitted() => Some(HAS_LEFT_ITS_FIT),
            true if is_left_open && course.turns_back() => Some(FORGETS),
            _ => None,
        };
        ensure!(
            !(refits && is_tempered),
            "`tempering` starts all its points at once, and so takes no `refit`; leave one out"
        );
        ensure!(
            !refits || setup.origin.specimen.has_walls_of(&setup.runs[0].system)?,
            "`refit` knows only the walls of `geometry` and `walls`, and these are others; leave it out"
        );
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
        let notes_on_order = if relaxes { Vec::new() } else { setup.notes_on_order() };
        let mut replicas = Replicas::on_cores(setup.runs, setup.cores);
        if has_signs && !relaxes {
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

    /// Goes on after `points`, which the CSV has.
    pub fn take_points(&mut self, points: Vec<Point>) {
        self.told = points.len();
        self.points = points;
    }

    /// Those that all its replicas have been through.
    fn finished_points(&self) -> usize {
        self.points.len() + self.unpooled.len() / self.replicas.runs().len()
    }

    /// Measures the next point of a whole scan, or keeps what a part has of it. The runs are then ready for another.
    fn end_point(&mut self, at: f64) -> Result<()> {
        if let Some(part) = self.part {
            for (index, run) in self.replicas.runs_mut().iter_mut().enumerate() {
                self.unpooled.push(Unpooled::of(run, &self.scan, part.has_first() && index == 0)?);
            }
        } else {
            let (point, tables) = self.scan.measure(at, self.replicas.runs());
            self.add_point(point, tables)?;
        }
        self.replicas.runs_mut().iter_mut().for_each(Run::rewind);
        Ok(())
    }

    /// Measures the first point that the parts have left.
    fn pool(&mut self) -> Result<()> {
        let (at, runs) = (self.course.point(self.points.len()), self.replicas.runs_mut());
        self.scan.impose(at, runs)?;
        self.unpooled.drain(..runs.len()).zip(&mut *runs).try_for_each(|(kept, run)| kept.recall(run))?;
        self.end_point(at)
    }

    fn add_point(&mut self, point: Point, tables: Tables) -> Result<()> {
        let (at, first) = (point.at, self.points.first().unwrap_or(&point));
        ensure!(
            first.quantities.iter().map(|own| own.0).eq(point.quantities.iter().map(|own| own.0)),
            "a probe has given other estimates at {}",
            self.scan.name_of(at)
        );
        self.points.push(point);
        for (name, sheet) in tables {
            ensure!(
                !sheet.columns.is_empty(),
                "the probe {name:?} gives a field, which a scan cannot keep; use `run`"
            );
            let place = self.tables.iter().position(|(known, _)| known == name).unwrap_or_else(|| {
                self.tables.push((name.into(), Stack::default()));
                self.tables.len() - 1
            });
            self.tables[place].1.add(&self.scan, at, sheet);
        }
        Ok(())
    }

    /// The warnings about the whole scan come with its last point.
    fn sheet(&self, points: &[Point]) -> Sheet {
        let mut sheet = report::scan::scan(&self.scan, &self.replicas.runs()[0], points);
        if self.is_finished() {
            sheet.warnings.extend(
                self.tempering
                    .iter()
                    .flat_map(Tempering::warnings)
                    .chain(self.realizations.few.clone())
                    .chain(self.realizations.repeated.clone()),
            );
        }
        sheet
    }

    /// Where a quantity is largest, unless that is at an end.
    fn peak(&self, quantity: usize) -> Option<String> {
        let mut points = Vec::from_iter(&self.points);
        if self.course.spacing().is_none() {
            points.sort_by(|a, b| a.at.total_cmp(&b.at));
        }
        let value = |index: &usize| points[*index].averages[quantity].value;
        let peak = (0..points.len()).max_by(|a, b| value(a).total_cmp(&value(b)))?;
        let grid = self.course.spacing().map(|spacing| format!(", on a grid of {:.3e}", spacing.abs()));
        let (_, label) = points[peak].quantities[quantity];
        let place = self.scan.name_of(points[peak].at);
        (peak > 0 && peak + 1 < points.len())
            .then(|| format!("the {label} is largest at {place}{}", grid.unwrap_or_default()))
    }
}

impl Task for ScanTask {
    fn replicas(&mut self) -> &mut Replicas {
        &mut self.replicas
    }

    fn progress(&self) -> [u64; 2] {
        let (each, count) = (self.scan.plan.length(), self.course.len() as u64);
        let in_turn = self.finished_points() as u64 * each + self.replicas.position();
        [self.tempering.as_ref().map_or(in_turn, |tempering| tempering.position() * count), count * each]
    }

    fn is_finished(&self) -> bool {
        match (self.part, &self.tempering) {
            (None, _) => self.points.len() >= self.course.len(),
            (Some(_), Some(tempering)) => tempering.is_finished(),
            (Some(_), None) => self.finished_points() >= self.course.len(),
        }
    }

    fn advance(&mut self, _: &str) -> Result<()> {
        let most = self.replicas.moment();
        if let Some(tempering) = &mut self.tempering {
            tempering.proceed(self.replicas.runs_mut(), most)?;
            let is_complete = tempering.is_finished() && self.part.is_none();
            let points = if is_complete { tempering.points(self.replicas.runs()) } else { Vec::new() };
            return points.into_iter().try_for_each(|(point, tables)| self.add_point(point, tables));
        }
        if self.part.is_none() && !self.unpooled.is_empty() {
            return self.pool();
        }
        let at = self.course.point(self.finished_points());
        if !self.scan.reaches_end(at, &mut self.replicas, most)? {
            return Ok(());
        }
        self.end_point(at)?;
        // The systems are left in the state of the last point.
        if self.refits && !self.is_finished() {
            self.replicas.runs_mut().iter_mut().try_for_each(|run| self.specimen.fit(&mut run.system))?;
        }
        Ok(())
    }

    fn news(&mut self) -> Option<News> {
        let sheet = (self.told < self.points.len()).then(|| self.sheet(&self.points[self.told..]))?;
        self.told = self.points.len();
        Some(News { heading: sheet.heading(), rows: sheet.rows(), warnings: sheet.warnings })
    }

    fn saved(&self) -> Progress {
        let points = self.points.iter().map(SavedPoint::from).collect();
        let tempering = self.tempering.as_ref().map(Tempering::saved);
        let (tables, unpooled) = (self.tables.clone(), self.unpooled.clone());
        Progress { points, tables, tempering, unpooled, refits: Some(self.refits), ..Progress::default() }
    }

    fn restore(&mut self, progress: Progress, held_steps: Option<u64>) -> Result<()> {
        ensure!(
            held_steps.is_none(),
            "`steps` differs from the job's own, whose finished points cannot go on; leave it out"
        );
        let points = Vec::from_iter(progress.points.into_iter().map(Point::from));
        let samples = self.scan.plan.samples();
        ensure!(points.iter().flat_map(|point| &point.histograms).all(|held| held.holds(samples)), MISFIT);
        self.take_points(points);
        self.tables = progress.tables;
        self.unpooled = progress.unpooled;
        self.refits = progress.refits.unwrap_or(self.refits);
        let is_whole = self.unpooled.len().is_multiple_of(self.replicas.runs().len());
        ensure!(is_whole && self.finished_points() <= self.course.len(), MISFIT);
        if let Some(tempering) = &mut self.tempering {
            progress.tempering.and_then(|saved| tempering.restore(saved)).context(MISFIT)?;
        }
        Ok(())
    }

    fn destinations(&self, job: &Job) -> Vec<PathBuf> {
        let curves = job.settings.file(&REWEIGHT).into_iter().flat_map(|name| table_and_plot(&name));
        plot_file(job, &PLOT, self.has_console).into_iter().chain(curves).collect()
    }

    fn prepare_ending(&mut self, goes_on: &mut dyn FnMut() -> bool) -> bool {
        let numbers = self.replicas.runs()[0].column_names().into_iter().filter(|name| !name.ends_with(']'));
        self.reweighting = Reweighting::new(&self.points, numbers.map(String::from).collect());
        let Some(reweighting) = self.reweighting.as_ref().filter(|_| self.wants_curves) else { return true };
        self.curves = reweighting.sheet_while(goes_on);
        self.curves.is_some()
    }

    fn conclude(mut self: Box<Self>) -> Result<Ending> {
        if let Some(part) = self.part {
            return Ok(Ending::of_part(part, self.replicas));
        }
        let mut sheet = self.sheet(&self.points);
        sheet.findings.extend(
            PEAKED
                .into_iter()
                .filter(|_| !self.scan.plan.relaxes())
                .filter_map(|quantity| self.peak(quantity)),
        );
        sheet.findings.extend(self.realizations.findings.clone());
        sheet.findings.extend(self.notes_on_order.clone());
        sheet.findings.extend(self.note_on_refit.map(String::from));
        if let Some(tempering) = &self.tempering {
            sheet.findings.push(tempering.finding());
            sheet.estimates.push((ROUND_TRIPS.name, tempering.round_trips()));
        }
        let mut tables =
            Vec::from_iter(self.tables.iter().map(|(name, stack)| (lasting(name), stack.sheet())));
        if let Some(mut curves) = self.curves.take() {
            let mut missing = APPENDED.map(|quantity| quantity.name).to_vec();
            missing.retain(|name| sheet.column(name).is_some());
            if !missing.is_empty() {
                let names = missing.join(", ");
                curves
                    .findings
                    .push(format!("note: the curves lack {names}, which only the scan's points have"));
            }
            sheet.findings.extend_from_slice(&curves.findings);
            sheet.estimates.extend_from_slice(&curves.estimates);
            tables.push((REWEIGHT.about.name, curves));
        }
        let systems = match &self.tempering {
            Some(tempering) => tempering.last_states(self.replicas.into_runs())?,
            None => systems_of(self.replicas),
        };
        let found = Found { systems, reweighting: self.reweighting, ..Found::new(sheet, tables) };
        // Each point has brought its own row and warnings, those of its probes too.
        Ok(Ending { found, news: News::default(), row_count: self.points.len(), write_files })
    }
}

fn write_files(job: &Job, found: &Found, output: &mut Output) {
    for (name, sheet) in found.probe_files(job) {
        output.write_sheet(sheet, &name);
    }
    if let Some((name, curves)) = job.settings.file(&REWEIGHT).zip(found.table_of(REWEIGHT.about.name)) {
        output.warn(&curves.warnings);
        output.write_sheet(curves, &name);
    }
    if let Some(path) = plot_file(job, &PLOT, output.front.has_console()) {
        output.write_text(&path, |description| found.table.svg(description));
    }
    if output.has_failed() {
        // The CSV may be what is lost.
        let whole = found.table.csv(&output.description);
        output.show_instead(&whole);
    }
}
