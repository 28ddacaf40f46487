//! Rust's part in python/tests/test_origins.py. The arguments are the job that builds a system, the changes to make
//! to it, the study, and the job of that. It writes rust.csv.

use lebwohl::job::{Job, Origin, Study, Work};
use lebwohl::study::Named;

const Y: [f64; 3] = [0.0, 1.0, 0.0];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let words = Vec::from_iter(std::env::args().skip(1));
    let [lattice, changes @ .., study, job] = &words[..] else { return Err("too few arguments".into()) };
    let (mut system, origin) = Origin::build(&Job::parse(Study::Run, lattice)?)?;
    for change in changes {
        match change.as_str() {
            "field" => system.set_field(Y, 0.125)?,
            "polar" => system.set_polar_field(Y, 0.0)?,
            "heat" => _ = system.metropolis(1.5, 10)?,
            "align" => system.align(Y)?,
            "reseed" => system.reseed(7)?,
            "copy" => system = system.try_clone()?,
            _ => return Err("unknown change".into()),
        }
    }
    let job = Job::parse(Study::named("study", study)?, job)?;
    let found = Work::on(job, vec![system]).built_as(vec![origin]).run()?;
    Ok(std::fs::write("rust.csv", found.table.csv(&found.description))?)
}
