//! The structure factor I(q) = (2/3) |Σ Q exp(−i q·r)|² / N, which is 1 for independent spins, and
//! G₂(r) = ⟨P₂(s(0)·s(r))⟩ over pairs of free sites. Both are averaged over bins. For rotors the factor is 1/2,
//! and G₂ is the mean cosine of twice their angle.
//!
//! Walls and fields give ΣQ a mean, which is no correlation. I(0) and the correlation length leave that out.

use super::power::{Grid, Transforms};
use super::{Stock, doubts};
use crate::study::cell::closed_axes;
use crate::study::field::tensor::normalization;
use crate::study::imposed::Imposed;
use crate::study::memory::{Need, of_series};
use crate::study::plot::{Axis, Panel};
use crate::study::quantities::CORRELATION_LENGTH;
use crate::study::run::Source;
use crate::study::settings::{Setting, Settings, Wanted};
use crate::study::vector::{norm, place, position};
use crate::study::{Estimate, Ledger, OrderField, Plan, Plot, Probe, Refusal, Row, Sample, Series, Sheet};
use crate::{SiteKind, System};
use core::array::from_fn;
use core::f64::consts::{PI, TAU};
use rustfft::num_complex::Complex64;

pub(crate) const STRUCTURE: Setting<Wanted> =
    Stock::table("structure", "Write I(q), G2(r) and the correlation length to NAME.csv and NAME.svg");

pub(super) const STOCK: Stock = Stock {
    estimates: &[CORRELATION_LENGTH],
    need,
    suits_one_state: true,
    ..Stock::new(&STRUCTURE, |_, system, _| Ok(Box::new(Structure::new(system))))
};

fn need(_: &Settings, system: &System, plan: &Plan) -> Need {
    let points = grid_of(system).iter().product::<usize>() as f64;
    let bins = 2.0 * system.config().size.into_iter().fold(1, usize::max) as f64;
    let sums = bins * of_series(1, plan.samples()) + of_series(LONG_WAVES, plan.samples());
    Need { sums, other: 17.0 * system.sites() as f64 + 24.0 * points }
}

/// Where a wall spans the box the grid is doubled, so that no pair is counted through that wall.
fn grid_of(system: &System) -> [usize; 3] {
    let size = system.config().size;
    let closed = closed_axes(size, &system.site_kinds());
    from_fn(|axis| size[axis] * if closed[axis] { 2 } else { 1 })
}

const CONNECTED: &str = "note: I(0) and that length leave out the mean order that walls or a field impose; the other rows and g2 have it";
const NO_AVERAGE: &str = "note: one state cannot tell the order that walls or a field impose from correlations, so I(0) and that length are NaN";

/// I(0) and I of the longest waves; then five components each of ΣQ, and of both parts of a wave along each axis.
const LONG_WAVES: usize = 2 + 5 * (1 + 2 * 3);

/// What [`Structure`] has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shells {
    /// |q| and I, from q = 0 to π, in bins of half the smallest wave number.
    pub factor: Vec<(f64, Estimate)>,
    /// r and G₂, from r = 0 to half the longest side, in bins of half a site.
    pub correlation: Vec<(f64, Estimate)>,
    /// The second-moment correlation length √(I(0)/I(q) − 1) / (2 sin(q/2)), for the longest wave that fits.
    /// It is 0 where noise puts I(0) below I(q). In an ordered phase it grows with the lattice. Order that walls
    /// or a field impose is left out of both. That takes a time average, so one such state gives NaN.
    pub length: Estimate,
}

/// The points of the octant, sorted into bins.
#[derive(Clone, Debug)]
struct Binning {
    /// Each point's bin, which may be beyond the last.
    bin_of: Vec<u32>,
    /// Each bin's weight, and the mean radius under that.
    bins: Vec<[f64; 2]>,
}

