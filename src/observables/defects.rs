//! Disclinations. A face of the lattice is pierced by one if its four corners are free, and the product of the four
//! s·k around it is negative.
//!
//! A square of 2×2 sites has one offset in the storage, so a vector takes several such squares along a row.

use crate::error::Result;
use crate::lattice::{Geometry, SPIN_ROWS, WEIGHT_ROW, cut};
use crate::math::Vec3;
use crate::simd::{Doubles, Kernel, Lanes, Rows, inlined};
use crate::sweep::Domain;

/// Counts the pierced faces of the whole lattice, and marks this rank's: for each site, those across x, y and z.
pub fn find(domain: &Domain, mut pierced: Option<&mut [[i8; 3]]>) -> Result<u64> {
    let (sites, count) = (domain.geometry.plane_sites(), spin::Mutex::new(0));
    if domain.geometry.neighbours() < 4 {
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
        let (&Geometry { extent: [_, height, _], columns, axes, row_stride, halves, .. }, width) =
            (&domain.geometry, V::Double::WIDTH);
        let (numbers, mut count): (&[V::Real], _) = (bytemuck::cast_slice(&domain.storage), 0);
        let spins = Rows::<_, SPIN_ROWS>::new(numbers, row_stride);
        let walls =
            domain.forces.walls.map(|_| Rows::<_, 2>::new(&numbers[WEIGHT_ROW * row_stride..], row_stride));
        let load = inlined!(|offset: usize| {
            let row = inlined!(|row| V::Double::widen(spins.block(row, offset)));
            Vec3 { x: row(0), y: row(1), z: row(2) }
        });
        for y in (0..height).step_by(2) {
            let starts = row_starts(&domain.geometry, plane, y);
            for column in (0..columns).step_by(width) {
                let lanes = width.min(columns - column);
                let (wrapping, far) = (u32::from(column + lanes == columns) << (lanes - 1), lanes - 1);
                let line = inlined!(|row: usize| {
                    let ([even, odd], wraps) = (starts[row], V::Double::mask_from_bits(wrapping));
                    let spins = [
                        load(even + column),
                        load(odd + column),
                        Vec3::select(wraps, load(even - far), load(even + column + 1)),
                    ];
                    let Some(walls) = &walls else { return (spins, [!0; 3]) };
                    let free = inlined!(|offset: usize| V::Double::mask_bits(
                        V::Double::widen(walls.block(1, offset))
                            .less_than(V::Double::widen(walls.block(0, offset)))
                    ));
                    (
                        spins,
                        [
                            free(even + column),
                            free(odd + column),
                            free(even - far) & wrapping | free(even + column + 1) & !wrapping,
                        ],
                    )
                });
                let (mut here, mut above) = (line(0), line(3));
                for half in 0..halves {
                    let (ahead, beyond) = (line(half + 1), line(half + 4));
                    // A byte for each mark of a pair, with a bit for each lane.
                    let mut bits = 0;
                    for x in 0..2 {
                        let faces = pierced([&here, &ahead, &above, &beyond], x);
                        for axis in 0..3 {
                            bits |= u64::from(faces[axis] & ((1 << lanes) - 1)) << (8 * (3 * x + axes[axis]));
                        }
                    }
                    (here, above) = (ahead, beyond);
                    count += u64::from(bits.count_ones());
                    if let Some(marks) = &mut marks {
                        for (lane, marks) in
                            marks[(y + half) * columns + column..][..lanes].iter_mut().enumerate()
                        {
                            marks.copy_from_slice(&(bits >> lane & 0x0101_0101_0101).to_le_bytes()[..6]);
                        }
                    }
                }
            }
        }
        count
    }
}

/// Where the storage has the sites at x = 0 and x = 1: in three rows from `y` on, and then in those of the plane above.
#[inline(always)]
fn row_starts(geometry: &Geometry, plane: usize, y: usize) -> [[usize; 2]; 6] {
    let mut starts = [[0; 2]; 6];
    for step in 0..3 {
        let site = geometry.site([0, if y + step < geometry.extent[1] { y + step } else { 0 }, plane]);
        let [own, other] =
            [0, 1].map(|x| site.sublattice.after(x) as usize * geometry.stored_len() + site.offset);
        (starts[step], starts[step + 3]) =
            ([own, other], [other, own].map(|start| start.wrapping_add(geometry.z_distances(plane)[1])));
    }
    starts
}

/// Three sites along x, and the lanes in which each is free.
type Line<D> = ([Vec3<D>; 3], [u32; 3]);

/// The lanes whose faces across the three axes are pierced, for site `x` of the first line. The others are one step on
/// along y, along z, and along both.
#[inline(always)]
fn pierced<D: Doubles>(lines: [&Line<D>; 4], x: usize) -> [u32; 3] {
    let corner = inlined!(|line: usize, step: usize| (lines[line].0[x + step], lines[line].1[x + step]));
    let ring = inlined!(|from: (Vec3<D>, u32), far: (Vec3<D>, u32), to: (Vec3<D>, u32)| {
        let site = corner(0, 0);
        let product = (site.0.dot(from.0) * site.0.dot(to.0)) * (from.0.dot(far.0) * to.0.dot(far.0));
        D::mask_bits(product.less_than(D::splat(0.0))) & site.1 & from.1 & far.1 & to.1
    });
    let (right, ahead, up) = (corner(0, 1), corner(1, 0), corner(2, 0));
    [ring(ahead, corner(3, 0), up), ring(right, corner(2, 1), up), ring(right, corner(1, 1), ahead)]
}
