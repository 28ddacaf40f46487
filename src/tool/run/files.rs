//! The probes that the options of a run ask for, and the files at its end.

use super::Options;
use crate::files::disk::write_file;
use crate::files::{State, sheets, vtk};
use crate::study::{Optics, OrderField, Plan, Probes, Replicas, Run};
use crate::tool::output::write_sheet;
use anyhow::Result;

impl Options {
    pub fn probes(&self) -> Probes {
        Probes {
            average: self.average.is_some(),
            profile: self.pictures.profile.is_some(),
            layers: self.pictures.layers,
            structure: self.pictures.structure.is_some(),
            frank: self.frank,
            coarsening: self.coarsening.is_some(),
            correlations: self.correlations.is_some(),
            spectrum: self.spectrum.is_some(),
            mode: self.mode,
            lags: self.lags,
        }
    }

    /// Returns the lines of what was found, and of the warnings. Those belong to each file, and not to the series.
    pub fn write_files(&self, replicas: &Replicas, plan: &Plan, description: &str) -> Result<String> {
        let (Run { system, average, .. }, mut found) = (&replicas.runs()[0], String::new());
        if let Some(path) = &self.save_spins {
            State::of(system).save(path, description)?;
        }
        if let Some(path) = &self.vtk {
            write_file(path, |file| vtk::write(file, system, description))?;
        }
        let mean = average.as_ref().and_then(|average| average.field(system));
        if let Some((path, mean)) = self.average.as_ref().zip(mean.as_ref()) {
            write_file(path, |file| vtk::write_average(file, mean, description))?;
        }
        let names = [
            &self.correlations,
            &self.pictures.profile,
            &self.pictures.structure,
            &self.spectrum,
            &self.coarsening,
        ];
        for (name, (_, sheet)) in
            names.into_iter().flatten().zip(sheets::of_probes(&self.probes(), replicas, plan))
        {
            found += &write_sheet(&sheet, name, description)?;
        }
        if self.pictures.need_a_field() {
            let field = mean.map_or_else(|| OrderField::local(system), Ok)?;
            found += &self.pictures.draw(&field, Optics::default(), None, description)?;
        }
        Ok(found)
    }
}
