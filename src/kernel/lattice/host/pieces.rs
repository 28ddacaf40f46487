//! The copy of a box. It goes piece by piece through a small array of doubles, on which the copy of whole planes works.

use super::outlet::{Put, Source, findings_bytes};
use crate::lattice::{Grid, HOST_ROWS, HostArray, HostInput, HostOutput, Plane, Readable, Stretch};
use crate::simd::{BLOCK, Engine};
use core::ops::Range;

/// The blocks in a piece. Its tensors fit the first cache.
const BLOCKS: usize = 8;
const LANES: usize = BLOCKS * BLOCK;

/// A pair of sites for each lane of a piece.
type Pairs<const K: usize> = [[[f64; K]; 2]; LANES];
/// Stores pairs in a stretch of a plane.
type Store<'a, const K: usize> = dyn Fn(&mut Plane<&mut [u8]>, Stretch, Readable<[[f64; K]; 2]>) + 'a;

/// The n for which 2n + `parity` is in `range`.
fn halved(range: &Range<usize>, parity: usize) -> Range<usize> {
    (range.start + 1 - parity) / 2..(range.end + 1 - parity) / 2
}

fn pieces(blocks: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    blocks.clone().step_by(BLOCKS).map(move |first| first..blocks.end.min(first + BLOCKS))
}

impl<const K: usize, const IS_OUTPUT: bool> HostArray<'_, K, IS_OUTPUT> {
    /// For each half of a plane: the blocks from the box's first site there to its last.
    pub fn blocks(&self, grid: &Grid) -> [Range<usize>; 2] {
        let [along, across, _] = self.ranges();
        [0, 1].map(|half| {
            let rows = halved(across, half);
            if rows.is_empty() {
                return 0..0;
            }
            let block = |row: usize, x: usize| (half * grid.half_stride + row * grid.columns + x / 2) / BLOCK;
            block(rows.start, along.start)..block(rows.end - 1, along.end - 1) + 1
        })
    }
}

/// Some blocks of a plane, and the box.
struct Piece {
    ranges: [Range<usize>; 3],
    plane: usize,
    blocks: Range<usize>,
}

impl Piece {
    /// For each row of the box in it: the position of its first site there, and its places among the sites of [`Pairs`].
    fn runs(&self, grid: &Grid) -> impl Iterator<Item = ([usize; 3], Range<usize>)> {
        let [along, across, _] = &self.ranges;
        let [low, high] = [self.blocks.start, self.blocks.end].map(|block| 2 * BLOCK * block);
        let width = 2 * grid.columns;
        (0..grid.halves).flat_map(move |half| {
            let (before, wanted) = (2 * half * grid.half_stride, halved(across, half));
            let first = wanted.start.max(low.saturating_sub(before) / width);
            let end = wanted.end.min(high.saturating_sub(before).div_ceil(width));
            (first..end).filter_map(move |row| {
                let start = before + row * width;
                let (from, to) = ((start + along.start).max(low), (start + along.end).min(high));
                (from < to).then(|| ([from - start, 2 * row + half, self.plane], from - low..to - low))
            })
        })
    }

    fn write<const K: usize>(&self, grid: &Grid, pairs: &Pairs<K>, output: &mut HostOutput<K>) {
        self.runs(grid)
            .for_each(|(position, places)| output.write_row(position, &pairs.as_flattened()[places]));
    }
}

impl<const K: usize> HostInput<'_, K> {
    /// The pieces of a plane that hold sites of the box.
    fn pieces(&self, grid: &Grid, plane: usize) -> impl Iterator<Item = Piece> {
        let ranges = self.ranges().clone();
        let halves = self.blocks(grid).into_iter();
        let all = halves.flat_map(pieces).map(move |blocks| Piece { ranges: ranges.clone(), plane, blocks });
        all.filter(|piece| piece.runs(grid).next().is_some())
    }

    /// Hands `visit` all its sites in a plane, an even number at a time. A site may come twice.
    pub fn for_batches(&self, plane: usize, visit: &mut dyn FnMut(&[[f64; K]])) {
        let [along, across, planes] = self.ranges();
        if !planes.contains(&plane) {
            return;
        }
        let (mut batch, mut filled) = ([[0.0; K]; 2 * LANES], 0);
        for y in across.clone() {
            let mut x = along.start;
            while x < along.end {
                let count = (along.end - x).min(batch.len() - filled);
                self.read_row([x, y, plane], &mut batch[filled..][..count]);
                (x, filled) = (x + count, (filled + count) % batch.len());
                if filled == 0 {
                    visit(&batch);
                }
            }
        }
        if filled > 0 {
            batch[filled] = batch[0];
            visit(&batch[..filled.next_multiple_of(2)]);
        }
    }
}

