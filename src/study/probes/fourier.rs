//! The Fourier transform of a grid with three axes.

use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};
use std::sync::Arc;

/// Lines that lie side by side are copied out together, so that each cache line is read once.
const BATCH: usize = 16;

#[derive(Clone)]
pub struct Fourier([Arc<dyn Fft<f64>>; 3]);

impl core::fmt::Debug for Fourier {
    fn fmt(&self, out: &mut core::fmt::Formatter) -> core::fmt::Result {
        out.debug_list().entries(self.0.iter().map(|plan| plan.len())).finish()
    }
}

impl Fourier {
    pub fn new(size: [usize; 3]) -> Self {
        let mut planner = FftPlanner::new();
        Self(size.map(|side| planner.plan_fft_forward(side)))
    }

    /// Σ value × exp(−i k·r), in place. The first axis runs fastest.
    pub fn transform(&self, values: &mut [Complex64]) {
        let mut stride = 1;
        for plan in self.0.iter().filter(|plan| plan.len() > 1) {
            let length = plan.len();
            if stride == 1 {
                plan.process(values);
            } else {
                let mut room = vec![Complex64::ZERO; BATCH * length];
                for (block, first) in (0..values.len() / (stride * length))
                    .flat_map(|block| (0..stride).step_by(BATCH).map(move |first| (block, first)))
                {
                    let (count, block) =
                        (BATCH.min(stride - first), &mut values[block * stride * length + first..]);
                    let places = || {
                        (0..length).flat_map(|along| {
                            (0..count).map(move |line| (line * length + along, along * stride + line))
                        })
                    };
                    places().for_each(|(copy, own)| room[copy] = block[own]);
                    plan.process(&mut room[..count * length]);
                    places().for_each(|(copy, own)| block[own] = room[copy]);
                }
            }
            stride *= length;
        }
    }
}
