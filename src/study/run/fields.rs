//! The probes in a run's public fields, as probes of any type.

use super::{AnyProbe, Run};
use crate::System;

impl Run {
    pub(crate) fn probes_in_fields(&self) -> impl Iterator<Item = &dyn AnyProbe> {
        fn any(field: &Option<impl AnyProbe>) -> Option<&dyn AnyProbe> {
            field.as_ref().map(|probe| probe as _)
        }
        let Self { correlations, average, profile, structure, frank, spectrum, coarsening, .. } = self;
        [
            any(correlations),
            any(average),
            any(profile),
            any(structure),
            any(frank),
            any(spectrum),
            any(coarsening),
        ]
        .into_iter()
        .flatten()
    }

    /// The same to change, with the system that they measure.
    pub(crate) fn probes_in_fields_mut(
        &mut self,
    ) -> (&System<'static>, impl Iterator<Item = &mut dyn AnyProbe>) {
        fn any(field: &mut Option<impl AnyProbe>) -> Option<&mut dyn AnyProbe> {
            field.as_mut().map(|probe| probe as _)
        }
        let Self { system, correlations, average, profile, structure, frank, spectrum, coarsening, .. } =
            self;
        let all = [
            any(correlations),
            any(average),
            any(profile),
            any(structure),
            any(frank),
            any(spectrum),
            any(coarsening),
        ];
        (system, all.into_iter().flatten())
    }
}
