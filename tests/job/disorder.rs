//! Quenched disorder, and the stiffness.

use crate::support::*;
use lebwohl::job::{Job, Study, Work};
use lebwohl::study::{Estimate, replica_seed};
use lebwohl::{Config, SiteKind, System};

#[test]
fn the_fractions_are_of_the_sites_that_the_walls_leave_free() {
    let text = "size = [10, 10, 7]\ngeometry = 'film'\nanchoring = 2\nfrozen = 0.101\nvacancies = 0.2\nsteps = 0\nreplicas = 2";
    let systems = found(Study::Run, text).systems;
    for system in &systems {
        let count = |wanted| system.site_kinds().into_iter().filter(|&kind| kind == wanted).count();
        let kinds = [SiteKind::Pinned(2.0), SiteKind::Pinned(1.0), SiteKind::Empty, SiteKind::Free];
        assert_eq!(kinds.map(count), [200, 51, 200, 349]);
    }
    assert!(systems[0].site_kinds() != systems[1].site_kinds());
    let shared = found(Study::Run, &format!("{text}\ndisorder_seed = 1"));
    assert!(shared.systems.iter().all(|system| system.site_kinds() == systems[0].site_kinds()));
    assert!(shared.table.findings.iter().any(|line| line.contains("one realization")));
}

#[test]
fn spins_without_bonds_feel_their_random_axes_exactly_and_have_no_common_one() {
    let text = "size = 12\ncoupling = 0\nrandom_anisotropy = 1.5\ntemperature = 0.6\nsampler = 'overrelax'\nsteps = 4000\nequilibrate = 200";
    let table = found(Study::Run, text).table;
    assert_agrees(pair(table.estimate("energy").unwrap()), (-1.5 * lone_order(2.5), 0.0));
    assert!(table.estimate("order").unwrap().value < 0.04);
}

#[test]
fn a_diluted_chain_has_the_exact_energy_as_a_mean_over_realizations() {
    let text = "size = [200, 1, 1]\nvacancies = 0.3\ntemperature = 0.5\nsampler = 'overrelax'\nsteps = 2000\nequilibrate = 300\nreplicas = 48";
    let table = found(Study::Run, text).table;
    assert_agrees(pair(table.estimate("energy").unwrap()), (-139.0 / 199.0 * lone_order(2.0), 0.0));
    assert!(!table.warnings.iter().any(|warning| warning.contains("disagree")), "{:?}", table.warnings);
}

#[test]
fn every_probe_pools_over_realizations_with_the_error_of_their_scatter() {
    let text = "size = 6\ngeometry = 'droplet'\nfrozen = 0.5\ntemperature = 0.4\nsampler = 'overrelax'\nsteps = 4000\nequilibrate = 300\n\
        profile = true\nstructure = true\ncorrelations = true\nspectrum = true\nlags = 4\n";
    let all = found(Study::Run, &format!("{text}replicas = 6"));
    let each = Vec::from_iter(
        (0..6).map(|index| found(Study::Run, &format!("{text}seed = {}", replica_seed(1, index)))),
    );
    let values = |pick: &dyn Fn(&lebwohl::job::Found) -> f64| {
        pair(Estimate::mean_of(&Vec::from_iter(each.iter().map(pick))))
    };
    let assert_same = |(value, error): (f64, f64), (mean, scatter): (f64, f64)| {
        assert!(
            (value - mean).abs() < 1e-12 && (error - scatter).abs() < 1e-12,
            "{value} {mean} {error} {scatter}"
        );
    };
    assert_same(
        pair(all.table.estimate("energy").unwrap()),
        values(&|one| one.table.estimate("energy").unwrap().value),
    );
    for (table, column, row) in [("profile", "order", 1), ("structure", "g2", 1), ("correlations", "c2", 2)] {
        let of = |found: &lebwohl::job::Found| cell(found.table_of(table).unwrap(), column, row);
        assert_same(of(&all), values(&|one| of(one).0));
    }
    assert!(!all.table.warnings.iter().any(|warning| warning.contains("disagree")));
}

