//! The tables and the plot of a finished transition.

use crate::study::plot::{Axis, Curve, Panel, Style};
use crate::study::quantities::{
    self, BARRIER, EQUAL_AREAS, LATENT_HEAT, MAGNETIZATION, ORDER_JUMP, PEAK_TEMPERATURE, TENSION, label_of,
};
use crate::study::vector::size_name;
use crate::study::{Canonical, Density, Plot, Refusal, Sheet, Shell};

/// The temperatures of the curves, and the energies of the distribution.
const POINTS: usize = 101;
const ENERGY: Axis = Axis(quantities::ENERGY.label, false);

/// The canonical curves with all findings, the `shells` that `density` was made from, and ln Ω with the distribution.
pub fn transition(density: &Density, shells: &[Shell], size: [usize; 3]) -> Result<[Sheet; 3], Refusal> {
    let mut sheet = findings(density, shells, size);
    let middle =
        sheet.estimate(EQUAL_AREAS.name).or(sheet.estimate(PEAK_TEMPERATURE.name)).map(|at| at.value);
    let rows = temperatures(density)
        .map(|at| Ok((at, density.at(at)?.named())))
        .collect::<Result<Vec<_>, Refusal>>()?;
    sheet.add("temperature", rows.iter().map(|row| row.0));
    for (column, name) in Canonical::names(density.has_molecules()).enumerate() {
        sheet.add_with_errors(name, rows.iter().map(|row| row.1[column].1));
    }

    let caloric = || {
        Panel::of(
            ENERGY,
            Axis("temperature of a shell", false),
            shells.iter().map(|shell| (shell.energy, shell.temperature())),
        )
    };
    let distribution = middle.and_then(|at| density.distribution(at, POINTS).ok()).unwrap_or_default();
    let probability = || Panel::of(ENERGY, Axis("probability density", false), distribution.iter().copied());
    let mut panels = vec![caloric(), probability()];
    let ends = [0, shells.len() - 1].map(|index| shells[index].energy);
    panels[0]
        .series
        .extend(middle.map(|at| Curve::new("", Style::line(6), ends.map(|energy| [energy, at, 0.0]))));
    let [_energy, mut labels @ ..] = Canonical::NAMES.map(label_of);
    if density.is_magnetic {
        labels[0] = MAGNETIZATION.label;
    }
    panels.extend(labels.into_iter().zip(1..).map(|(label, column): (_, usize)| {
        Panel::of(
            Axis("temperature", false),
            Axis(label, false),
            rows.iter().map(|(at, averages)| (*at, averages[column].1)),
        )
    }));
    sheet.plot = Plot::Panels(panels);

    let mut runs = Sheet { plot: Plot::Panels(vec![caloric()]), ..Sheet::new("Shells") };
    runs.add("energy", shells.iter().map(|shell| shell.energy));
    runs.add("sweeps", shells.iter().map(|shell| shell.sweeps as f64));
    runs.add_with_errors("temperature", shells.iter().map(Shell::temperature));
    runs.add_with_errors("order", shells.iter().map(Shell::order));
    let time = |shell: &Shell| shell.order().correlation_time * shell.sweeps as f64 / shell.samples() as f64;
    runs.add("order_correlation_time", shells.iter().map(time));

    if let Some(energies) = shells.iter().map(Shell::spin_energy).collect::<Option<Vec<_>>>() {
        runs.add_with_errors("spin_energy", energies);
    }

    let (logs, mut states) = (density.log_density(POINTS), Sheet::new("The density of states"));
    states.add("energy", logs.iter().map(|point| point.0));
    states.add_with_errors("log_density", logs.iter().map(|point| point.1));
    states.add_with_errors("probability", distribution.iter().map(|point| point.1));
    states.findings.push(format!("the probability is that at T = {}", middle.unwrap_or(f64::NAN)));
    states.plot = Plot::Panels(vec![Panel::of(ENERGY, Axis("ln Ω", false), logs), probability()]);
    Ok([sheet, runs, states])
}

/// An even grid within the range, with no more digits than it needs.
fn temperatures(density: &Density) -> impl Iterator<Item = f64> {
    density.temperatures().into_iter().flat_map(|[low, high]| {
        let step = (high - low) / POINTS as f64;
        let decimals = (2.0 - step.log10()).clamp(0.0, 300.0) as usize;
        (0..POINTS).map(move |index| {
            format!("{:.decimals$}", low + step * (index as f64 + 0.5)).parse().unwrap_or(low)
        })
    })
}

fn findings(density: &Density, shells: &[Shell], size: [usize; 3]) -> Sheet {
    let mut sheet = Sheet::new(format!("The transition on {}", size_name(size)));
    let (count, sweeps) = (shells.len(), shells.iter().map(|shell| shell.sweeps).sum::<u64>());
    let [low, high] = [0, count - 1].map(|index| shells[index].energy);
    sheet
        .findings
        .push(format!("{count} shells from the energy {low} to {high}, with {sweeps} sweeps in all"));
    if shells[0].spin_energy().is_some() {
        sheet.findings.push(
            "note: demons keep these shells, whose energies include theirs, as do ln Omega and the barrier; the averages at each temperature are the spins' own".into(),
        );
    }
    let peak = density.peak();
    let coexistence = density.coexistence();
    if let Some(peak) = peak {
        sheet.report(PEAK_TEMPERATURE, peak);
    }
    if let Some(phases) = coexistence {
        sheet.report(EQUAL_AREAS, phases.temperature);
        sheet.report(LATENT_HEAT, phases.latent_heat);
        sheet.report(ORDER_JUMP, phases.order_jump);
        sheet.report(BARRIER, phases.barrier);
        sheet.report(TENSION, phases.tension);
    }
    if density.is_magnetic {
        sheet.findings.push("order, susceptibility and binder are those of the magnetization |m|".into());
    }
    if coexistence.is_none() {
        sheet.findings.push("no loop is resolved, so there is no latent heat to give: the transition is continuous, or needs a larger `size` or more `sweeps`".into());
    }
    if peak.is_none() {
        sheet.warnings.push(
            "the heat capacity has no peak within these energies; give another range with `from` and `to`, or a `start` that is nearer to the ground state"
                .into(),
        );
    }
    sheet.warnings.extend(density.warnings(shells));
    sheet
}
