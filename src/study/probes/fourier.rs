//! Fourier transforms along one axis of a grid.

use core::ops::Range;
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};
use std::sync::Arc;

/// Lines that lie side by side are copied out together, so that each cache line is read once.
pub const TOGETHER: usize = 16;

#[derive(Clone)]
pub struct Fourier(Arc<dyn Fft<f64>>);

impl core::fmt::Debug for Fourier {
    fn fmt(&self, out: &mut core::fmt::Formatter) -> core::fmt::Result {
        write!(out, "Fourier({})", self.length())
    }
}

impl Fourier {
    pub fn new(length: usize) -> Self {
        Self(FftPlanner::new().plan_fft_forward(length))
    }

    pub fn length(&self) -> usize {
        self.0.len()
    }

    /// Σ value × exp(−i k r) in place, for each of the lines that follow each other in `values`.
    pub fn transform(&self, values: &mut [Complex64]) {
        if self.length() > 1 {
            self.0.process(values);
        }
    }

    /// Fills `lines` with the transforms of some `columns` of a table that is `width` wide. Rows that it lacks count as zeros.
    pub fn of_columns(
        &self,
        table: &[Complex64],
        width: usize,
        columns: Range<usize>,
        lines: &mut Vec<Complex64>,
    ) {
        lines.resize(columns.len() * self.length(), Complex64::ZERO);
        for (line, column) in lines.chunks_exact_mut(self.length()).zip(columns) {
            let (filled, rest) = line.split_at_mut(table.len() / width);
            filled.iter_mut().zip(table.chunks_exact(width)).for_each(|(value, row)| *value = row[column]);
            rest.fill(Complex64::ZERO);
        }
        self.transform(lines);
    }

    /// Transforms all columns of such a table in place.
    pub fn transform_columns(&self, table: &mut [Complex64], width: usize, lines: &mut Vec<Complex64>) {
        for first in (0..width).step_by(TOGETHER) {
            let columns = first..width.min(first + TOGETHER);
            self.of_columns(table, width, columns.clone(), lines);
            for (line, column) in lines.chunks_exact(self.length()).zip(columns) {
                table.chunks_exact_mut(width).zip(line).for_each(|(row, &value)| row[column] = value);
            }
        }
    }
}