#[test]
fn systems_with_masks_of_their_own_can_be_declared_realizations() {
    let systems = || {
        Vec::from_iter((1..5).map(|holes| {
            let mut system = System::new(&Config::new([4; 3]).confined(true).seed(holes as u64)).unwrap();
            let kind = |site: usize| if site % 7 < holes { SiteKind::Empty } else { SiteKind::Free };
            system.set_sites(&Vec::from_iter((0..64).map(kind))).unwrap();
            system
        }))
    };
    let work = |text: &str| {
        Work::on(Job::parse(Study::Scan, &format!("at = [0.5]\nprofile = true\n{text}")).unwrap(), systems())
            .run()
    };
    assert!(work("").err().unwrap().to_string().contains("`realizations`"));
    let table = work("realizations = true").unwrap().table;
    assert!(
        cell(&table, "energy", 0).1 > 0.1
            && !table.warnings.iter().any(|warning| warning.contains("disagree"))
    );
}

#[test]
fn the_stiffness_is_that_of_the_independent_code() {
    let mut checked = 0;
    for row in rows("models.tsv").into_iter().filter(|row| row[1..4] == ["3", "0", "0"] && row[5] == "1") {
        let text = format!(
            "size = '{}'\np4 = {}\ntemperature = {}\nstart = 'aligned'\nsampler = 'overrelax'\nsteps = 40000\nevery = 2\nstiffness = true",
            row[0], row[4], row[6]
        );
        let stiffness = found(Study::Run, &text).table.estimate("stiffness").unwrap();
        assert_agrees(pair(stiffness), (row[13].parse().unwrap(), row[14].parse().unwrap()));
        checked += 1;
    }
    assert_eq!(checked, 6);
}

#[test]
fn the_stiffness_of_dynamics_has_the_temperature_of_its_shell() {
    let text = "energy = -2.18801\nstart = 'aligned'\nintegrator = 'conic'\ndt = 0.05\nstiffness = true";
    assert!((found(Study::Run, text).table.estimate("stiffness").unwrap().value - 2.09972).abs() < 0.005);
}

#[test]
fn what_has_no_meaning_is_refused() {
    for (text, cause) in [
        ("frozen = 1", "is a fraction"),
        ("vacancies = -0.1", "is a fraction"),
        ("frozen = 0.0001", "none of the 512"),
        ("frozen = 0.6\nvacancies = 0.4", "leaves no free site"),
        ("random_anisotropy = nan", "NaN"),
        ("random_anisotropy = 1\nmodel = 'heisenberg'", "line 1: the Heisenberg"),
        ("realizations = true", "hands in"),
        ("stiffness = true\nfrozen = 0.1", "frozen spins"),
        ("stiffness = true\nfield = 0.1", "a field"),
        ("stiffness = true\nchirality = 0.1", "its direction"),
        ("stiffness = true\nrandom_anisotropy = 1", "site fields"),
        ("stiffness = true\ngeometry = 'film'\nanchoring = 0", "no empty layer"),
    ] {
        assert_refused(Study::Run, text, cause);
    }
}

#[test]
fn replicas_that_share_their_disorder_are_not_taken_for_realizations() {
    let built = |disorder: u64, seed: u64| {
        let text = format!(
            "size = 4\nfrozen = 0.25\nsteps = 0\nequilibrate = 0\nseed = {seed}\ndisorder_seed = {disorder}"
        );
        found(Study::Run, &text).systems.remove(0)
    };
    let run = |disorders: [u64; 4]| {
        let job = Job::parse(Study::Run, "realizations = true\nsteps = 100\nsampler = 'metropolis'").unwrap();
        let systems = (1..).zip(disorders).map(|(seed, disorder)| built(disorder, seed)).collect();
        Work::on(job, systems).run().unwrap().table
    };
    assert!(run([1, 1, 2, 2]).warnings.iter().any(|line| line.contains("only 2 different")));
    assert!(run([1; 4]).findings.iter().any(|line| line.contains("one realization")));
}

#[test]
fn a_trapped_turn_gives_no_stiffness_without_a_warning() {
    let mut system = System::new(&Config::new([12; 3])).unwrap();
    let turned = |site: usize| (site / 144) as f64 * std::f64::consts::PI / 12.0;
    system
        .set_spins(&Vec::from_iter((0..1728).map(turned).map(|angle| [angle.cos(), angle.sin(), 0.0])))
        .unwrap();
    let job =
        Job::parse(Study::Run, "temperature = 0.3\nsampler = 'overrelax'\nsteps = 2000\nstiffness = true");
    let table = Work::on(job.unwrap(), vec![system]).run().unwrap().table;
    assert!(table.warnings.iter().any(|line| line.contains("trapped in a turn")), "{:?}", table.warnings);
}
