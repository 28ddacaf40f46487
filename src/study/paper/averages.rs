//! Figure 1: spin dynamics against Monte Carlo.

use super::{Figure, equilibrate, listed, typical_state};
use crate::study::plot::{Axis, Curve, Panel, Style};
use crate::study::{Estimate, Motion, Plan, Refusal, Replicas, Sampler};
use crate::{Config, System};

/// The configurational temperature, the energy and the order.
type StatePoint = [Estimate; 3];

fn averages(
    replicas: &mut Replicas,
    sampler: Sampler,
    temperature: f64,
    steps: u64,
) -> Result<StatePoint, Refusal> {
    let mut plan = Plan::new(Motion::new(sampler, temperature, system(replicas)), 0, steps, 10);
    plan.keeps_magnetization = true;
    replicas.runs_mut()[0].rewind();
    replicas.proceed(&plan, u64::MAX, &mut |_, _, _| ())?;
    let report = replicas.report(&plan);
    Ok([report.temperature, report.energy, report.order])
}

fn system(replicas: &mut Replicas) -> &mut System<'static> {
    &mut replicas.runs_mut()[0].system
}

/// Quantity `wanted` on the curve, where quantity `known`, which rises along it, has `value`.
fn interpolate(curve: &[StatePoint], known: usize, value: f64, wanted: usize) -> f64 {
    let index = curve.partition_point(|point| point[known].value < value).clamp(1, curve.len() - 1);
    let [low, high] = [index - 1, index].map(|index| curve[index].map(|estimate| estimate.value));
    low[wanted] + (high[wanted] - low[wanted]) * (value - low[known]) / (high[known] - low[known])
}

pub fn figure(config: Config) -> Result<Figure, Refusal> {
    let replicas = &mut Replicas::new(vec![System::new(&config)?]);
    let (mut curve, mut runs) = (Vec::new(), Vec::new());
    for hundredths in (25..100).step_by(5).chain((100..130).step_by(2)).chain((130..=210).step_by(10)) {
        let temperature = f64::from(hundredths) / 100.0;
        equilibrate(system(replicas), temperature)?;
        curve.push(averages(replicas, Sampler::Metropolis, temperature, 100_000)?);
    }
    for temperature in
        [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.05, 1.1, 1.15, 1.2, 1.3, 1.4, 1.5, 1.6, 1.8, 2.0]
    {
        typical_state(system(replicas), temperature)?;
        runs.push(averages(replicas, Sampler::Dynamics, temperature, 20_000)?);
    }

    let mut csv =
        String::from("method,temperature,temperature_error,energy,energy_error,order,order_error\n");
    for (method, points) in [("monte-carlo", &curve), ("dynamics", &runs)] {
        let cells = |point: &StatePoint| {
            point.map(|Estimate { value, error, .. }| format!("{value},{error:.2e}")).join(",")
        };
        csv.extend(points.iter().map(|point| format!("{method},{}\n", cells(point))));
    }
    let panels = [(1, "energy per spin / J"), (2, "order parameter S")].map(|(column, label)| {
        let series = |name, style, points: &[StatePoint]| {
            Curve::new(
                name,
                style,
                points.iter().map(|point| [point[0].value, point[column].value, point[column].error]),
            )
        };
        Panel {
            x: Axis("configurational temperature / J", false),
            y: Axis(label, false),
            series: vec![
                series("Monte Carlo", Style::line(0), &curve),
                series("spin dynamics", Style::markers(1, false), &runs),
            ],
        }
    });
    // Dynamics fixes the energy, so the other two are compared at that energy.
    let [temperature, order] = [0, 2].map(|column| {
        let misses = runs.iter().map(|run| run[column].value - interpolate(&curve, 1, run[1].value, column));
        (misses.map(|miss| miss * miss).sum::<f64>() / runs.len() as f64).sqrt()
    });
    let claims = vec![
        (
            "dynamics lies on the Monte Carlo curves",
            format!("rms distance {temperature:.3} in T, {order:.3} in S"),
        ),
        (
            "S is about 0.8, 0.5, 0 at T = 0.7, 1.1, 1.5",
            listed(&[0.7, 1.1, 1.5].map(|at| interpolate(&curve, 0, at, 2)), 2),
        ),
    ];
    Ok(Figure {
        title: "Averages on 8x8x8: 20,000 steps of 0.01 against Monte Carlo",
        csv,
        panels: panels.into(),
        claims,
    })
}