impl Binning {
    /// `spacing` is that of the grid along each axis, and a bin is `width` thick.
    fn new(grid: &Grid, spacing: [f64; 3], width: f64, reach: f64, weight: impl Fn(usize) -> f64) -> Self {
        let mut bins = vec![[0.0; 2]; (reach / width).round() as usize + 1];
        let sort = |point: usize| {
            let at = position(grid.octant, point);
            let radius = norm(from_fn(|axis| at[axis] as f64 * spacing[axis]));
            let bin = (radius / width).round() as u32;
            if let Some([total, moment]) = bins.get_mut(bin as usize) {
                (*total, *moment) = (*total + weight(point), *moment + weight(point) * radius);
            }
            bin
        };
        let bin_of = (0..grid.octant.iter().product()).map(sort).collect();
        Self { bin_of, bins: bins.into_iter().map(|[total, moment]| [total, moment / total]).collect() }
    }

    /// Adds each bin's sum of `values`, times `factor` and over its weight, to its series.
    fn add(&self, values: &[f64], factor: f64, series: &mut [Series<1>]) {
        let mut sums = vec![0.0; self.bins.len()];
        for (&bin, value) in self.bin_of.iter().zip(values) {
            sums.get_mut(bin as usize).into_iter().for_each(|sum| *sum += value);
        }
        for ((series, sum), [weight, _]) in series.iter_mut().zip(sums).zip(&self.bins) {
            series.add([factor * sum / weight.max(1.0)]);
        }
    }

    /// The radius and the mean of each bin. A realization of disorder may have no pair in one, and then does not count.
    fn pooled<'a>(
        runs: &[&'a Structure],
        part: fn(&'a Structure) -> (&'a Self, &'a [Series<1>]),
    ) -> Vec<(f64, Estimate)> {
        let bin = |bin: usize| {
            let filled =
                Vec::from_iter(runs.iter().map(|run| part(run)).filter(|(own, _)| own.bins[bin][0] > 0.0));
            let radii = Vec::from_iter(filled.iter().map(|(own, _)| own.bins[bin][1]));
            let mean = || Estimate::pooled_by(&filled, |(_, series)| series[bin].estimate(|[mean]| mean));
            (!filled.is_empty()).then(|| (Estimate::mean_of(&radii).value, mean()))
        };
        (0..part(runs[0]).0.bins.len()).filter_map(bin).collect()
    }
}

/// The sums for the structure factor and the pair correlation. A sample costs three Fourier transforms of the lattice.
#[derive(Clone, Debug)]
pub struct Structure {
    grid: Grid,
    normalization: f64,
    is_free: Vec<bool>,
    free_sites: f64,
    waves: Binning,
    distances: Binning,
    /// The points of the longest waves, and their wave number.
    longest: (Vec<usize>, f64),
    factor: Vec<Series<1>>,
    correlation: Vec<Series<1>>,
    /// I(0), and I of the longest waves.
    lowest: [Series<2>; 1],
    /// The same with their amplitudes, while some order is imposed.
    long_waves: Box<[Series<LONG_WAVES>; 1]>,
    /// By the sites alone, and with the uniform fields too.
    imposed_by_sites: Imposed,
    imposed: Imposed,
}

impl Structure {
    /// For a run of `system`, whose walls are in place.
    pub fn new(system: &System) -> Self {
        let size = system.config().size;
        let is_free = Vec::from_iter(system.liquid_kinds().into_iter().map(|kind| kind == SiteKind::Free));
        let sides = grid_of(system);
        let grid = Grid::new(size, sides);
        let mut transforms = grid.transforms(Source::Spins(system));
        transforms.add(|place, _| f64::from(is_free[place]).into());
        let mut pairs = transforms.power();
        grid.correlate(&mut pairs);

        let side = size.into_iter().fold(1, usize::max) as f64;
        let spacing = sides.map(|length| TAU / length as f64);
        let waves = Binning::new(&grid, spacing, PI / side, PI, |point| grid.weight(point));
        let distances = Binning::new(&grid, [1.0; 3], 0.5, side / 2.0, |point| pairs[point].round());
        let rank = |axis: usize| (size[axis] > 1, sides[axis] == size[axis], size[axis]);
        let best = (0..3).map(rank).max().unwrap_or_default();
        let points = (0..3).filter(|&axis| rank(axis) == best).flat_map(|axis| {
            let step = sides[axis] / size[axis];
            [step, sides[axis] - step].map(|index| {
                place(sides, from_fn(|other| if other == axis { index % sides[axis] } else { 0 }))
            })
        });
        let imposed_by_sites = Imposed::by_sites(system);
        Self {
            longest: (points.collect(), TAU / best.2 as f64),
            factor: vec![Series::default(); waves.bins.len()],
            correlation: vec![Series::default(); distances.bins.len()],
            lowest: Default::default(),
            long_waves: Box::default(),
            imposed_by_sites,
            imposed: imposed_by_sites.with_fields_of(system),
            normalization: normalization(system.config().is_planar()),
            free_sites: is_free.iter().filter(|&&is_free| is_free).count() as f64,
            grid,
            is_free,
            waves,
            distances,
        }
    }

