//! A probe of your own, with a column in the time series and a table.

use lebwohl::System;
use lebwohl::job::{Job, Study, Work};
use lebwohl::study::{Estimate, Ledger, Plan, Probe, Refusal, Row, Sample, Series, Sheet};

const BINS: usize = 10;

/// The distribution of the cosine between the spins and the director.
#[derive(Clone, Default)]
struct Cosines {
    bins: [Series<1>; BINS],
}

impl Probe for Cosines {
    fn name(&self) -> &'static str {
        "cosines"
    }

    fn measure(&mut self, system: &System, sample: &Sample, row: &mut Row) -> Result<(), Refusal> {
        let mut shares = [0.0; BINS];
        for spin in system.spins() {
            let cosine = lebwohl::study::vector::dot(spin, sample.state.director).abs();
            let bin = (cosine * BINS as f64) as usize;
            shares[bin.min(BINS - 1)] += 1.0 / system.sites() as f64;
        }
        row.put("across", shares[0]);
        // Sample 0 ends the equilibration, and belongs in no average.
        if sample.number > 0 {
            self.bins.iter_mut().zip(shares).for_each(|(bin, share)| bin.add([share]));
        }
        Ok(())
    }

    fn sums(&mut self, ledger: &mut Ledger) {
        ledger.series("bins", &mut self.bins);
    }

    fn sheet(replicas: &[&Self], _: &System, plan: &Plan) -> Option<Sheet> {
        let share = |bin: usize| {
            let each: Vec<_> = replicas.iter().map(|probe| probe.bins[bin].estimate(|[mean]| mean)).collect();
            Estimate::pooled(&each)
        };
        let mut sheet = Sheet::about("Cosines", Some(plan));
        sheet.add("cosine", (0..BINS).map(|bin| (bin as f64 + 0.5) / BINS as f64));
        sheet.add_with_errors("share", (0..BINS).map(share));
        Some(sheet)
    }
}

fn main() -> Result<(), Refusal> {
    let job = Job::parse(Study::Run, "temperature = 0.9\nsampler = 'overrelax'\nreplicas = 2")?;
    let found = Work::new(job).with_probe(Cosines::default()).run()?;
    let across = found.table.estimate("across").unwrap();
    let table = found.table_of("cosines").unwrap();
    assert!((table.column("share").unwrap()[0] - across.value).abs() < 1e-12);
    print!("{}", table.csv(&found.description));
    Ok(())
}
