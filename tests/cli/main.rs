//! The command-line tool, as its users call it.

mod conditions;
mod input;
mod jobs;
mod losses;
mod manual;
mod paper;
mod parts;
mod pictures;
mod resume;
mod run;
mod safety;
mod support;
mod tables;
mod transition;
mod trust;
