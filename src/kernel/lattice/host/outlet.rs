//! Hands the host a vector and a number for each site, which a sweep has found block by block.

use crate::lattice::{Grid, Stretch, Strip, in_pairs_mut};
use crate::simd::{BLOCK, Doubles, Engine, Kernel, Lanes, Real, inlined};

/// For one block of each sublattice: the rows of a vector's x, y and z, and that of the number.
pub type BlockValues<R> = [[[R; BLOCK]; 4]; 2];

/// The host's arrays for some planes, from `first_plane` on.
pub struct Outlet<'a, H> {
    pub grid: &'a Grid,
    pub engine: Engine,
    pub first_plane: usize,
    pub vectors: Option<&'a mut [[H; 3]]>,
    pub numbers: Option<&'a mut [H]>,
    /// For the vectors and for the numbers.
    pub factors: [f64; 2],
}

impl<H: Real> Outlet<'_, H> {
    /// `findings` are the bytes of [`BlockValues`] in the lattice's precision, from block `first_block` of `plane` on.
    pub fn put(&mut self, plane: usize, first_block: usize, findings: &[u8]) {
        let Self { grid, engine, factors, .. } = *self;
        let sites = grid.plane_sites();
        let first = (plane - self.first_plane) * sites;
        let blocks = findings.len() / findings_bytes(engine);
        let stretch = &grid.in_plane(first_block..first_block + blocks);
        let source = |first_row, factor| Source { grid, plane, stretch, findings, first_row, factor };
        if let Some(vectors) = &mut self.vectors {
            in_pairs_mut(&mut vectors[first..][..sites], |pairs| {
                engine.run(Put(source(0, factors[0]), pairs))
            });
        }
        if let Some(numbers) = &mut self.numbers {
            let numbers = numbers[first..][..sites].as_chunks_mut::<1>().0;
            in_pairs_mut(numbers, |pairs| engine.run(Put(source(3, factors[1]), pairs)));
        }
    }
}

/// The size of one block's [`BlockValues`].
pub(in crate::lattice) fn findings_bytes(engine: Engine) -> usize {
    size_of::<BlockValues<u8>>() * engine.precision().bytes()
}

pub(in crate::lattice) struct Source<'a> {
    pub grid: &'a Grid,
    pub plane: usize,
    pub stretch: &'a Stretch,
    pub findings: &'a [u8],
    pub first_row: usize,
    pub factor: f64,
}

pub(in crate::lattice) struct Put<'a, H, const K: usize>(pub Source<'a>, pub &'a mut [[[H; K]; 2]]);

impl<H: Real, const K: usize> Kernel for Put<'_, H, K> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Self(Source { grid, plane, stretch, findings, first_row, factor }, pairs) = self;
        let first_block = stretch.blocks.start;
        let findings: &[BlockValues<V::Real>] = bytemuck::cast_slice(findings);
        let (factor, zero) = (V::Double::splat(factor), V::Double::splat(0.0));
        grid.for_marked_strips::<V::Double>(
            plane,
            stretch.blocks.clone(),
            stretch.scale,
            inlined!(|strip: &Strip| {
                let (block, mut columns) = (&findings[strip.lane / BLOCK - first_block], [[zero; K]; 2]);
                for (parity, columns) in columns.iter_mut().enumerate() {
                    let rows = &block[strip.even.after(parity as u64) as usize][first_row..][..K];
                    for (column, row) in columns.iter_mut().zip(rows) {
                        // Adding 0 keeps a negative factor from giving zeros a sign.
                        *column = V::Double::widen(&row[strip.lane % BLOCK..]).mul_add(factor, zero);
                    }
                }
                strip.write(columns, pairs);
            }),
        );
    }
}
