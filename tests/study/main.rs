//! The study layer, through its public interface.

mod batches;
mod cells;
mod coverage;
mod fields;
mod own_probes;
mod probes;
mod series;
mod stiffness;
mod transition;
