//! Disclinations. A face of the lattice is pierced by one if its four corners are free, and the product of the four
//! s·k around it is negative. Its bonds must favour order: a spin of strength 0 points anywhere, and one of the
//! opposite strength lies across its neighbours, with no defect near. The inside of a particle has no faces either.
//!
//! A square of 2×2 sites has one offset in the storage, so a vector takes several such squares along a row.

use crate::error::Result;
use crate::lattice::{Grid, SPIN_ROWS, WEIGHT_ROW, cut};
use crate::math::Vec3;
use crate::model::{INSIDE, are_bonded};
use crate::simd::{BLOCK, Kernel, Lanes, Rows, inlined};
use crate::sweep::Domain;

/// Counts the pierced faces of the whole lattice, and marks this rank's: for each site, those across x, y and z.
pub fn find(domain: &Domain, mut pierced: Option<&mut [[i8; 3]]>) -> Result<u64> {
    let (sites, count) = (domain.grid.plane_sites(), spin::Mutex::new(0));
    if domain.grid.neighbours() < 4 {
        pierced.into_iter().for_each(|pierced| pierced.fill([0; 3]));
        return Ok(0);
    }
    domain.fill_shares(
        |planes| pierced.as_mut().map(|rest| cut(rest, planes * sites)),
        |planes, mut rest| {
            let mut marks = || rest.as_mut().map(|rest| bytemuck::cast_slice_mut(cut(rest, sites)));
            let found: u64 =
                planes.map(|plane| domain.engine.run(Faces { domain, plane, marks: marks() })).sum();
            *count.lock() += found;
        },
    );
    domain.sum_ranks(count.into_inner()).map(|count| count as u64)
}

/// Those whose lowest corner is in one plane.
struct Faces<'a, 'w> {
    domain: &'a Domain<'w>,
    plane: usize,
    /// For each pair of sites.
    marks: Option<&'a mut [[u8; 6]]>,
}

impl Kernel for Faces<'_, '_> {
    type Output = u64;

    #[inline(always)]
    fn run<V: Lanes>(self) -> u64 {
        let Self { domain, plane, mut marks } = self;
        let &Grid { extent: [_, height, _], columns, axes, row_stride, halves, .. } = &domain.grid;
        let (numbers, mut count): (&[V::Real], _) = (bytemuck::cast_slice(&domain.storage), 0);
        let spins = Rows::<_, SPIN_ROWS>::new(numbers, row_stride);
        let walls =
            domain.forces.walls.map(|_| Rows::<_, 2>::new(&numbers[WEIGHT_ROW * row_stride..], row_stride));
        let has_strengths = domain.forces.walls.is_some_and(|walls| walls.has_strengths);
        let least = if domain.forces.particles.is_some() { INSIDE } else { 0.0 };
        let signs: &[f64] = if has_strengths { &[1.0, -1.0] } else { &[1.0] };
        let load = inlined!(|offset: usize| {
            let row = inlined!(|row| spins.get::<V>(row, offset, 0));
            Vec3 { x: row(0), y: row(1), z: row(2) }
        });
        let is_pierced = inlined!(|[site, from, far, to]: [Vec3<V>; 4]| {
            let product = (site.dot(from) * site.dot(to)) * (from.dot(far) * to.dot(far));
            V::mask_bits(product.less_than(V::splat(0.0)))
        });
        for y in (0..height).step_by(2) {
            let starts = row_starts(&domain.grid, plane, y);
            for column in (0..columns).step_by(V::WIDTH) {
                let lanes = V::WIDTH.min(columns - column);
                let (wrapping, far) = (u32::from(column + lanes == columns) << (lanes - 1), lanes - 1);
                let line = inlined!(|row: usize| {
                    let ([even, odd], wraps) = (starts[row], V::mask_from_bits(wrapping));
                    let next = Vec3::select(wraps, load(even - far), load(even + column + 1));
                    [load(even + column), load(odd + column), next]
                });
                let free_line = inlined!(|walls: &Rows<&[V::Real], 2>, row: usize, sign: f64| {
                    let free = inlined!(|offset: usize| {
                        V::mask_bits(are_bonded::<V>(
                            [walls.get(0, offset, 0), walls.get(1, offset, 0)],
                            sign,
                            least,
                        ))
                    });
                    let [even, odd] = starts[row];
                    let next = free(even - far) & wrapping | free(even + column + 1) & !wrapping;
                    [free(even + column), free(odd + column), next]
                });
                let (mut here, mut above) = (line(0), line(3));
                for half in 0..halves {
                    let (ahead, beyond) = (line(half + 1), line(half + 4));
                    let mut found = faces([&here, &ahead, &above, &beyond], is_pierced);
                    found &= LANE_ZERO * ((1 << lanes) - 1);
                    // Most of a nematic has no defect, and there the walls need no look.
                    if let Some(walls) = walls.as_ref().filter(|_| found != 0) {
                        let mut whole = 0;
                        for &sign in signs {
                            let free = inlined!(|row: usize| free_line(walls, half + row, sign));
                            let all = inlined!(|[a, b, c, d]: [u32; 4]| a & b & c & d);
                            whole |= faces([&free(0), &free(1), &free(3), &free(4)], all);
                        }
                        found &= whole;
                    }
                    (here, above) = (ahead, beyond);
                    count += u64::from(found.count_ones());
                    if let Some(marks) = &mut marks {
                        mark(&mut marks[(y + half) * columns + column..][..lanes], found, axes);
                    }
                }
            }
        }
        count
    }
}

