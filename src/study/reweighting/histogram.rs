//! The samples of one run, summed in bins of the energy and in blocks of time. Its size does not grow with their number.

use core::ops::Range;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The bins double in width before there are more. One is then about a tenth of the energy's spread.
const MOST_BINS: f64 = 128.0;

/// The count, the energy, and then all else that is averaged.
pub type Sums = Vec<f64>;
/// The width of a bin, and its number.
pub type Key = (u64, i64);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Histogram {
    /// The samples in the whole run.
    pub samples: u64,
    /// Those of the system, by which its energy per spin is multiplied.
    pub free_sites: f64,
    /// A power of two.
    width: f64,
    /// The lowest and the highest energy so far.
    range: Option<[f64; 2]>,
    /// For each block of time and each bin: the count, the summed energy, and the sums of all else that is averaged.
    blocks: Vec<BTreeMap<i64, Sums>>,
}

pub fn add_to(sums: &mut Sums, terms: &[f64]) {
    sums.resize(terms.len(), 0.0);
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
}

/// The sums of the `entries` that have the same key.
pub fn merged<'a>(entries: impl Iterator<Item = (Key, &'a Sums)>) -> BTreeMap<Key, Sums> {
    let mut bins = BTreeMap::<Key, Sums>::new();
    entries.for_each(|(key, sums)| add_to(bins.entry(key).or_default(), sums));
    bins
}

impl Histogram {
    /// For one of so many `replicas`. The more there are, the less their blocks are needed for an error.
    pub fn new(samples: u64, free_sites: u64, replicas: usize) -> Self {
        let blocks = (32 / replicas.next_power_of_two() as u64).max(8).min(1 << samples.max(1).ilog2());
        let blocks = vec![BTreeMap::new(); blocks as usize];
        Self { samples, free_sites: free_sites as f64, width: libm::exp2(-400.0), range: None, blocks }
    }

    pub fn clear(&mut self) {
        (self.width, self.range) = (libm::exp2(-400.0), None);
        self.blocks.fill(BTreeMap::new());
    }

    /// Whether `other` is for a run of the same length, in as many blocks.
    pub fn is_like(&self, other: &Self) -> bool {
        self.samples == other.samples && self.blocks() == other.blocks()
    }

    /// The sums that each bin has. None before the first sample.
    pub fn terms(&self) -> Option<usize> {
        self.blocks.iter().flat_map(BTreeMap::values).map(Vec::len).next()
    }

    /// Whether it can be that of the first `taken` samples, as one that was read from a file must.
    pub fn holds(&self, taken: u64) -> bool {
        let (blocks, terms) = (self.blocks() as u128, self.terms());
        let first_of =
            |block: usize| (block as u128 * u128::from(self.samples)).div_ceil(blocks).min(taken.into());
        let is_sound = |sums: &Sums| {
            Some(sums.len()) == terms
                && sums.len() >= super::OWN_TERMS
                && sums[0] >= 1.0
                && sums[1].is_finite()
        };
        let is_filled = |(number, block): (usize, &BTreeMap<i64, Sums>)| {
            let count = (first_of(number + 1) - first_of(number)) as f64;
            block.values().all(is_sound) && block.values().map(|sums| sums[0]).sum::<f64>() == count
        };
        blocks.is_power_of_two()
            && blocks <= u128::from(self.samples.max(1))
            && taken <= self.samples
            && (self.width > 0.0 && self.width.is_finite())
            && (self.free_sites > 0.0 && self.free_sites.is_finite())
            && self.range.iter().flatten().all(|end| end.is_finite())
            && self.blocks.iter().enumerate().all(is_filled)
    }

    /// A power of two.
    pub fn blocks(&self) -> usize {
        self.blocks.len()
    }

    /// Takes in sample number `index`, from 0. Its `terms` start with 1 and the energy.
    pub fn add(&mut self, index: u64, terms: &[f64]) {
        let energy = terms[1];
        let [low, high] = self.range.map_or([energy; 2], |[low, high]| [low.min(energy), high.max(energy)]);
        self.range = Some([low, high]);
        let mut doublings = 0;
        while self.width < ((high - low) / MOST_BINS).max(1e-12 * energy.abs()) {
            self.width *= 2.0;
            doublings += 1;
        }
        for block in self.blocks.iter_mut().filter(|_| doublings > 0) {
            for (bin, sums) in core::mem::take(block) {
                add_to(block.entry(bin >> doublings.min(63)).or_default(), &sums);
            }
        }
        let block = u128::from(index) * self.blocks.len() as u128 / u128::from(self.samples);
        add_to(self.blocks[block as usize].entry((energy / self.width).floor() as i64).or_default(), terms);
    }

    /// The sums of each bin that has any, in some of the `blocks`. Runs that have the same bin give it the same key.
    pub fn entries(&self, blocks: Range<usize>) -> impl Iterator<Item = (Key, &Sums)> {
        self.blocks[blocks].iter().flatten().map(|(&bin, sums)| ((self.width.to_bits(), bin), sums))
    }

    /// Those of the whole run.
    pub fn bins(&self) -> Vec<Sums> {
        merged(self.entries(0..self.blocks())).into_values().collect()
    }

    /// The whole energy of the samples in a bin, on average.
    pub fn energy_of(&self, sums: &[f64]) -> f64 {
        self.free_sites * sums[1] / sums[0]
    }
}