    /// Takes in a field as one sample.
    pub fn add_field(&mut self, field: &OrderField) {
        self.add(Source::Field(field));
    }

    fn add(&mut self, source: Source) {
        let sites = self.free_sites;
        let mut transforms = self.grid.transforms(source);
        let mut amplitudes = [[0.0; 6]; 7];
        // Two components share a transform. What they add to each other at k they take away at −k.
        for first in [0, 2, 4] {
            transforms.add(|place, parts| match self.is_free[place] {
                true => Complex64::new(parts[first], parts.get(first + 1).copied().unwrap_or(0.0)),
                false => Complex64::ZERO,
            });
            self.note_amplitudes(&transforms, first, &mut amplitudes);
        }
        let mut power = transforms.power();
        self.waves.add(&power, self.normalization / sites, &mut self.factor);
        let of_waves: f64 = amplitudes[1..].as_flattened().iter().map(|part| part * part).sum();
        let axes = (self.longest.0.len() / 2) as f64;
        let lowest = [power[0], of_waves / axes].map(|power| self.normalization * power / sites);
        self.lowest[0].add(lowest);
        if self.imposed != Imposed::Nothing {
            let scale = (self.normalization / sites).sqrt();
            let parts = amplitudes.iter().flat_map(|parts| &parts[..5]).map(|part| scale * part);
            let mut numbers = lowest.into_iter().chain(parts);
            self.long_waves[0].add(from_fn(|_| numbers.next().unwrap_or_default()));
        }
        self.grid.correlate(&mut power);
        self.distances.add(&power, self.normalization, &mut self.correlation);
    }

    /// Takes the components `first` and the next out of their shared `transform`: at q = 0, and for the longest waves.
    fn note_amplitudes(&self, transform: &Transforms, first: usize, amplitudes: &mut [[f64; 6]; 7]) {
        let [uniform, waves @ ..] = amplitudes;
        Complex64 { re: uniform[first], im: uniform[first + 1] } = transform.at(0);
        for ([real, imaginary], &[ahead, back]) in
            waves.as_chunks_mut().0.iter_mut().zip(self.longest.0.as_chunks().0)
        {
            let [ahead, back] = [transform.at(ahead), transform.at(back).conj()];
            let both = [(ahead + back) / 2.0, (ahead - back) / Complex64::new(0.0, 2.0)];
            for (component, amplitude) in (first..).zip(both) {
                real[component] = amplitude.re;
                imaginary[component] = amplitude.im;
            }
        }
    }

