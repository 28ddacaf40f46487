//! What a study is: its kind, and the value of each of its settings.

use super::keys::common::{CHECKPOINT, CORES};
use super::keys::part::{PART, Part};
use super::keys::{Study, lattice, scan, transition};
use super::place::Place;
use crate::Error;
use crate::study::probes::Stock;
use crate::study::refusal::require;
use crate::study::settings::{Checked, Fault, Key, Settings, Value};
use crate::study::{Named, Refusal, Remedy};
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::PathBuf;

/// All settings of a study. A key is the tool's long flag, with underscores.
#[derive(Clone)]
pub struct Job {
    pub(super) study: Study,
    pub(super) settings: Settings,
    /// Where each setting that came from a file stands there.
    pub(super) places: BTreeMap<&'static str, Place>,
    /// That file.
    pub(super) file: Option<PathBuf>,
}

impl Job {
    /// With every default.
    pub fn new(study: Study) -> Self {
        Self { study, settings: Settings::new(study.keys()), places: BTreeMap::new(), file: None }
    }

    /// Its kind.
    pub fn study(&self) -> Study {
        self.study
    }

    /// Gives a setting the value that `text` is on a command line. What a job file has given in its place is dropped.
    pub fn set(&mut self, key: &str, text: impl AsRef<OsStr>) -> Result<(), Refusal> {
        let own = self.key(key)?.about();
        self.places.remove(own.name);
        for other in self.settings.keys().to_vec().into_iter().map(Key::about) {
            let is_rival = own.replaces.contains(&other.name) || other.replaces.contains(&own.name);
            if is_rival && self.places.remove(other.name).is_some() {
                self.settings.forget(other.name);
            }
        }
        Ok(self.settings.set_text(key, text.as_ref())?)
    }

    #[doc(hidden)]
    pub fn set_value(&mut self, key: &str, value: &Value) -> Result<(), Fault> {
        self.places.remove(self.key(key)?.about().name);
        self.settings.set(key, value)
    }

    #[doc(hidden)]
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    #[doc(hidden)]
    pub fn checkpoint(&self) -> Option<PathBuf> {
        self.settings.get(&CHECKPOINT)
    }

    pub(super) fn part(&self) -> Option<Part> {
        self.settings.get(&PART)
    }

    /// The parts of a transition divide its shells, and each has its one system.
    pub(super) fn part_of_replicas(&self) -> Part {
        self.part().filter(|_| self.study != Study::Transition).unwrap_or(Part::WHOLE)
    }

    /// The files that it reads.
    pub(super) fn inputs(&self) -> Vec<PathBuf> {
        [&lattice::INPUT, &lattice::FIELD_MAP]
            .into_iter()
            .filter_map(|file| self.settings.get(file))
            .collect()
    }