/// Writes what [`faces`] has `found` for some pairs of sites, in the order of the caller's axes.
#[inline(always)]
fn mark(pairs: &mut [[u8; 6]], mut found: u128, axes: [usize; 3]) {
    pairs.fill([0; 6]);
    while found != 0 {
        let bit = found.trailing_zeros() as usize;
        let (face, lane) = (bit / BLOCK, bit % BLOCK);
        pairs[lane][face / 3 * 3 + axes[face % 3]] = 1;
        found &= found - 1;
    }
}

/// Where the storage has the sites at x = 0 and x = 1: in three rows from `y` on, and then in those of the plane above.
#[inline(always)]
fn row_starts(grid: &Grid, plane: usize, y: usize) -> [[usize; 2]; 6] {
    let mut starts = [[0; 2]; 6];
    for step in 0..3 {
        let site = grid.site([0, if y + step < grid.extent[1] { y + step } else { 0 }, plane]);
        let [own, other] =
            [0, 1].map(|x| site.sublattice.after(x) as usize * grid.stored_len() + site.offset);
        (starts[step], starts[step + 3]) =
            ([own, other], [other, own].map(|start| start.wrapping_add(grid.z_distances(plane)[1])));
    }
    starts
}

/// The first lane's bits in what [`faces`] returns.
const LANE_ZERO: u128 = 0x0001_0001_0001_0001_0001_0001;

/// Two bytes for each face of the first two sites of a line of three, with a bit for each lane in which `test` holds for
/// the ring of its corners. The other lines are one step on along y, along z, and along both.
#[inline(always)]
fn faces<T: Copy>(lines: [&[T; 3]; 4], test: impl Fn([T; 4]) -> u32) -> u128 {
    let [here, ahead, above, beyond] = lines;
    let of_site = inlined!(|x: usize| {
        let across = inlined!(|axis: usize, ring| u64::from(test(ring)) << (BLOCK * axis));
        across(0, [here[x], ahead[x], beyond[x], above[x]])
            | across(1, [here[x], here[x + 1], above[x + 1], above[x]])
            | across(2, [here[x], here[x + 1], ahead[x + 1], ahead[x]])
    });
    u128::from(of_site(0)) | u128::from(of_site(1)) << (3 * BLOCK)
}