    /// A `quantity` of I(0) and I of the longest waves, without the order that is imposed.
    fn of_lowest(&self, quantity: impl Fn([f64; 2]) -> f64) -> Estimate {
        if self.imposed == Imposed::Nothing {
            return self.lowest[0].estimate(quantity);
        }
        let axes = (self.longest.0.len() / 2) as f64;
        let power =
            |parts: &[f64; 5]| self.imposed.part_of(*parts).iter().map(|part| part * part).sum::<f64>();
        let has_average = self.long_waves[0].count() > 1;
        self.long_waves[0].estimate(|[whole, longest, amplitudes @ ..]| {
            let amplitudes = amplitudes.as_chunks().0;
            let of_waves: f64 = amplitudes[1..].iter().map(power).sum();
            let connected = [whole - power(&amplitudes[0]), longest - of_waves / axes];
            if has_average { quantity(connected) } else { f64::NAN }
        })
    }

    /// The averages, pooled over independent runs.
    ///
    /// # Panics
    /// If there is no run.
    pub fn pooled(runs: &[&Self]) -> Shells {
        let scale = 2.0 * libm::sin(runs[0].longest.1 / 2.0);
        let square = Estimate::pooled_by(runs, |run| {
            run.of_lowest(|[whole, longest]| (whole / longest - 1.0) / (scale * scale))
        });
        // The root of a square that may be within its error of 0.
        let mut length = square;
        let floor = square.value.clamp(0.0, f64::MAX);
        length.value = floor.sqrt();
        length.error = (floor + square.error).sqrt() - length.value;
        let mut factor = Binning::pooled(runs, |run| (&run.waves, &run.factor));
        if runs[0].imposed != Imposed::Nothing {
            factor[0].1 = Estimate::pooled_by(runs, |run| run.of_lowest(|[whole, _]| whole));
        }
        Shells {
            factor,
            correlation: Binning::pooled(runs, |run| (&run.distances, &run.correlation)),
            length,
        }
    }

    /// I(q), G₂(r) and the correlation length, on a lattice of `size`. Without a `plan` they are those of a single field.
    pub(crate) fn table(runs: &[&Self], plan: Option<&Plan>, size: [usize; 3]) -> Sheet {
        let (found, mut sheet) =
            (Self::pooled(runs), Sheet::about("Structure factor and pair correlation", plan));
        for (across, name, points) in [("k", "factor", &found.factor), ("r", "g2", &found.correlation)] {
            sheet.add(across, points.iter().map(|point| point.0));
            sheet.add_with_errors(name, points.iter().map(|point| point.1));
        }
        sheet.report(CORRELATION_LENGTH, found.length);
        if runs[0].imposed != Imposed::Nothing {
            sheet.findings.push(if found.length.value.is_nan() { NO_AVERAGE } else { CONNECTED }.into());
        }
        if size.into_iter().all(|side| found.length.value > side as f64 / 4.0) {
            sheet.findings.push("note: that length is over a quarter of the lattice, so the order spans it, and the length grows with its size".into());
        }
        sheet.warnings =
            doubts(found.factor.iter().take(2).map(|&(_, mean)| ("structure factor", mean)), plan);
        sheet.plot = Plot::Panels(vec![
            Panel::of(Axis("q × spacing", true), Axis("I(q)", true), found.factor.into_iter().skip(1)),
            Panel::of(Axis("r / sites", false), Axis("G2(r)", false), found.correlation),
        ]);
        sheet
    }
}

impl Probe for Structure {
    fn name(&self) -> &'static str {
        STRUCTURE.about.name
    }

    fn measure(&mut self, system: &System, sample: &Sample, _: &mut Row) -> Result<(), Refusal> {
        if sample.number > 0 {
            self.resume(system);
            self.add(Source::Spins(system));
        }
        Ok(())
    }

    fn resume(&mut self, system: &System) {
        self.imposed = self.imposed_by_sites.with_fields_of(system);
    }

    fn sums(&mut self, ledger: &mut Ledger) {
        ledger.series("factor", &mut self.factor);
        ledger.series("correlation", &mut self.correlation);
        ledger.series("lowest", &mut self.lowest);
        ledger.newer_series("long_waves", &mut *self.long_waves);
    }

    fn sheet(replicas: &[&Self], system: &System, plan: &Plan) -> Option<Sheet> {
        Some(Self::table(replicas, Some(plan), system.config().size))
    }
}
