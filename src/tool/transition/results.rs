//! The lines, tables and plot of a finished transition.

use super::Job;
use crate::files::pictures::{Axis, Panel, Series, Style, figure};
use crate::study::{Canonical, Coexistence, Estimate};
use crate::tool::job::Journal;
use crate::tool::output::write_text;
use crate::tool::results::{cells, curve};
use anyhow::Result;

const COLUMNS: &str = "temperature,energy,energy_error,order,order_error,heat_capacity,heat_capacity_error,\
    susceptibility,susceptibility_error,binder,binder_error\n";
/// The temperatures of the curves, and the energies of the distribution.
const POINTS: usize = 101;

fn quantities(at: &Canonical) -> [Estimate; 5] {
    [at.energy, at.order, at.heat_capacity, at.susceptibility, at.binder]
}

impl Job {
    /// Returns the lines that follow the rows.
    pub(super) fn write_results(&self, journal: &mut Journal) -> Result<String> {
        let (density, shells) = (self.transition.density()?, self.transition.shells());
        let (peak, coexistence) = (density.peak(), density.coexistence());
        let temperatures = density.temperatures().into_iter().flat_map(|[low, high]| {
            let step = (high - low) / POINTS as f64;
            let decimals = (2.0 - step.log10()).clamp(0.0, 300.0) as usize;
            (0..POINTS).map(move |index| {
                format!("{:.decimals$}", low + step * (index as f64 + 0.5)).parse().unwrap_or(low)
            })
        });
        let rows: Vec<_> = temperatures
            .map(|at| density.at(at).map(|averages| (at, quantities(&averages))))
            .collect::<Result<_, _>>()?;
        journal.write(COLUMNS)?;
        rows.iter().try_for_each(|(at, averages)| {
            journal.write(&format!("{at},{}\n", averages.map(cells).join(",")))
        })?;

        let (sweeps, [low, high]) = (
            shells.iter().map(|shell| shell.sweeps).sum::<u64>(),
            [0, shells.len() - 1].map(|index| shells[index].energy),
        );
        let mut summary = format!(
            "# {} shells from the energy {low} to {high}, with {sweeps} sweeps in all\n",
            shells.len()
        );
        summary.extend(peak.map(|peak| format!("# temperature {peak}\n")));
        summary += &coexistence.map_or(
            "# no loop is resolved, so there is no latent heat to give: the transition is continuous, or needs a larger --size or more --sweeps\n".into(),
            |Coexistence { temperature, latent_heat, order_jump, barrier, tension, .. }| {
                format!(
                    "# equal areas at {temperature}\n# latent heat {latent_heat}\n# jump in order {order_jump}\n\
                     # barrier over T {barrier}\n# interface tension {tension}\n"
                )
            },
        );
        journal.write(&summary)?;
        let no_peak =
            "the heat capacity has no peak within these energies; give another range with --from and --to";
        for warning in peak.is_none().then(|| no_peak.into()).into_iter().chain(density.warnings(shells)) {
            summary += &journal.warn(&warning)?;
        }

        let middle = coexistence.map(|both| both.temperature).or(peak).map(|at| at.value);
        let distribution = middle.and_then(|at| density.distribution(at, POINTS).ok()).unwrap_or_default();
        if let Some([shell_table, state_table]) = self.tables() {
            let rows = shells.iter().map(|shell| {
                let time = shell.order().correlation_time * shell.sweeps as f64 / shell.samples() as f64;
                format!(
                    "{},{},{},{},{time:.1}\n",
                    shell.energy,
                    shell.sweeps,
                    cells(shell.temperature()),
                    cells(shell.order())
                )
            });
            let columns =
                "energy,sweeps,temperature,temperature_error,order,order_error,order_correlation_time";
            write_text(
                &shell_table,
                &format!("# {}\n{columns}\n{}", self.description, String::from_iter(rows)),
            )?;
            let rows = density.log_density(POINTS).into_iter().enumerate().map(|(index, (energy, log))| {
                format!(
                    "{energy},{},{}\n",
                    cells(log),
                    distribution.get(index).map_or("NaN,NaN".into(), |point| cells(point.1))
                )
            });
            let columns = "energy,log_density,log_density_error,probability,probability_error";
            let note = format!("# the probability is that at T = {}", middle.unwrap_or(f64::NAN));
            write_text(
                &state_table,
                &format!("# {}\n{note}\n{columns}\n{}", self.description, String::from_iter(rows)),
            )?;
        }

        let (energy, temperature) = (Axis("energy per spin / J", false), Axis("temperature / J", false));
        let mut caloric = curve(
            energy,
            Axis("temperature of a shell / J", false),
            shells.iter().map(|shell| (shell.energy, shell.temperature())),
        );
        caloric.series.extend(
            middle.map(|at| Series::new("", Style::line(6), [low, high].map(|energy| [energy, at, 0.0]))),
        );
        let canonical = [
            (1, "order parameter"),
            (2, "heat capacity per spin"),
            (3, "susceptibility"),
            (4, "Binder cumulant"),
        ]
        .map(|(column, label)| {
            curve(temperature, Axis(label, false), rows.iter().map(|(at, averages)| (*at, averages[column])))
        });
        let panels: Vec<Panel> =
            [caloric, curve(energy, Axis("probability density × J", false), distribution)]
                .into_iter()
                .chain(canonical)
                .collect();
        write_text(
            &self.options.plot,
            &figure(&format!("The transition on {}", self.size()), &self.description, &panels)?,
        )
        .map(|()| summary)
    }
}
