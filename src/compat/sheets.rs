//! The tables of [`report`](crate::report) and of the probes, under their first names.
//!
//! ```
//! use lebwohl::files::sheets;
//! use lebwohl::study::OrderField;
//! use lebwohl::{Config, System};
//!
//! let system = System::new(&Config::default())?;
//! let sheet = sheets::structure_of(&OrderField::of_spins(&system))?;
//! assert!(sheet.csv("random spins").contains("k,factor,") && sheet.svg("")?.contains("<svg"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use crate::report::run::{SERIES_COLUMNS, series_row};
pub use crate::report::scan::scan;
pub use crate::report::transition::transition;
pub use crate::report::{defects, profile_of, structure_of};
pub use crate::study::{Plot, Sheet};

use crate::report::run::TimeSeries;
use crate::study::positional::points_of;
use crate::study::{
    Cell, Coarsening, Correlations, Plan, Probes, Profile, Replicas, Run, Sample, Scan, Spectrum, Structure,
};

/// C₁(t), C₂(t), and the correlation of the director mode with `periods`.
pub fn correlations(runs: &[&Correlations], plan: &Plan, periods: [i32; 3]) -> Sheet {
    Correlations::table(runs, plan, periods)
}

/// The order and the director of each layer. Without a `plan` they are those of a single field.
pub fn profile(runs: &[&Profile], plan: Option<&Plan>) -> Sheet {
    Profile::table(runs, plan)
}

/// I(q), G₂(r) and the correlation length, on a lattice of `size`.
pub fn structure(runs: &[&Structure], plan: Option<&Plan>, size: [usize; 3]) -> Sheet {
    Structure::table(runs, plan, size)
}

/// I(q, ω), with ω running fastest.
pub fn spectrum(runs: &[&Spectrum], plan: &Plan) -> Sheet {
    Spectrum::table(runs, plan)
}

/// The defect density against the time, and its exponent.
pub fn coarsening(runs: &[&Coarsening], plan: &Plan) -> Sheet {
    Coarsening::table(runs, plan)
}

/// The sheet of each of `probes` that has columns, under the name of that probe. They were attached to `replicas`.
pub fn of_probes(probes: &Probes, replicas: &Replicas, plan: &Plan) -> Vec<(&'static str, Sheet)> {
    let mut sheets = replicas.findings(plan).sheets;
    sheets.retain(|(name, sheet)| probes.asks_for(name) && !sheet.columns.is_empty());
    sheets
}

/// The averages of a run in `cell`, with no columns.
pub fn averages(replicas: &Replicas, plan: &Plan, cell: &Cell) -> Sheet {
    crate::report::run::averages(replicas, plan, cell).0
}

/// `sheet` with the time series of `samples`, each after so many steps of `plan`.
pub fn series(sheet: Sheet, samples: &[(u64, Sample)], plan: &Plan) -> Sheet {
    let mut rows = TimeSeries::default();
    samples.iter().for_each(|(step, sample)| rows.add(*step, sample, &[], plan));
    rows.fill(sheet, &[], plan)
}

/// The plot of a scan alone. For each point, `numbers` has the temperature or field, then each quantity's value and error.
pub fn scan_plot(own: &Scan, run: &Run, numbers: &[f64]) -> Sheet {
    Sheet { columns: Vec::new(), ..scan(own, run, &points_of(own, run, numbers)) }
}
