//! A scan: averages over a range of temperatures or fields.

mod course;
mod preparation;
mod unpooled;

pub use unpooled::Unpooled;

use super::progress::{MISFIT, Progress, SavedPoint};
use super::task::{Ending, Found, News, Task, plot_file, systems_of};
use crate::job::Job;
use crate::job::keys::part::Part;
use crate::job::keys::scan::{PLOT, REWEIGHT};
use crate::job::origin::replicas::Realizations;
use crate::job::writing::output::{Output, table_and_plot};
use crate::report::{self, stack::Stack};
use crate::study::quantities::{APPENDED, ROUND_TRIPS};
use crate::study::run::{Tables, Tempering};
use crate::study::{Point, Replicas, Reweighting, Run, Scan, Sheet, Specimen, lasting};
use anyhow::{Context, Result, ensure};
use course::Course;
use std::path::PathBuf;

/// The quantities whose peaks are reported: the heat capacity and the susceptibility.
const PEAKED: [usize; 2] = [2, 3];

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

impl ScanTask {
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
