//! The time to a minimum: by `ll_relax`, and by Brownian steps at T = 0. Then what particles cost a host.

#[allow(dead_code)]
mod support {
    pub mod timing;
}

use lebwohl::study::{Cell, Geometry, Refusal, Start};
use lebwohl::{Config, Particle, System};
use std::cell::RefCell;
use std::time::{Duration, Instant};
use support::timing::{Job, best_times, is_selected};

const TOLERANCE: f64 = 1e-4;
const BUDGET: Duration = Duration::from_secs(2);

/// From spins that all lie near z, since the fitted state is the minimum already.
fn hybrid(layers: usize) -> Result<(), Refusal> {
    let mut start = Cell::new(Geometry::Hybrid, [16, 16, layers]).system(Config::default(), Start::Fitted)?;
    start.align([0.1, 0.0, 1.0])?;
    let dt = 0.9 * start.max_time_step();
    let (mut cooled, mut steps) = (start.try_clone()?, 0);
    while !cooled.relax(TOLERANCE, 0)?.has_converged {
        cooled.brownian(0.0, dt, 20)?;
        steps += 20;
    }
    let mut relaxed = start.try_clone()?;
    let sweeps = relaxed.relax(TOLERANCE, u64::MAX)?.sweeps;
    let gap = cooled.observe()?.energy - relaxed.observe()?.energy;
    let spins = start.spins();
    let mut jobs: [Job; 2] = [
        Box::new(|| {
            relaxed
                .set_spins(&spins)
                .and_then(|()| relaxed.relax(TOLERANCE, u64::MAX))
                .expect("valid numbers");
            1.0
        }),
        Box::new(|| {
            cooled.set_spins(&spins).and_then(|()| cooled.brownian(0.0, dt, 200)).expect("valid numbers");
            200.0 / f64::from(steps)
        }),
    ];
    let [relax, brownian] = best_times(&mut jobs, BUDGET)[..] else { unreachable!() };
    println!(
        "hybrid, {layers} layers: {sweeps} sweeps in {relax:.4} s; {steps} Brownian steps take {:.1} times as long, and end {gap:.1e} higher",
        brownian / relax
    );
    Ok(())
}

fn colloid() -> Result<(), Refusal> {
    let mut system = Cell::new(Geometry::Colloid, [100; 3]).system(Config::default(), Start::Fitted)?;
    let begun = Instant::now();
    let outcome = lebwohl::study::relax_past_saddles(&mut system, TOLERANCE, u64::MAX)?;
    println!("colloid in 100^3, with its nudges: {:.1} s for {outcome:?}", begun.elapsed().as_secs_f64());
    Ok(())
}

fn particles(count: u32, radius: f64, side: usize) -> Result<(), Refusal> {
    // Irrational steps spread the centres evenly.
    let centre =
        |number: u32| [0.8192, 0.6710, 0.5497].map(|step| (f64::from(number) * step).fract() * side as f64);
    let list =
        &Vec::from_iter((0..count).map(|number| Particle { centre: centre(number), radius, anchoring: 1.0 }));
    let mut bulk = System::new(&Config::new([side; 3]))?;
    let mut system = System::new(&bulk.config().confined(true).site_fields(true))?;
    system.set_particles(list, Particle::USUAL_EDGE)?;
    [&mut bulk, &mut system].into_iter().try_for_each(|system| system.sample(0.8, 30))?;
    let (system, mut forces) = (&RefCell::new(system), vec![[0.0; 3]; list.len()]);
    let once = |outcome: lebwohl::Result<()>| outcome.map(|()| 1.0).expect("valid numbers");
    let mut jobs: [Job; 4] = [
        Box::new(|| once(bulk.step(0.005, 1))),
        Box::new(|| once(system.borrow_mut().step(0.005, 1))),
        Box::new(|| once(system.borrow_mut().set_particles(list, Particle::USUAL_EDGE))),
        Box::new(|| once(system.borrow().particle_forces(list, Particle::USUAL_EDGE, &mut forces))),
    ];
    let times = best_times(&mut jobs, BUDGET);
    let [step, set, find] = [1, 2, 3].map(|job| times[job] / times[0]);
    println!(
        "{count} particles of radius {radius} in {side}^3, in steps of the bulk, of {:.1} ms: step {step:.2}, set {set:.2}, forces {find:.2}",
        1e3 * times[0]
    );
    Ok(())
}

fn main() -> Result<(), Refusal> {
    if is_selected("hybrid") {
        [40, 130].into_iter().try_for_each(hybrid)?;
    }
    if is_selected("colloid") {
        colloid()?;
    }
    if is_selected("particles") {
        for (count, radius, side) in [(10, 5.0, 64), (10, 5.0, 128), (100, 5.0, 128), (1000, 5.0, 128)] {
            particles(count, radius, side)?;
        }
    }
    Ok(())
}
