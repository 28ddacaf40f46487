//! Every setting of a job, with its default and its line of help. Nothing here knows how a job is done.

pub mod common;
pub mod lattice;
pub mod part;
pub mod particles;
pub mod pictures;
pub mod run;
pub mod scan;
pub mod tables;
pub mod toml_values;
pub mod transition;
pub mod walls;

use crate::study::Named;
use crate::study::probes::{STOCK, Stock};
use crate::study::settings::{Key, Keys};

/// The kinds of job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Study {
    /// A time series and its averages.
    Run,
    /// Averages over a range of temperatures or fields.
    Scan,
    /// The density of states around the transition.
    Transition,
    /// A run that aligns a bulk system, and measures its Frank constants.
    ElasticConstants,
}

impl Named for Study {
    const NAMES: &[(&str, Self)] = &[
        ("run", Self::Run),
        ("scan", Self::Scan),
        ("transition", Self::Transition),
        ("elastic_constants", Self::ElasticConstants),
    ];
}

impl Study {
    /// The probes that it can be asked for.
    pub(crate) fn probes(self) -> impl Iterator<Item = &'static Stock> {
        STOCK.iter().filter(move |stock| self == Self::Run || self == Self::Scan && stock.suits_scan)
    }

    pub(crate) fn keys(self) -> Keys {
        let mut keys = match self {
            Self::Run => run::keys(),
            Self::Scan => scan::keys(),
            Self::Transition => transition::keys(),
            Self::ElasticConstants => run::keys_for_constants(),
        };
        keys.extend(self.probes().flat_map(|stock| stock.options));
        keys.extend(self.probes().map(|stock| stock.request));
        keys.extend(common::KEYS);
        keys.extend((self != Self::ElasticConstants).then_some(&part::PART as &dyn Key));
        let own_threads = (self == Self::Transition).then_some(&transition::THREADS as &dyn Key);
        let threads = lattice::THREADS.about.name;
        keys.extend(
            lattice::keys()
                .into_iter()
                .map(|key| own_threads.filter(|_| key.about().name == threads).unwrap_or(key)),
        );
        keys
    }
}

/// Whether a [`Remedy`](crate::study::Remedy) names a study, or a setting of one.
pub fn is_known_name(name: &str) -> bool {
    Study::NAMES
        .iter()
        .any(|&(known, study)| known == name || study.keys().iter().any(|key| key.about().name == name))
}
