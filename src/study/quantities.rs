//! Each average that the library reports, with its name, the words that are printed before it, and its label in a plot.

use super::{Estimate, Quantity, Sheet};

#[derive(Clone, Copy)]
pub struct Definition {
    /// That of its column, its attribute in Python and its field in a saved table.
    pub name: &'static str,
    pub words: &'static str,
    pub label: &'static str,
}

const fn define(name: &'static str, words: &'static str, label: &'static str) -> Definition {
    Definition { name, words, label }
}

const FRANK_LABEL: &str = "Frank constant × spacing";

// A run's own.
pub const ENERGY: Definition = define("energy", "energy", "energy per spin");
pub const ORDER: Definition = define("order", "order", "order parameter");
pub const MAGNETIZATION: Definition = define("magnetization", "magnetization", "magnetization |m|");
pub const TEMPERATURE: Definition =
    define("temperature", "configurational temperature", "configurational temperature");
pub const P4: Definition = define("p4", "p4", "P4");
pub const DEFECT_DENSITY: Definition = define("defect_density", "defect density", "pierced faces per site");
pub const BINDER: Definition = define("binder", "binder cumulant", "Binder cumulant");
pub const HEAT_CAPACITY: Definition = define("heat_capacity", "heat capacity", "heat capacity per spin");
pub const SUSCEPTIBILITY: Definition = define("susceptibility", "susceptibility", "susceptibility");
pub const MAGNETIZATION_SUSCEPTIBILITY: Definition =
    define("magnetization_susceptibility", "susceptibility of the magnetization", "susceptibility of |m|");
pub const MAGNETIZATION_BINDER: Definition =
    define("magnetization_binder", "binder cumulant of the magnetization", "Binder cumulant of |m|");

// A relaxation's.
pub const LARGEST_TORQUE: Definition = define("largest_torque", "largest torque", "largest torque");
pub const SWEEPS: Definition = define("sweeps", "sweeps", "sweeps");

// A scan's own.
pub const FIELD_ORDER: Definition = define("field_order", "order along the field", "P2 about the field");
pub const SWAP_RATE: Definition = define("swap_rate", "swap rate", "swap rate with the next hotter");
pub const ROUND_TRIPS: Definition = define("round_trips", "round trips", "round trips");
pub const FREE_ENERGY: Definition = define("free_energy", "free energy", "free energy per spin");

// Those of the probes.
pub const SPLAY: Definition = define("splay", "splay constant", FRANK_LABEL);
pub const TWIST: Definition = define("twist", "twist constant", FRANK_LABEL);
pub const BEND: Definition = define("bend", "bend constant", FRANK_LABEL);
pub const STIFFNESS: Definition = define("stiffness", "stiffness", "stiffness");
pub const CORRELATION_LENGTH: Definition =
    define("correlation_length", "correlation length", "correlation length");
pub const MODE_POWER: Definition =
    define("mode_power", "the mode is divided by its mean square,", "mean square of the mode");
pub const EXPONENT: Definition = define("exponent", "coarsening exponent", "coarsening exponent");
pub const PLANE_ORDER: Definition = define("plane_order", "order in the plane", "order in the plane");
pub const PLANE_SUSCEPTIBILITY: Definition =
    define("plane_susceptibility", "susceptibility in the plane", "susceptibility in the plane");
pub const PLANE_BINDER: Definition =
    define("plane_binder", "binder cumulant in the plane", "Binder cumulant in the plane");
pub const FIELD_MAGNETIZATION: Definition =
    define("field_magnetization", "magnetization along the field", "m along the field");
pub const BIAXIAL_ORDER: Definition = define("biaxial_order", "biaxial_order", "biaxial order");
/// The names of the three order parameters that molecules have beside the order.
pub const BIAXIAL_ORDERS: [&str; 3] = ["phase_biaxiality", "molecular_biaxiality", BIAXIAL_ORDER.name];
pub const BIAXIAL_SUSCEPTIBILITY: Definition =
    define("biaxial_susceptibility", "susceptibility of the biaxial order", "biaxial susceptibility");
pub const BIAXIAL_BINDER: Definition =
    define("biaxial_binder", "binder cumulant of the biaxial order", "biaxial Binder cumulant");

// A transition's.
/// That at which the heat capacity is largest.
pub const PEAK_TEMPERATURE: Definition = define("temperature", "temperature", "temperature");
pub const EQUAL_AREAS: Definition = define("equal_areas", "equal areas at", "temperature of equal areas");
pub const LATENT_HEAT: Definition = define("latent_heat", "latent heat", "latent heat");
pub const ORDER_JUMP: Definition = define("order_jump", "jump in order", "jump in order");
pub const BARRIER: Definition = define("barrier", "barrier over T", "barrier over T");
pub const TENSION: Definition = define("tension", "interface tension", "interface tension");

/// Those that a run or a scan may have with no probe asked for.
pub const OWN: [Definition; 13] = [
    ENERGY,
    ORDER,
    MAGNETIZATION,
    TEMPERATURE,
    P4,
    DEFECT_DENSITY,
    BINDER,
    HEAT_CAPACITY,
    SUSCEPTIBILITY,
    MAGNETIZATION_SUSCEPTIBILITY,
    MAGNETIZATION_BINDER,
    FIELD_ORDER,
    SWAP_RATE,
];
const OTHERS: [Definition; 20] = [
    BIAXIAL_ORDER,
    BIAXIAL_SUSCEPTIBILITY,
    BIAXIAL_BINDER,
    FREE_ENERGY,
    LARGEST_TORQUE,
    SWEEPS,
    ROUND_TRIPS,
    SPLAY,
    TWIST,
    BEND,
    STIFFNESS,
    CORRELATION_LENGTH,
    MODE_POWER,
    EXPONENT,
    PEAK_TEMPERATURE,
    EQUAL_AREAS,
    LATENT_HEAT,
    ORDER_JUMP,
    BARRIER,
    TENSION,
];

/// Those whose columns follow all others of a scan, which so keep their places.
pub const APPENDED: [Definition; 4] = [PLANE_ORDER, PLANE_SUSCEPTIBILITY, PLANE_BINDER, FIELD_MAGNETIZATION];

pub fn all() -> impl Iterator<Item = Definition> {
    OWN.into_iter().chain(OTHERS).chain(APPENDED)
}

/// The label of the average with this name. One that is not defined here has its name.
pub fn label_of(name: &'static str) -> &'static str {
    all().find(|known| known.name == name).map_or(name, |known| known.label)
}

impl Definition {
    pub const fn quantity(self) -> Quantity {
        (self.name, self.label)
    }

    /// Such as `binder cumulant 0.6634 +- 0.0012`.
    pub fn line(self, estimate: Estimate) -> String {
        format!("{} {estimate}", self.words)
    }
}

impl Sheet {
    /// Adds an estimate, and the line that tells of it.
    pub(crate) fn report(&mut self, what: Definition, estimate: Estimate) {
        self.estimates.push((what.name, estimate));
        self.findings.push(what.line(estimate));
    }
}
