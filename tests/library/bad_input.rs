use crate::support::ranks::on_ranks;
use crate::support::*;
use lebwohl::{Backend, Config, Error, Integrator, Model, Result, SiteKind, Slab, System};
use std::collections::HashSet;

const NAN: f64 = f64::NAN;
const INFINITY: f64 = f64::INFINITY;

#[track_caller]
fn assert_refused<T>(system: &mut System, expected: Error, call: impl FnOnce(&mut System) -> Result<T>) {
    let before = saved(system);
    assert_eq!(call(system).err(), Some(expected));
    assert!(saved(system) == before, "the state changed");
}

fn all_but_last<T: Clone>(good: T, last: T) -> Vec<T> {
    [vec![good; 511], vec![last]].concat()
}

#[test]
fn bad_configs_are_refused() {
    let (base, heisenberg) = (Config::default(), Config::default().model(Model::Heisenberg));
    for (config, expected) in [
        (Config::new([8, 0, 8]), Error::SizeNotPositive),
        (Config::new([8, 8, 3]), Error::SizeOdd),
        (Config::new([1 << 30; 3]), Error::SizeOverflow),
        (Config::new([usize::MAX - 1, 2, 2]), Error::SizeOverflow),
        (Config::new([1 << 16; 3]), Error::OutOfMemory),
        (base.coupling(NAN), Error::Coupling),
        (base.coupling(-INFINITY), Error::Coupling),
        (base.threads(0), Error::ThreadCount),
        (base.threads(1025), Error::ThreadCount),
        (heisenberg.integrator(Integrator::Axes32123), Error::HeisenbergIntegrator),
        (heisenberg.integrator(Integrator::Axes12321), Error::HeisenbergIntegrator),
        (heisenberg.integrator(Integrator::Conic), Error::HeisenbergIntegrator),
        (heisenberg.site_fields(true), Error::HeisenbergSiteFields),
    ] {
        assert_eq!(System::new(&config).err(), Some(expected));
    }
    let mut workspace = vec![7; System::workspace_size(&base).unwrap() - 1];
    assert_eq!(System::in_workspace(&base, &mut workspace).err(), Some(Error::WorkspaceTooSmall));
    assert!(workspace.iter().all(|&byte| byte == 7));
}

#[test]
fn a_forced_back_end_runs_or_is_refused() {
    for backend in [Backend::Portable, Backend::Avx2, Backend::Avx512] {
        let expected = if backend.is_available() { Ok(backend) } else { Err(Error::BackendUnavailable) };
        assert_eq!(System::new(&Config::default().backend(backend)).map(|system| system.backend()), expected);
    }
    assert_eq!(Some(&system(Config::default()).backend()), backends().last());
}

#[test]
fn bad_spins_are_refused() {
    let system = &mut system(Config::default());
    for (last, expected) in [
        ([0.0, -0.0, 0.0], Error::SpinZero),
        ([1.0, NAN, 0.0], Error::SpinNotFinite),
        ([INFINITY; 3], Error::SpinNotFinite),
    ] {
        assert_refused(system, expected, |system| system.set_spins(&all_but_last([1.0; 3], last)));
        assert_refused(system, expected, |system| system.correlate(&all_but_last([1.0; 3], last)));
        assert_refused(system, Error::Direction, |system| system.align(last));
        assert_refused(system, Error::Direction, |system| system.set_field(last, 1.0));
    }
    assert_refused(system, Error::SiteCount, |system| system.set_spins(&[[1.0; 3]; 513]));
    assert_refused(system, Error::SiteCount, |system| system.get_spins(&mut [[0.0; 3]; 511]));
    assert_refused(system, Error::SiteCount, |system| system.local_order(Some(&mut [0.0; 511]), None));
    assert_refused(system, Error::SiteCount, |system| system.torques_and_energies(None, Some(&mut [])));
    assert_refused(system, Error::Magnetization, |system| system.flip_toward([0.8, 0.8, 0.0]));
    assert_refused(system, Error::Magnetization, |system| system.flip_toward([NAN; 3]));
    assert_refused(
        &mut self::system(Config::default().model(Model::Heisenberg)),
        Error::HeisenbergFlip,
        |system| system.minimize_magnetization(),
    );
}

#[test]
fn bad_moves_are_refused() {
    let system = &mut system(Config::default().coupling(-2.0));
    assert_eq!(system.max_time_step(), 0.0625);
    for (dt, expected) in [
        (NAN, Error::TimeStepNotFinite),
        (INFINITY, Error::TimeStepNotFinite),
        (0.0626, Error::TimeStepTooLarge),
        (-1e308, Error::TimeStepTooLarge),
    ] {
        assert_refused(system, expected, |system| system.step(dt, 1));
        assert_refused(system, expected, |system| system.brownian(1.0, dt, 1));
        assert_refused(system, expected, |system| system.langevin(1.0, 0.1, dt, 1));
    }
    for bad in [-1e-9, NAN, INFINITY] {
        assert_refused(system, Error::Temperature, |system| system.metropolis(bad, 1));
        assert_refused(system, Error::Temperature, |system| system.sample(bad, 1));
        assert_refused(system, Error::Temperature, |system| system.brownian(bad, 0.01, 1));
        assert_refused(system, Error::Damping, |system| system.langevin(1.0, bad, 0.01, 1));
        assert_refused(system, Error::TrialAngle, |system| system.set_trial_angle(bad));
    }
    assert_refused(system, Error::TimeStepNegative, |system| system.brownian(1.0, -0.01, 1));
    assert_refused(system, Error::TimeStepTooLarge, |system| system.brownian(1e308, 0.01, 1));
    assert_refused(system, Error::TimeStepTooLarge, |system| system.langevin(1.0, 10.0, 0.01, 1));
    assert_refused(&mut self::system(Config::default().coupling(1e200)), Error::Overflow, |system| {
        system.observe()
    });
}

