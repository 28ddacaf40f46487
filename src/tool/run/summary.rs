//! The lines that follow a time series.

use crate::Model;
use crate::study::{Plan, Report, Run};

pub fn lines(report: &Report, plan: &Plan, runs: &[Run], model: Model) -> String {
    let Report { samples, blocks, energy, order, magnetization, temperature, .. } = report;
    if *samples < 2 {
        return "# too few rows for averages\n".into();
    }
    let [energy_time, order_time, magnetization_time, temperature_time] =
        [energy, order, magnetization, temperature]
            .map(|estimate| estimate.correlation_time * plan.every as f64);
    let mut text = format!(
        "# averages over the {samples} rows after the first, with standard errors from {blocks} blocks\n\
         # energy {energy}\n# order {order}\n# magnetization {magnetization}\n# configurational temperature {temperature}\n\
         # correlation times in steps, which the errors include: energy {energy_time:.1}, order {order_time:.1}, \
         magnetization {magnetization_time:.1}, configurational temperature {temperature_time:.1}\n"
    );
    let replicas = runs.len();
    if replicas > 1 {
        text += &format!(
            "# these are the means of {replicas} replicas, with errors from their scatter; the rows and the last state are the first one's\n"
        );
    }
    if let Some(energy) = plan.energy {
        text += &format!("# note: these are the averages of the one energy shell at {energy}\n");
    } else if plan.motion.keeps_energy() {
        text += &if replicas > 1 {
            "# note: each replica stays on one energy shell, and their scatter is that of the shells\n".into()
        } else {
            format!(
                "# note: this is one energy shell, and not the canonical ensemble at T = {}: another seed gives another energy, \
                 and the errors leave that out; for canonical averages use --sampler overrelax, or --replicas\n",
                plan.motion.temperature
            )
        };
    } else if !magnetization.is_reliable && model != Model::Heisenberg {
        text += "# note: the signs of the spins change too slowly for the magnetization's error to hold; no other average depends on them\n";
    }
    if runs[0].measures_p4_and_defects() {
        let Report { p4, defect_density, binder, .. } = report;
        text += &format!("# p4 {p4}\n# defect density {defect_density}\n# binder cumulant {binder}\n");
    }
    text
}
