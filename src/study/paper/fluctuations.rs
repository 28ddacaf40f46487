//! Figure 2: how the energy's fluctuation grows with the time step.

use super::{Figure, listed, typical_state};
use crate::study::plot::{Axis, Curve, Panel, Style};
use crate::study::{Estimate, Refusal, fit_line};
use crate::{Config, Integrator, Precision, System};

const TIME_STEPS: [f64; 6] = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05];
const DURATION: f64 = 10.0;
const SAMPLES: u32 = 100;
const STARTS: usize = 6;

/// The root-mean-square energy per spin about the line of its drift.
fn fluctuation(config: Config, start: &[[f64; 3]], dt: f64) -> crate::Result<f64> {
    let mut system = System::new(&config)?;
    system.set_spins(start)?;
    let mut energies = Vec::new();
    for sample in 0..SAMPLES {
        system.step(dt, (DURATION / f64::from(SAMPLES) / dt).round() as u64)?;
        energies.push((f64::from(sample), system.observe()?.energy));
    }
    let (offset, slope) = fit_line(&energies);
    Ok((energies.iter().map(|(time, energy)| (energy - offset - slope * time).powi(2)).sum::<f64>()
        / f64::from(SAMPLES))
    .sqrt())
}

pub fn figure(config: Config) -> Result<Figure, Refusal> {
    let config = config.precision(Precision::F64);
    let source = &mut System::new(&config)?;
    let mut csv = String::from("temperature,sequence,dt,energy_rms,energy_rms_error\n");
    let (mut series, mut slopes, mut ratios, mut at_the_papers_step) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (index, temperature) in [0.7, 1.1, 1.5].into_iter().enumerate() {
        let starts: Vec<_> =
            (0..STARTS).map(|_| typical_state(source, temperature)).collect::<crate::Result<_>>()?;
        let mut mean_logarithms = Vec::new();
        for (name, integrator) in [("32123", Integrator::Axes32123), ("12321", Integrator::Axes12321)] {
            let mut points = Vec::new();
            for dt in TIME_STEPS {
                let values: Vec<_> = starts
                    .iter()
                    .map(|start| fluctuation(config.integrator(integrator), start, dt))
                    .collect::<crate::Result<_>>()?;
                let Estimate { value, error, .. } = Estimate::mean_of(&values);
                csv += &format!("{temperature},{name},{dt},{value:e},{error:.2e}\n");
                points.push([dt, value, error]);
            }
            let logarithms: Vec<_> = points.iter().map(|[dt, value, _]| (dt.ln(), value.ln())).collect();
            mean_logarithms
                .push(logarithms.iter().map(|(_, value)| value).sum::<f64>() / logarithms.len() as f64);
            if integrator == Integrator::Axes32123 {
                slopes.push(fit_line(&logarithms).1);
                at_the_papers_step.extend(
                    points.iter().filter(|point| point[0] == 0.01).map(|point| format!("{:.1e}", point[1])),
                );
            }
            let shift = 0.1_f64.powi(index as i32);
            let label = format!("{name}, T = {temperature}{}", ["", " (÷10)", " (÷100)"][index]);
            let shifted = points.iter().map(|&[dt, value, error]| [dt, value * shift, error * shift]);
            series.push(Curve::new(
                label,
                Style::markers(index, integrator == Integrator::Axes12321),
                shifted,
            ));
        }
        ratios.push((mean_logarithms[1] - mean_logarithms[0]).exp());
    }
    series.push(Curve::new("slope 2", Style::line(6), [0.001, 0.05].map(|dt| [dt, 2.0 * dt * dt, 0.0])));
    Ok(Figure {
        title: "Energy fluctuation over a time of 10, in f64",
        csv,
        panels: vec![Panel {
            x: Axis("time step × J", true),
            y: Axis("rms energy per spin / J", true),
            series,
        }],
        claims: vec![
            ("the fluctuation grows as dt^2 (T = 0.7, 1.1, 1.5)", format!("slopes {}", listed(&slopes, 2))),
            ("12321 is worse than 32123 by 2 to 3", listed(&ratios, 2)),
            (
                "the ordered state conserves energy worst",
                format!("{} at dt = 0.01", at_the_papers_step.join(", ")),
            ),
        ],
    })
}
