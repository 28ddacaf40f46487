//! Time correlations. The run is cut into windows as long as the longest lag, and each window's start
//! is a time origin. Errors come from the scatter between windows.

use crate::output::write_text;
use crate::plot::{Axis, Panel, Series, Style, figure};
use crate::statistics::{Estimate, dot};
use anyhow::Result;
use lebwohl::{OrderMode, System};
use std::path::PathBuf;

/// The count, then the sum and the sum of squares of C₁, of C₂ and of the mode's product.
type LagSums = [f64; 7];

pub struct Correlations {
    periods: [i32; 3],
    lags: Vec<LagSums>,
    /// At the time origin: the director, the real and the imaginary part of the mode, and the spins.
    director: [f64; 3],
    amplitude: [[f64; 3]; 2],
    spins: Vec<[f64; 3]>,
}

/// The part of Q(k)·n across n, which is how far the director n is bent at that wave vector.
fn bend(mode: &OrderMode, director: [f64; 3]) -> [[f64; 3]; 2] {
    [mode.real, mode.imaginary].map(|tensor| {
        let image = tensor.map(|row| dot(row, director));
        std::array::from_fn(|axis| image[axis] - dot(image, director) * director[axis])
    })
}

impl Correlations {
    pub fn new(sites: usize, lags: u32, periods: [i32; 3]) -> Self {
        let lags = vec![LagSums::default(); lags as usize + 1];
        Self { periods, lags, director: [0.0; 3], amplitude: [[0.0; 3]; 2], spins: vec![[0.0; 3]; sites] }
    }

    /// All that a checkpoint must hold.
    pub fn numbers(&mut self) -> [&mut [f64]; 4] {
        [
            self.lags.as_flattened_mut(),
            &mut self.director,
            self.amplitude.as_flattened_mut(),
            self.spins.as_flattened_mut(),
        ]
    }

    /// Takes in the state at row number `row` of the time series.
    pub fn add(&mut self, row: u64, system: &System, director: [f64; 3]) -> lebwohl::Result<()> {
        let (window, mode) = (self.lags.len() as u64 - 1, system.order_mode(self.periods)?);
        if row > 0 {
            self.add_at(((row - 1) % window + 1) as usize, system, &mode)?;
        }
        if row.is_multiple_of(window) {
            system.get_spins(&mut self.spins)?;
            (self.director, self.amplitude) = (director, bend(&mode, director));
            self.add_at(0, system, &mode)?;
        }
        Ok(())
    }

    fn add_at(&mut self, lag: usize, system: &System, mode: &OrderMode) -> lebwohl::Result<()> {
        let (single, [real, imaginary]) = (system.correlate(&self.spins)?, bend(mode, self.director));
        let product = dot(real, self.amplitude[0]) + dot(imaginary, self.amplitude[1]);
        let terms = [
            1.0,
            single.c1,
            single.c1 * single.c1,
            single.c2,
            single.c2 * single.c2,
            product,
            product * product,
        ];
        self.lags[lag].iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
        Ok(())
    }

    pub fn write(
        &self,
        [table, plot]: &[PathBuf; 2],
        time_of: impl Fn(u64) -> f64,
        [title, time_label]: [&str; 2],
        description: &str,
    ) -> Result<()> {
        let estimate = |sums: &LagSums, column: usize| {
            Estimate::from_sums(sums[0], sums[1 + 2 * column], sums[2 + 2 * column])
        };
        let power = estimate(&self.lags[0], 2);
        let point = |lag: usize, column: usize| {
            let (Estimate { value, error }, scale) =
                (estimate(&self.lags[lag], column), if column == 2 { power.value } else { 1.0 });
            [time_of(lag as u64), value / scale, error / scale]
        };
        let mut csv = format!("# {description}\n# the mode is divided by its mean square, {power}\n");
        csv += "time,c1,c1_error,c2,c2_error,mode,mode_error\n";
        for lag in 0..self.lags.len() {
            let cells = [0, 1, 2]
                .map(|column| point(lag, column))
                .map(|[_, value, error]| format!("{value},{error:.2e}"));
            csv += &format!("{},{}\n", time_of(lag as u64), cells.join(","));
        }
        write_text(table, &csv)?;

        let series = |name: &str, column| {
            Series::new(name, Style::line(column), (0..self.lags.len()).map(|lag| point(lag, column)))
        };
        let [x, y, z] = self.periods;
        let panels = [
            Panel {
                x: Axis(time_label, false),
                y: Axis("single-spin correlation", false),
                series: vec![series("C1", 0), series("C2", 1)],
            },
            Panel {
                x: Axis(time_label, false),
                y: Axis("mode correlation", false),
                series: vec![series(&format!("director mode {x},{y},{z}"), 2)],
            },
        ];
        write_text(plot, &figure(title, description, &panels)?)
    }
}
