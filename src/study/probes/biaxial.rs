//! The three further order parameters of biaxial molecules, and the fluctuations of the one that orders.

use crate::study::imposed::Imposed;
use crate::study::molecules::biaxial_orders;
use crate::study::quantities::{BIAXIAL_BINDER, BIAXIAL_ORDERS, BIAXIAL_SUSCEPTIBILITY};
use crate::study::{Alignment, Estimate, Ledger, Plan, Probe, Refusal, Row, Sample, Series, Sheet};
use crate::{Config, System};

/// Another axis must have so much more order than the long one, beyond its errors, to count as the most ordered.
const NOTABLE_LEAD: f64 = 0.01;

pub const ANOTHER_AXIS: &str = "another axis of the molecules than the long one is the most ordered, so the order \
    parameters do not mean what their names say; if the bond is the cause, relabel the axes, which gives another \
    `biaxial` and `coupling`; walls and fields act on the long axis, and cannot be relabelled";

/// Where `biaxial_order` does not tell whether the molecules of `system` have biaxial order.
pub fn notes_on_molecules(config: &Config, imposed: Imposed) -> Vec<String> {
    let mut notes = Vec::new();
    let is_uniaxial_about_director =
        matches!(imposed, Imposed::Nothing | Imposed::Along { favours_plane: false, .. });
    if config.has_molecules() && !is_uniaxial_about_director {
        notes.push("note: these walls or fields give phase_biaxiality and biaxial_order values in any phase, so they mark no transition".into());
    }
    let [_, lambda] = config.biaxial;
    if config.coupling * lambda < 0.0 {
        notes.push(
            "note: this bond favours crossed short axes, whose staggered order biaxial_order does not show"
                .into(),
        );
    }
    notes
}

#[derive(Clone)]
pub struct Biaxial {
    free_sites: f64,
    /// Whether the conditions stay the same, so that its sums are averages.
    is_steady: bool,
    /// The biaxial order with its square and fourth power, and by how much the x and the y axes are more ordered than z.
    sums: [Series<5>; 1],
}

impl Biaxial {
    /// None unless `system` has molecules.
    pub fn new(system: &System, is_steady: bool) -> Option<Self> {
        let free_sites = system.free_sites() as f64;
        system.config().has_molecules().then(|| Self { free_sites, is_steady, sums: Default::default() })
    }
}

impl Probe for Biaxial {
    fn name(&self) -> &'static str {
        "biaxial"
    }

    fn measure(
        &mut self,
        _: &System,
        Sample { number, state, .. }: &Sample,
        row: &mut Row,
    ) -> Result<(), Refusal> {
        for (name, value) in BIAXIAL_ORDERS.into_iter().zip(biaxial_orders(state)) {
            row.put(name, value);
        }
        let lead = |sign: f64| {
            let entry = |row: usize, column: usize| {
                0.75 * sign * state.biaxial_tensor[row][column] - 0.5 * state.order_tensor[row][column]
            };
            Alignment::of([0, 1, 2].map(|row| [0, 1, 2].map(|column| entry(row, column)))).order - state.order
        };
        if *number > 0 {
            let square = state.biaxial_order * state.biaxial_order;
            self.sums[0].add([state.biaxial_order, square, square * square, lead(1.0), lead(-1.0)]);
        }
        Ok(())
    }

    fn sums(&mut self, ledger: &mut Ledger) {
        ledger.series("sums", &mut self.sums);
    }

    fn sheet(replicas: &[&Self], _: &System, plan: &Plan) -> Option<Sheet> {
        let pooled = |quantity: &dyn Fn(&Self, [f64; 5]) -> f64| {
            Estimate::pooled_by(replicas, |own| own.sums[0].estimate(|means| quantity(own, means)))
        };
        let mut sheet = Sheet::new("");
        if replicas[0].is_steady && plan.motion.temperature > 0.0 {
            let susceptibility = pooled(&|own, [order, square, ..]| {
                own.free_sites * (square - order * order) / plan.motion.temperature
            });
            sheet.report(BIAXIAL_SUSCEPTIBILITY, susceptibility);
            sheet.report(
                BIAXIAL_BINDER,
                pooled(&|_, [_, square, fourth, ..]| 1.0 - fourth / (3.0 * square * square)),
            );
        }
        let leads = [3, 4].map(|axis| pooled(&|_, means| means[axis]));
        if leads.iter().any(|lead| lead.value > NOTABLE_LEAD + 3.0 * lead.error.max(0.0)) {
            sheet.warnings.push(ANOTHER_AXIS.into());
        }
        Some(sheet)
    }
}
