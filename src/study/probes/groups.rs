//! Sums over groups of sites, such as the layers of a profile, the fronts of a wave or the species of a mixture.

use crate::study::run::Source;
use crate::{SiteKind, System};
use lebwohl_kernel::internal::accumulate;

#[derive(Clone, Debug)]
pub struct Groups {
    /// Each site's group. One that is not free, or inside a particle, has a number beyond the last.
    numbers: Vec<u32>,
    /// The sites of each.
    pub sizes: Vec<usize>,
}

impl Groups {
    /// `group_of` gives a number below `count` for the place of a free site.
    pub fn new(system: &System, count: usize, group_of: impl Fn(usize) -> usize) -> Self {
        let mut sizes = vec![0; count];
        let mut numbers = vec![u32::MAX; system.sites()];
        for (place, kind) in system.liquid_kinds().into_iter().enumerate() {
            if kind == SiteKind::Free {
                let group = group_of(place);
                numbers[place] = group as u32;
                sizes[group] += 1;
            }
        }
        Self { numbers, sizes }
    }

    /// For each group, the sums of the `terms` that follow from a site and the components of its tensor.
    pub fn sums<const K: usize>(
        &self,
        source: Source,
        terms: impl Fn([usize; 3], &[f64; 5]) -> [f64; K] + Sync,
    ) -> Vec<[f64; K]> {
        let nothing = || vec![[0.0; K]; self.sizes.len()];
        let parts = source.map(|batch| {
            let mut sums = nothing();
            let mut numbers = self.numbers[batch.places()].iter();
            for ([_, y, z], row) in batch.rows() {
                for ((x, components), &number) in row.iter().enumerate().zip(&mut numbers) {
                    if let Some(sum) = sums.get_mut(number as usize) {
                        accumulate(sum, terms([x, y, z], components));
                    }
                }
            }
            sums
        });
        let mut totals = nothing();
        for part in parts {
            totals.iter_mut().zip(part).for_each(|(total, sum)| accumulate(total, sum));
        }
        totals
    }
}
