//! The study layer, through its public interface.

mod cells;
mod coverage;
mod fields;
mod probes;
mod series;
mod transition;
