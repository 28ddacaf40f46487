//! The time-averaged order tensor of each site.

use super::{Probe, take_parts};
use crate::study::field::tensor::components;
use crate::study::{OrderField, Sample, Tensor};
use crate::{Result, System};

/// The sum of each site's order tensor.
#[derive(Clone, Debug)]
pub struct Average {
    count: u64,
    sums: Vec<Tensor>,
    /// The sums as they were at the last two counts that are powers of two. One of them cuts the run near its middle.
    earlier: [Vec<[f64; 5]>; 2],
}

impl Average {
    /// For a run of `system`.
    pub fn new(system: &System) -> Self {
        let sites = system.sites();
        Self { count: 0, sums: vec![[[0.0; 3]; 3]; sites], earlier: [(); 2].map(|()| vec![[0.0; 5]; sites]) }
    }

    /// The mean so far, with the walls of `system`. None before the second sample.
    ///
    /// A site's error comes from the difference between the run's first and second part, over the five components.
    /// It is rough, but includes all motion that the run has seen.
    pub fn field(&self, system: &System) -> Option<OrderField> {
        let cut = (self.count.saturating_mul(2) / 3).checked_ilog2()?;
        let (count, early) = (self.count as f64, (1_u64 << cut) as f64);
        let error = |(&sum, early_sum): (&Tensor, &[f64; 5])| {
            let gaps =
                components(sum).into_iter().zip(early_sum).map(|(all, part)| part / early - all / count);
            (gaps.map(|gap| gap * gap).sum::<f64>() / 5.0 * early / (count - early)).sqrt()
        };
        let mut field = OrderField::of_spins(system)
            .with_free_sites(|place| self.sums[place].map(|row| row.map(|sum| sum / count)));
        field.errors = Some(self.sums.iter().zip(&self.earlier[cut as usize % 2]).map(error).collect());
        Some(field)
    }
}

impl Probe for Average {
    fn add(&mut self, number: u64, system: &System, _: &Sample) -> Result<()> {
        if number > 0 {
            system.add_order_tensors(&mut self.sums)?;
            self.count += 1;
        }
        if self.count.is_power_of_two() {
            let earlier = &mut self.earlier[self.count.ilog2() as usize % 2];
            earlier.iter_mut().zip(&self.sums).for_each(|(earlier, &sum)| *earlier = components(sum));
        }
        Ok(())
    }

    fn clear(&mut self) {
        self.count = 0;
        self.sums.fill([[0.0; 3]; 3]);
    }

    fn put(&self, numbers: &mut Vec<f64>) {
        numbers.push(self.count as f64);
        numbers.extend(self.sums.as_flattened().as_flattened());
        self.earlier.iter().for_each(|earlier| numbers.extend(earlier.as_flattened()));
    }

    fn take_up(&mut self, numbers: &mut &[f64]) -> Option<()> {
        self.count = *numbers.split_off_first()? as u64;
        take_parts(numbers, [self.sums.as_flattened_mut().as_flattened_mut()])?;
        take_parts(numbers, self.earlier.iter_mut().map(|earlier| earlier.as_flattened_mut()))
    }
}