    /// The names of the probes and other tables that it can ask for.
    #[doc(hidden)]
    pub fn probe_names(&self) -> Vec<&'static str> {
        let curves = (self.study == Study::Scan).then_some(scan::REWEIGHT.about.name);
        self.study.probes().map(Stock::name).chain(curves).collect()
    }

    /// Whether it reads this setting of the lattice itself, even on systems that were handed in.
    #[doc(hidden)]
    pub fn reads_of_lattice(&self, name: &str) -> bool {
        match self.study {
            Study::Run => self
                .changing_field()
                .is_some_and(|field| [field, lattice::FIELD_DIRECTION.about.name].contains(&name)),
            Study::Scan => name == lattice::FIELD_DIRECTION.about.name,
            Study::Transition => name == transition::THREADS.about.name,
            _ => false,
        }
    }

    /// The name of the field that it changes, by a protocol or from point to point.
    pub(super) fn varied_field(&self) -> Option<&'static str> {
        match self.settings.need(&scan::THROUGH) {
            Ok(scan::Through::Field) => Some(lattice::FIELD.about.name),
            Ok(scan::Through::PolarField) => Some(lattice::POLAR_FIELD.about.name),
            _ => self.changing_field(),
        }
    }

    /// The name of the field that follows points.
    fn changing_field(&self) -> Option<&'static str> {
        let fields = [&lattice::FIELD, &lattice::POLAR_FIELD].into_iter();
        fields
            .filter(|field| self.settings.get(field).is_some_and(|level| level.ramp().is_some()))
            .map(|field| field.about.name)
            .next()
    }

    /// The settings that say what is computed, with their values.
    #[doc(hidden)]
    pub fn described(&self) -> impl Iterator<Item = (&'static dyn Key, Checked)> {
        let is_idle = |key: &dyn Key| {
            let is_option = self
                .study
                .probes()
                .flat_map(|stock| stock.options)
                .any(|option| option.about().name == key.about().name);
            let has_effect = key.about().condition.is_none_or(|(holds, _)| holds(&self.settings));
            is_option && !has_effect && self.settings.has_default(key)
        };
        let mut told = Vec::from_iter(self.settings.described().filter(|(key, _)| {
            key.about().name != CORES.about.name && (self.study == Study::Run || !is_idle(*key))
        }));
        // A probe may add columns and averages, or change what else is done.
        let curves = (self.study == Study::Scan).then_some(&scan::REWEIGHT as &dyn Key);
        for key in self.study.probes().map(|stock| stock.request).chain(curves) {
            if self.settings.is_on(key)
                && told.iter().all(|(other, _)| other.about().name != key.about().name)
            {
                told.extend(self.settings.in_force(key).map(|checked| (key, checked)));
            }
        }
        told.into_iter()
    }

    /// Whether its settings go together, as far as that shows without a system.
    pub fn check(&self) -> Result<(), Refusal> {
        let changing = self.changing_field().filter(|_| self.study != Study::Run);
        let name = changing.unwrap_or_default();
        require(
            changing.is_none(),
            &format!("only a `run` follows the points of a `{name}`; give one number"),
        )
        .and_then(|()| self.settings.check())
        .map_err(|refusal| self.blame(refusal))
    }

    pub(super) fn key(&self, name: &str) -> Result<&'static dyn Key, Fault> {
        self.settings.key(name).map_err(|fault| {
            let owner =
                Study::NAMES.iter().find(|&&(_, study)| Settings::new(study.keys()).key(name).is_ok());
            match (fault, owner) {
                (Fault::UnknownKey(cause), Some((other, _))) => {
                    Fault::UnknownKey(format!("{cause}, and {name} belongs to `{other}`"))
                }
                (fault, _) => fault,
            }
        })
    }

    /// `refusal`, with the place in the job file of the setting that it is about.
    pub(super) fn blame(&self, refusal: Refusal) -> Refusal {
        let message = refusal.to_string();
        let suspects = match &refusal {
            Refusal::Kernel(error) => suspects_for(*error).into(),
            _ => Vec::from_iter(Remedy::all_in(&message).iter().map(|remedy| remedy.setting)),
        };
        match (suspects.iter().find_map(|name| self.places.get(name)), refusal) {
            (Some(place), Refusal::Kernel(_) | Refusal::Study(_)) => Refusal::Study(place.before(&message)),
            (_, refusal) => refusal,
        }
    }
}

impl core::fmt::Debug for Job {
    fn fmt(&self, out: &mut core::fmt::Formatter) -> core::fmt::Result {
        write!(out, "{} ", self.study.name())?;
        out.debug_map().entries(self.settings.given().map(|(name, given)| (name, &given.text))).finish()
    }
}

/// The settings that may have caused an error of the kernel.
fn suspects_for(error: Error) -> &'static [&'static str] {
    match error {
        Error::SizeNotPositive | Error::SizeOdd | Error::SizeOverflow | Error::OutOfMemory => &["size"],
        Error::Coupling => &["coupling"],
        Error::BackendUnavailable => &["backend"],
        Error::ThreadCount | Error::ThreadsUnavailable => &["threads"],
        Error::TimeStepNotFinite | Error::TimeStepTooLarge | Error::TimeStepNegative => &["dt"],
        Error::Temperature => &["temperature"],
        Error::Tolerance => &["tolerance"],
        Error::Damping => &["damping"],
        Error::Direction => &["field_direction"],
        Error::FieldStrength => &["field", "polar_field"],
        Error::HeisenbergPolarField => &["polar_field"],
        Error::OutOfPlane => &["components"],
        Error::HeisenbergIntegrator | Error::QuarticIntegrator | Error::PolarIntegrator => {
            &["integrator", "model"]
        }
        Error::HeisenbergBond => &["model"],
        Error::HeisenbergSiteFields => &["random_anisotropy", "field_map", "particles"],
        Error::BondTerm => &["p4", "chirality", "p1", "flexo", "biaxial", "dispersion"],
        Error::MoleculeBond | Error::MoleculeDynamics | Error::NotForMolecules => &["biaxial", "dispersion"],
        Error::Elastic => &["elastic"],
        Error::Pitch => &["pitch"],
        Error::Energy => &["energy", "from", "to"],
        _ => &[],
    }
}