impl Plane<'_, &mut [u8]> {
    /// Has `store` put the box's sites in this plane's `rows`. The other sites keep their bits.
    pub fn take_in<const K: usize>(&mut self, input: &HostInput<K>, rows: Range<usize>, store: &Store<K>) {
        if !input.ranges()[2].contains(&self.index) {
            return;
        }
        if let Some((stretch, pairs)) = input.in_place(self.grid, self.index) {
            return store(self, stretch, pairs);
        }
        // Lanes outside the box are computed too, and need a direction.
        let (grid, pairs): (_, &mut Pairs<K>) = (self.grid, &mut [[[1.0; K]; 2]; LANES]);
        for piece in input.pieces(grid, self.index) {
            for (position, places) in piece.runs(grid) {
                input.read_row(position, &mut pairs.as_flattened_mut()[places]);
            }
            let store_all =
                &|plane: &mut Self| store(plane, grid.by_lanes(piece.blocks.clone()), pairs[..].into());
            if input.covers_planes(grid) {
                store_all(self)
            } else {
                self.within_box(&piece, rows.clone(), store_all)
            }
        }
    }

    /// Lets `change` alter `rows` in all of a piece, and undoes that outside the box.
    fn within_box(&mut self, piece: &Piece, rows: Range<usize>, change: &dyn Fn(&mut Self)) {
        let (grid, bytes) = (self.grid, self.engine.precision().bytes());
        let length = piece.blocks.len() * BLOCK * bytes;
        let start = |row: usize| (row * grid.row_stride + BLOCK + piece.blocks.start * BLOCK) * bytes;
        let mut kept = [[[0_u8; LANES * size_of::<f64>()]; HOST_ROWS]; 2];
        for (kept, stored) in kept.iter_mut().zip(&self.sublattices) {
            for (kept, row) in kept.iter_mut().zip(rows.clone()) {
                kept[..length].copy_from_slice(&stored[start(row)..][..length]);
            }
        }
        change(self);
        for ([_, y, plane], places) in piece.runs(grid) {
            for parity in 0..2 {
                let sublattice = grid.site_within([parity, y, plane]).sublattice as usize;
                let lanes = halved(&places, parity);
                let new = lanes.start * bytes..lanes.end * bytes;
                for (kept, row) in kept[sublattice].iter_mut().zip(rows.clone()) {
                    kept[new.clone()]
                        .copy_from_slice(&self.sublattices[sublattice][start(row)..][new.clone()]);
                }
            }
        }
        for (kept, stored) in kept.iter().zip(&mut self.sublattices) {
            for (kept, row) in kept.iter().zip(rows.clone()) {
                stored[start(row)..][..length].copy_from_slice(&kept[..length]);
            }
        }
    }
}

impl HostOutput<'_, 3> {
    /// Takes the spins of its box in a plane.
    pub fn put_spins(&mut self, plane: &Plane<&[u8]>) {
        let (grid, ranges) = (plane.grid, self.ranges().clone());
        if let Some((stretch, pairs)) = self.in_place::<f64>(grid, plane.index) {
            return plane.get_some_spins(stretch, pairs);
        }
        if let Some((stretch, pairs)) = self.in_place::<f32>(grid, plane.index) {
            return plane.get_some_spins(stretch, pairs);
        }
        let mut pairs = [[[0.0; 3]; 2]; LANES];
        for blocks in self.blocks(grid).into_iter().flat_map(pieces) {
            plane.get_some_spins(grid.by_lanes(blocks.clone()), (&mut pairs[..]).into());
            Piece { ranges: ranges.clone(), plane: plane.index, blocks }.write(grid, &pairs, self);
        }
    }

    /// Takes the vectors of its box from what [`Outlet::put`](crate::lattice::Outlet::put) is given, times `factor`.
    pub fn put_findings(
        &mut self,
        (grid, engine): (&Grid, Engine),
        (plane, first_block, findings): (usize, usize, &[u8]),
        factor: f64,
    ) {
        let (each, mut pairs) = (findings_bytes(engine), [[[0.0; 3]; 2]; LANES]);
        let all = pieces(first_block..first_block + findings.len() / each);
        for (blocks, findings) in all.zip(findings.chunks(BLOCKS * each)) {
            let stretch = &grid.by_lanes(blocks.clone());
            engine.run(Put::<f64, 3>(
                Source { grid, plane, stretch, findings, first_row: 0, factor },
                &mut pairs,
            ));
            Piece { ranges: self.ranges().clone(), plane, blocks }.write(grid, &pairs, self);
        }
    }
}