#[test]
fn bad_walls_and_fields_are_refused() {
    let bulk = &mut system(Config::default());
    assert_refused(bulk, Error::NotConfined, |system| system.set_sites(&[SiteKind::Free; 512]));
    assert_refused(bulk, Error::NoSiteFields, |system| system.set_site_fields(None));

    let system = &mut twins(roomy(Config::default())).0;
    for bad in [NAN, -INFINITY, 1e101] {
        assert_refused(system, Error::Anchoring, |system| {
            system.set_sites(&all_but_last(SiteKind::Free, SiteKind::Pinned(bad)))
        });
        assert_refused(system, Error::FieldStrength, |system| system.set_field([1.0; 3], bad));
        assert_refused(system, Error::FieldStrength, |system| {
            system.set_site_fields(Some(&all_but_last([[0.0; 3]; 3], [[bad; 3]; 3])))
        });
    }
    assert_refused(system, Error::NoFreeSite, |system| {
        system.set_sites(&all_but_last(SiteKind::Empty, SiteKind::Pinned(1.0)))
    });
    assert_refused(system, Error::SiteCount, |system| system.set_sites(&[SiteKind::Free]));
    assert_refused(system, Error::SiteCount, |system| system.set_site_fields(Some(&[])));
}

#[test]
fn walls_and_fields_shorten_the_largest_time_step() {
    let system = &mut system(roomy(Config::default()));
    system.set_sites(&all_but_last(SiteKind::Free, SiteKind::Pinned(-10.0))).unwrap();
    assert_close(system.max_time_step(), 1.5 / 30.0, 1e-15);
    system.set_field([1.0; 3], -5.0).unwrap();
    assert_close(system.max_time_step(), 1.5 / 40.0, 1e-15);
    system
        .set_site_fields(Some(&all_but_last(
            [[0.0; 3]; 3],
            [[10.0, 0.0, 0.0], [0.0, -5.0, 0.0], [0.0, 0.0, -5.0]],
        )))
        .unwrap();
    assert_close(system.max_time_step(), 1.5 / 50.0, 1e-15);
    assert_refused(system, Error::TimeStepTooLarge, |system| system.step(0.031, 1));
}

#[test]
fn bad_input_on_one_rank_is_refused_on_all() {
    on_ranks(&[0, 2, 5, 8], |slab, link| {
        let (config, is_odd_one) = (roomy(Config::default()), slab.rank == 1);
        let create = |config: Config, slab: &Slab| System::new_slab(&config, slab, link);
        assert_eq!(create(config.threads(usize::from(!is_odd_one)), slab).err(), Some(Error::ThreadCount));
        assert_eq!(create(config.seed(is_odd_one.into()), slab).err(), Some(Error::RanksDisagree));
        let gapped =
            Slab { planes: slab.planes.start + usize::from(is_odd_one)..slab.planes.end, ..slab.clone() };
        assert_eq!(create(config, &gapped).err(), Some(Error::Slab));
        assert_eq!(create(Config::new([8, 8, 2]), &Slab::even(2, slab.rank, 3)).err(), Some(Error::Slab));

        let system = &mut create(config, slab).unwrap();
        let spins = vec![[f64::from(!is_odd_one); 3]; system.sites()];
        assert_refused(system, Error::SpinZero, |system| system.set_spins(&spins));
        assert_refused(system, Error::TimeStepNotFinite, |system| {
            system.step(if is_odd_one { NAN } else { 0.01 }, 1)
        });
        assert_refused(system, Error::RanksDisagree, |system| system.step(0.01, 1 + u64::from(is_odd_one)));
        assert_refused(system, Error::RanksDisagree, |system| {
            if is_odd_one { system.overrelax(1) } else { system.randomize() }
        });
        assert_refused(system, Error::NoFreeSite, |system| {
            system.set_sites(&vec![SiteKind::Empty; system.sites()])
        });
        let mut bytes = saved(system);
        bytes[200] ^= u8::from(is_odd_one);
        assert_refused(system, Error::CheckpointCorrupt, |system| system.restore(&bytes));
        // One rank may have no free site.
        system
            .set_sites(&vec![if is_odd_one { SiteKind::Empty } else { SiteKind::Free }; system.sites()])
            .unwrap();
        system.minimize_magnetization().unwrap();
    });
}

#[test]
fn every_error_has_a_message_of_its_own_with_a_remedy() {
    let messages: Vec<String> = (1..).map_while(Error::from_code).map(|error| error.to_string()).collect();
    assert_eq!(messages.len(), Error::ShortAxis as usize);
    assert_eq!(messages.iter().collect::<HashSet<_>>().len(), messages.len());
    assert!(messages.iter().all(|message| message.contains("; ")));
    assert!(Error::SizeOdd.to_string().contains("odd") && Error::Internal.to_string().contains("internal"));
}
