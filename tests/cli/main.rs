//! The command-line tool, as its users call it.

mod jobs;
mod manual;
mod paper;
mod pictures;
mod resume;
mod run;
mod support;
mod tables;
mod transition;
mod trust;
