//! Steers the magnetization by flipping spins, which changes no energy and no order.
//!
//! Random signs come first, so that no region keeps a magnetization. Each plane then flips single
//! spins towards its share of the target. What is left is of order 1 a plane, and is removed with
//! flips and pairs of flips among a fixed number of candidates. The cost is linear in the sites.

use crate::error::Result;
use crate::lattice::{Plane, SPIN_ROWS};
use crate::math::scalar::{dot, plus};
use crate::sweep::Domain;
use crate::sweep::streams::{StreamState, fork};
use rand_core::Rng;

const CANDIDATES: usize = 256;
/// The search stops when the total is this close to the target.
const TOLERANCE: f64 = 0.02;
const MAX_PLANE_PASSES: usize = 8;
const MAX_DESCENTS: usize = 16;

/// Brings the magnetization per free spin as near to `target` as the search can.
pub fn steer(domain: &mut Domain, target: [f64; 3]) -> Result<()> {
    domain.edit_planes(&|plane, streams| steer_plane(plane, streams, target));
    if target == [0.0; 3] {
        cancel_planes(domain)?;
    }
    finish(domain, target)?;
    domain.refresh_halos(SPIN_ROWS)
}

fn flipped(spin: [f64; 3]) -> [f64; 3] {
    spin.map(|part| -part)
}

fn steer_plane(plane: &mut Plane<&mut [u8]>, streams: &mut StreamState, target: [f64; 3]) {
    let (mut generator, mut excess) = (fork(streams), [0.0; 3]);
    plane.edit_free_spins(|spin| {
        let sign = u64::from(generator.next_u32() >> 31) << 63;
        let spin = spin.map(|part| f64::from_bits(part.to_bits() ^ sign));
        excess = plus(excess, 1.0, plus(spin, -1.0, target));
        spin
    });

    // A stride near the golden section spreads the flips evenly over the plane.
    let (count, width) = (plane.grid.plane_sites(), plane.grid.extent[0]);
    let stride = ((count as f64 * 0.618) as usize..).find(|&stride| are_coprime(stride, count)).unwrap_or(1);
    let mut index = (generator.next_u64() % count as u64) as usize;
    for _ in 0..MAX_PLANE_PASSES {
        let before = excess;
        for _ in 0..count {
            // No flip shortens an excess of 1 or less.
            if dot(excess, excess) <= 1.0 {
                return;
            }
            index = (index + stride) % count;
            let site = plane.grid.site_within([index % width, index / width, plane.index]);
            if let Some(spin) = plane.free_spin(site).filter(|&spin| dot(excess, spin) > 1.0) {
                excess = plus(excess, -2.0, spin);
                plane.set_spin(site, flipped(spin));
            }
        }
        if excess == before {
            return;
        }
    }
}

fn are_coprime(a: usize, b: usize) -> bool {
    if b == 0 { a == 1 } else { are_coprime(b, a % b) }
}

/// A plane's total spin, and its number of free sites.
fn plane_total(domain: &Domain, plane: usize) -> [f64; 4] {
    let (mut total, mut count) = ([0.0; 3], 0.0);
    domain.plane(plane).for_free_spins(|_, spin| (total, count) = (plus(total, 1.0, spin), count + 1.0));
    [total[0], total[1], total[2], count]
}

/// Flips whole planes so that their remainders cancel, where they would add like a random walk.
fn cancel_planes(domain: &mut Domain) -> Result<()> {
    let (first, planes) = (domain.grid.first_plane, domain.grid.planes);
    let mut total = [0.0; 3];
    let mut add = |[x, y, z, _]: [f64; 4]| {
        let sign = if dot(total, [x, y, z]) > 0.0 { -1.0 } else { 1.0 };
        total = plus(total, sign, [x, y, z]);
        sign
    };
    // The choices for the planes of earlier ranks are replayed, and this rank carries on from there.
    domain.fold_planes(&|plane| plane_total(domain, plane), |plane, sums| {
        if plane < first {
            add(sums);
        }
    })?;
    for index in 0..planes {
        if add(plane_total(domain, index)) < 0.0 {
            domain.plane_mut(index).edit_free_spins(flipped);
        }
    }
    Ok(())
}

