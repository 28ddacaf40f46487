//! The probes that the options of a run ask for, and the files at its end.

use super::Options;
use crate::files::{Format, State, vtk};
use crate::study::{
    Average, Coarsening, Correlations, Optics, OrderField, Plan, Replicas, Run, Spectrum, Structure,
};
use crate::tool::output::write_file;
use crate::tool::results::{correlations, probes};
use anyhow::{Result, ensure};

impl Options {
    pub fn set_probes(&self, runs: &mut [Run], plan: &Plan) -> Result<()> {
        let (rows, lags) = (plan.steps / plan.every, u64::from(self.lags));
        let needs = [
            ("correlations", &self.correlations, 2 * lags, "2 * --lags"),
            ("spectrum", &self.spectrum, 4 * lags, "4 * --lags"),
            ("average", &self.average, 2, "2"),
            ("profile", &self.pictures.profile, 2, "2"),
            ("structure", &self.pictures.structure, 2, "2"),
            ("coarsening", &self.coarsening, 2, "2"),
        ];
        for (name, _, least, formula) in needs.iter().filter(|need| need.1.is_some()) {
            ensure!(
                rows >= *least,
                "the run is too short for --{name}; give --steps of at least {formula} * --every"
            );
        }
        ensure!(
            !self.frank || rows >= 2,
            "the run is too short for --frank; give --steps of at least 2 * --every"
        );
        for (index, run) in runs.iter_mut().enumerate() {
            let system = &run.system;
            run.correlations =
                self.correlations.as_ref().map(|_| Correlations::new(system.sites(), self.lags, self.mode));
            // Each replica breaks the symmetry in its own way, so their sites have no common mean.
            run.average = self.average.as_ref().filter(|_| index == 0).map(|_| Average::new(system));
            run.profile = self.pictures.new_profile(system);
            run.structure = self.pictures.structure.as_ref().map(|_| Structure::new(system));
            run.frank = self.frank.then(|| self.lattice.new_frank(system)).transpose()?;
            let spectrum = |_| Spectrum::new(system, self.mode, self.lags, plan.motion.time(plan.every));
            run.spectrum = self.spectrum.as_ref().map(spectrum).transpose()?;
            run.coarsening = self.coarsening.as_ref().map(|_| Coarsening::default());
        }
        Ok(())
    }

    /// Returns the lines of what was found, and of the warnings. Those belong to each file, and not to the series.
    pub fn write_files(&self, replicas: &Replicas, plan: &Plan, description: &str) -> Result<String> {
        let (Run { system, average, .. }, mut found) = (&replicas.runs()[0], String::new());
        if let Some(path) = &self.save_spins {
            let (state, (format, is_compressed)) = (State::of(system), Format::of_name(path));
            let write = if is_compressed { State::write_compressed } else { State::write };
            write_file(path, |file| write(&state, file, format, description))?;
        }
        if let Some(path) = &self.vtk {
            write_file(path, |file| vtk::write(file, system, description))?;
        }
        let mean = average.as_ref().and_then(|average| average.field(system));
        if let Some((path, mean)) = self.average.as_ref().zip(mean.as_ref()) {
            write_file(path, |file| vtk::write_average(file, mean, description))?;
        }
        if let Some(name) = &self.correlations {
            let lags = Correlations::pooled(&replicas.probes(|run| &run.correlations));
            found += &correlations::sheet(&lags, plan, self.mode, description)?.write(name, description)?;
        }
        if let Some(name) = &self.pictures.profile {
            found += &probes::profile(&replicas.probes(|run| &run.profile), Some(plan), description)?
                .write(name, description)?;
        }
        if let Some(name) = &self.pictures.structure {
            let (runs, side) =
                (replicas.probes(|run| &run.structure), system.config().size.into_iter().fold(1, usize::max));
            found += &probes::structure(&runs, Some(plan), side, description)?.write(name, description)?;
        }
        if let Some(name) = &self.spectrum {
            found += &probes::spectrum(&replicas.probes(|run| &run.spectrum), plan, description)?
                .write(name, description)?;
        }
        if let Some(name) = &self.coarsening {
            found += &probes::coarsening(&replicas.probes(|run| &run.coarsening), plan, description)?
                .write(name, description)?;
        }
        if self.pictures.need_a_field() {
            let field = mean.map_or_else(|| OrderField::local(system), Ok)?;
            found += &self.pictures.draw(&field, Optics::default(), None, description)?;
        }
        Ok(found)
    }
}
