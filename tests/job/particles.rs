//! Particles in studies.

use crate::support::*;
use lebwohl::job::{Job, Origin, Study, Work};
use lebwohl::study::{Optics, OrderField};
use lebwohl::{Particle, SiteKind};

fn pair_at(x: f64) -> String {
    format!(
        "[[particles]]\ncentre = [6, 8.3, 0]\nradius = 3\n[[particles]]\ncentre = [{x}, 9, 0]\nradius = 3\nanchoring = 0.5"
    )
}

#[test]
fn the_relaxed_force_is_minus_the_slope_of_the_least_energy() {
    let base = "sampler = 'relax'\nsize = [24, 16, 1]\nprecision = 'f64'\ntolerance = 1e-9\nfield = 0.1\nfield_direction = [0, 1, 0]\n";
    let [behind, middle, ahead] =
        [12.99, 13.0, 13.01].map(|x| found(Study::Run, &format!("{base}{}", pair_at(x))).table);
    let [behind, ahead] = [behind, ahead].map(|table| 384.0 * table.estimate("energy").unwrap().value);
    let force = middle.estimate("particle_force[3]").unwrap();
    assert!((force.value - (behind - ahead) / 0.02).abs() < 2e-3 && force.value.abs() > 0.1, "{force}");
    assert!(middle.comments().contains("force on particle 2: x"));
}

#[test]
fn a_lone_particle_in_the_isotropic_phase_feels_no_force_and_is_no_solute() {
    let text = "sampler = 'overrelax'\ntemperature = 2\nsize = 12\nequilibrate = 100\nsteps = 4000\nevery = 2\nprofile = true\n\
                [[particles]]\ncentre = [5.5, 5.5, 5.5]\nradius = 3";
    let found = found(Study::Run, text);
    for axis in 0..3 {
        assert_agrees(pair(found.table.estimate(&format!("particle_force[{axis}]")).unwrap()), (0.0, 0.0));
    }
    assert!(found.table.column("solute_order").is_none() && !found.table.comments().contains("species"));
    let profile = found.table_of("profile").unwrap();
    let inside = found.systems[0].liquid_kinds().into_iter().filter(|&kind| kind == SiteKind::Empty).count();
    assert_eq!(profile.column("sites").unwrap().iter().sum::<f64>(), (1728 - inside) as f64);
    assert!(
        profile.column("position").unwrap()[0] > 3.0
            && found.table.comments().contains(&format!("{inside} are inside"))
    );
}

#[test]
fn a_particle_is_dark_in_a_texture_and_has_an_outline_in_a_slice() {
    let job = Job::parse(Study::Run, "size = 16\n[[particles]]\ncentre = [8, 8, 8]\nradius = 4").unwrap();
    let (mut system, _) = Origin::build(&job).unwrap();
    system.align([1.0, 1.0, 0.0]).unwrap();
    let field = OrderField::local(&system).unwrap();
    let image = Optics::default().intensities_of(&field, 550.0).unwrap();
    let [width, height] = image.size;
    assert!(image.pixels[width * (height / 2) + width / 2] == 0.0 && image.pixels[0] > 0.01);
    let slice = lebwohl::report::pictures::slice(&field, 1, 8, "").unwrap();
    assert!(slice.contains("stroke-width='2.5'"));
}

#[test]
fn a_study_gives_no_forces_for_particles_that_have_moved() {
    let job =
        Job::parse(Study::Run, &format!("size = [24, 16, 1]\nsampler = 'relax'\n{}", pair_at(15.0))).unwrap();
    let (mut system, origin) = Origin::build(&job).unwrap();
    system.set_particles(&[Particle { centre: [8.0; 3], radius: 3.0, anchoring: 1.0 }], 4.0).unwrap();
    let table = Work::on(job, vec![system]).built_as(vec![origin]).run().unwrap().table;
    assert!(table.estimate("particle_force[0]").is_none() && table.comments().contains("no forces"));
}

#[test]
fn what_particles_would_overwrite_is_refused() {
    for (settings, cause) in [
        ("size = 24\nrandom_anisotropy = 1", "`random_anisotropy`"),
        ("size = 24\nsolute = 0.1\nsolute_strength = 2", "`solute`"),
        ("size = 24\nfield_map = 'any.npy'", "`field_map`"),
        ("size = 8", "particle 1 of `particles`"),
    ] {
        assert_refused(Study::Run, &format!("{settings}\n{}", pair_at(15.0)), cause);
    }
}

#[test]
fn a_particle_may_lie_on_a_wall_but_not_come_out_of_the_opposite_one() {
    let film = |z: f64| {
        format!(
            "size = 12\ngeometry = 'film'\nsampler = 'relax'\n[[particles]]\ncentre = [0, 5, {z}]\nradius = 2"
        )
    };
    for z in [1.9, 9.1, 18.0] {
        assert_refused(Study::Run, &film(z), "through the wall across z");
    }
    let strengths = found(Study::Run, &film(2.0)).systems[0].strengths().unwrap();
    assert!(strengths[144 * 7..].iter().all(|&strength| strength == 1.0));
}