/// Every rank gets the same candidates, spread evenly over the free sites, and makes the same search.
#[inline(never)]
fn finish(domain: &mut Domain, target: [f64; 3]) -> Result<()> {
    let (mut excess, mut free_before) = ([0.0; 3], 0);
    domain.fold_planes(&|plane| plane_total(domain, plane), |plane, [x, y, z, count]| {
        excess = plus(plus(excess, 1.0, [x, y, z]), -count, target);
        free_before += if plane < domain.grid.first_plane { count as u64 } else { 0 };
    })?;
    let free_sites = domain.free_sites() as u64;
    let count = free_sites.min(CANDIDATES as u64);
    // Made one by one and never moved, since copies of them would overflow a microcontroller's stack.
    let mut sites = [None; CANDIDATES];
    let mut numbers = [0.0; 3 * CANDIDATES];
    let spins = numbers.as_chunks_mut().0;
    let (mut place, mut candidate) = (free_before, (free_before * count).div_ceil(free_sites));
    let mut wanted = candidate * free_sites / count;
    for index in 0..domain.grid.planes {
        domain.plane(index).for_free_spins(|site, spin| {
            if place == wanted {
                (sites[candidate as usize], spins[candidate as usize]) = (Some((index, site)), spin);
                candidate += 1;
                wanted = candidate * free_sites / count;
            }
            place += 1;
        });
    }
    if let Some(link) = domain.link {
        link.combine(bytemuck::cast_slice_mut(spins))?;
    }
    let flips = search(&mut spins[..count as usize], excess);
    for (index, site) in sites.iter().zip(&flips).filter_map(|(site, &flips)| site.filter(|_| flips)) {
        let mut plane = domain.plane_mut(index);
        if let Some(spin) = plane.free_spin(site) {
            plane.set_spin(site, flipped(spin));
        }
    }
    Ok(())
}

/// Which of `spins` to flip to shorten `excess`. A descent that stalls is restarted with one forced flip.
fn search(spins: &mut [[f64; 3]], mut excess: [f64; 3]) -> [bool; CANDIDATES] {
    let mut flips = [false; CANDIDATES];
    let (mut best, mut best_squared) = (flips, f64::MAX);
    for descent in 0..MAX_DESCENTS {
        let forced = (descent > 0).then(|| descent * 37 % spins.len());
        let mut chosen = [forced, None];
        for _ in 0..CANDIDATES {
            for index in chosen.into_iter().flatten() {
                excess = plus(excess, -2.0, spins[index]);
                spins[index] = flipped(spins[index]);
                flips[index] = !flips[index];
            }
            chosen = best_move(spins, excess, forced);
            if chosen == [None; 2] {
                break;
            }
        }
        if dot(excess, excess) < best_squared {
            (best, best_squared) = (flips, dot(excess, excess));
        }
        if best_squared < TOLERANCE * TOLERANCE {
            break;
        }
    }
    best
}

/// The flip or pair of flips that shortens `excess` most, without touching `held`.
fn best_move(spins: &[[f64; 3]], excess: [f64; 3], held: Option<usize>) -> [Option<usize>; 2] {
    // The margin keeps round-off from passing for progress.
    let (mut best, mut best_squared) = ([None; 2], dot(excess, excess) - 1e-9);
    let mut consider = |choice, left: [f64; 3]| {
        if dot(left, left) < best_squared {
            (best, best_squared) = (choice, dot(left, left));
        }
    };
    let movable = |from| (from..spins.len()).filter(|&index| Some(index) != held);
    for first in movable(0) {
        let after_first = plus(excess, -2.0, spins[first]);
        consider([Some(first), None], after_first);
        for second in movable(first + 1) {
            consider([Some(first), Some(second)], plus(after_first, -2.0, spins[second]));
        }
    }
    best
}
