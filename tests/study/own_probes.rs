//! Probes from outside the library.

use lebwohl::study::{
    Estimate, Ledger, Motion, Plan, Probe, Refusal, Remedy, Replicas, Row, Sample, Sampler, Scan, Sheet,
};
use lebwohl::{Config, System};

/// Puts what a function gives in the row.
#[derive(Clone)]
struct Custom(fn(&System, &Sample, &mut Row));

impl Probe for Custom {
    fn name(&self) -> &'static str {
        "custom"
    }

    fn measure(&mut self, system: &System, sample: &Sample, row: &mut Row) -> Result<(), Refusal> {
        self.0(system, sample, row);
        Ok(())
    }
}

/// A sum that does not start from zero.
#[derive(Clone)]
struct LeastOrder([f64; 1]);

impl Probe for LeastOrder {
    fn name(&self) -> &'static str {
        "least"
    }

    fn measure(&mut self, _: &System, sample: &Sample, _: &mut Row) -> Result<(), Refusal> {
        self.0[0] = self.0[0].min(sample.state.order);
        Ok(())
    }

    fn sums(&mut self, ledger: &mut Ledger) {
        ledger.numbers("least", &mut self.0);
    }

    fn sheet(replicas: &[&Self], _: &System, _: &Plan) -> Option<Sheet> {
        let mut sheet = Sheet::new("The least order");
        sheet.add("order", replicas.iter().map(|probe| probe.0[0]));
        sheet
            .estimates
            .push(("order", Estimate::mean_of(&Vec::from_iter(replicas.iter().map(|probe| probe.0[0])))));
        Some(sheet)
    }
}

fn replicas(count: u64, coupling: f64) -> Replicas {
    let system = |seed| System::new(&Config::new([6; 3]).seed(seed).coupling(coupling)).unwrap();
    Replicas::new((0..count).map(system).collect())
}

fn measured(
    probe: Custom,
    replicas: &mut Replicas,
    temperature: f64,
    steps: u64,
) -> Result<(Sheet, Plan), Refusal> {
    let plan =
        Plan::new(Motion::new(Sampler::Overrelax, temperature, &replicas.runs()[0].system), 200, steps, 2);
    replicas.add_probe(probe)?;
    replicas.proceed(&plan, u64::MAX, &mut |_, _, _| ())?;
    Ok((replicas.findings(&plan).averages, plan))
}

#[test]
fn a_number_gets_the_average_and_the_warnings_of_the_runs_own() {
    let probe = Custom(|_, sample, row| {
        row.put("same", sample.state.order);
        row.put("tiny", 1e-12 * sample.state.order);
    });
    for (steps, is_sound) in [(60, false), (20_000, true)] {
        let mut replicas = replicas(3, 1.0);
        let (sheet, plan) = measured(probe.clone(), &mut replicas, 1.1, steps).unwrap();
        let (own, same) = (replicas.report(&plan).order, sheet.estimate("same").unwrap());
        assert!((same.value - own.value).abs() < 1e-12 && (same.error / own.error - 1.0).abs() < 1e-6);
        assert_eq!((same.is_reliable, sheet.warnings.is_empty()), (is_sound, is_sound));
        for name in ["same", "tiny"].into_iter().filter(|_| !is_sound) {
            let warning =
                sheet.warnings.iter().find(|line| line.contains("too short") && line.contains(name)).unwrap();
            let [Remedy { setting: "steps", value: Some(wanted), .. }] = Remedy::all_in(warning)[..] else {
                panic!()
            };
            assert!(wanted.parse::<u64>().unwrap() > steps);
        }
    }
}

#[test]
fn an_array_has_the_exact_moments_of_lone_spins() {
    let probe = Custom(|system, _, row| {
        let moment =
            |power| system.spins().iter().map(|[_, _, z]| z.powi(power)).sum::<f64>() / system.sites() as f64;
        row.put_array("moments", &[2, 4, 6].map(moment));
    });
    let (sheet, _) = measured(probe, &mut replicas(2, 0.0), 1.0, 4000).unwrap();
    for (index, exact) in [1.0 / 3.0, 1.0 / 5.0, 1.0 / 7.0].into_iter().enumerate() {
        let mean = sheet.estimate(&format!("moments[{index}]")).unwrap();
        assert!(mean.error < 1e-3 && (mean.value - exact).abs() < 4.0 * mean.error, "{mean}");
    }
}

#[test]
fn a_row_that_cannot_be_averaged_is_refused_or_warned_about() {
    let refused: [(Custom, &str); 5] = [
        (Custom(|_, _, row| row.put("energy", 1.0)), "already"),
        (Custom(|_, _, row| row.put("a,b", 1.0)), "cannot name"),
        (Custom(|_, _, row| row.put("tilt_error", 1.0)), "cannot name"),
        (Custom(|_, _, row| row.put_array("none", &[])), "empty"),
        (
            Custom(|_, sample, row| row.put_array("more", &vec![0.0; 1 + sample.number as usize])),
            "changed its length",
        ),
    ];
    for (probe, cause) in refused {
        let refusal = measured(probe, &mut replicas(1, 1.0), 1.0, 10).err().unwrap().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
    let probe = Custom(|_, sample, row| row.put("pole", 1.0 / (sample.number as f64 - 7.0)));
    let (sheet, _) = measured(probe, &mut replicas(1, 1.0), 1.0, 400).unwrap();
    assert!(sheet.warnings[0].contains("infinite") && !sheet.estimate("pole").unwrap().is_reliable);
}

#[test]
fn each_point_of_a_scan_starts_from_the_probes_first_sums() {
    let mut replicas = replicas(2, 1.0);
    replicas.add_probe(LeastOrder([f64::INFINITY])).unwrap();
    let motion = |hottest, system: &mut System| Ok(Motion::new(Sampler::Overrelax, hottest, system));
    let scan = Scan::new(replicas.runs_mut(), &[3.0, 0.3], None, [2000, 100, 1], motion).unwrap();
    for (at, range) in [(3.0, 0.0..0.1), (0.3, 0.85..1.0)] {
        let (point, tables) = scan.proceed(at, &mut replicas, u64::MAX).unwrap().unwrap();
        let least = tables[0].1.column("order").unwrap();
        assert!(least.len() == 2 && least.iter().all(|order| range.contains(order)), "{least:?}");
        // The probe's estimate gives way to the scan's own of that name.
        let names = Vec::from_iter(
            point.quantities.iter().map(|&(name, _)| name).filter(|name| name.ends_with("order")),
        );
        assert_eq!(names, ["order", "least_order"]);
    }
}
