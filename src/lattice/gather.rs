//! Fills tiles: loads the spins of one sublattice, and sums their neighbours into fields.

use super::geometry::{SHARE_ROW, WEIGHT_ROW};
use super::tile::Run;
use super::{Geometry, HOST_ROWS, Interaction, Lattice, Mix, SPIN_ROWS, Sublattice, Tile, WALL_ROWS};
use crate::math::{Traceless, Vec3};
use crate::simd::{BLOCK, Lanes, Real, Strip, TILE};
use core::ops::Range;

/// How neighbours are counted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Weighting {
    /// The field that moves the spin.
    Acting,
    /// The field that gives the spin's share of the energy: a bond between free spins counts half.
    Shared,
}

/// Part of one sublattice's storage, which starts at the offset `start`.
#[derive(Clone, Copy)]
pub struct Window<'a, R> {
    pub numbers: &'a [R],
    pub start: usize,
}

/// Walks through some planes of one sublattice, a tile at a time.
pub struct Gatherer<'a, V: Lanes> {
    geometry: &'a Geometry,
    mix: &'a Mix,
    sublattice: Sublattice,
    weighting: Weighting,
    marks_free: bool,
    other: Window<'a, V::Real>,
    /// Where the next tile starts.
    plane: usize,
    half: usize,
    index: usize,
    column: usize,
    end_plane: usize,
    /// How far one vector advances along a lattice row, after wrapping.
    column_step: usize,
    /// Negative at `BLOCK`, and every lattice row's length from there.
    row_marks: [V::Real; 2 * BLOCK],
    /// Negative before `BLOCK`.
    leading_marks: [V::Real; 2 * BLOCK],
}

impl Lattice<'_> {
    /// Calls `visit` with each tile of a plane's sublattice. Its second argument has the same tile's
    /// fields as they count towards the energy, unless the lattice is bulk: then those are half the first's.
    #[inline(always)]
    pub fn survey<V: Lanes, M: Interaction>(
        &self,
        plane: usize,
        sublattice: Sublattice,
        mix: &Mix,
        [acting, shared]: &mut [Tile<V, M>; 2],
        mut visit: impl FnMut(&Tile<V, M>, Option<&Tile<V, M>>),
    ) {
        let numbers: &[V::Real] = bytemuck::cast_slice(&self.storage);
        let (a, b) = numbers.split_at(numbers.len() / 2);
        let (own, other) = if sublattice == Sublattice::A { (a, b) } else { (b, a) };
        let (own, other) = (Window { numbers: own, start: 0 }, Window { numbers: other, start: 0 });
        let gatherer = |weighting| {
            Gatherer::new(&self.geometry, mix, sublattice, plane..plane + 1, other, weighting, true)
        };
        let (mut for_acting, mut for_shared) = (gatherer(Weighting::Acting), None);
        while for_acting.fill(acting, own) {
            if !mix.is_bulk {
                for_shared.get_or_insert_with(|| gatherer(Weighting::Shared)).fill(shared, own);
            }
            visit(acting, (!mix.is_bulk).then_some(shared));
        }
    }
}

impl<'a, V: Lanes> Gatherer<'a, V> {
    /// `marks_free` asks for [`Tile::is_free`] even where there are no walls.
    pub fn new(
        geometry: &'a Geometry,
        mix: &'a Mix,
        sublattice: Sublattice,
        planes: Range<usize>,
        other: Window<'a, V::Real>,
        weighting: Weighting,
        marks_free: bool,
    ) -> Self {
        let (unmarked, marked) = (V::Real::round_from(0.0), V::Real::round_from(-1.0));
        let mut row_marks = [unmarked; 2 * BLOCK];
        row_marks[BLOCK..].iter_mut().step_by(geometry.columns).for_each(|mark| *mark = marked);
        Self {
            geometry,
            mix,
            sublattice,
            weighting,
            marks_free,
            other,
            plane: planes.start,
            half: 0,
            index: 0,
            column: 0,
            end_plane: planes.end,
            column_step: V::WIDTH % geometry.columns,
            row_marks,
            leading_marks: core::array::from_fn(|index| if index < BLOCK { marked } else { unmarked }),
        }
    }

    /// Fills the next tile. False if there is none. `own` is the storage of the tile's own sublattice.
    #[inline(always)]
    pub fn fill<M: Interaction>(&mut self, tile: &mut Tile<V, M>, own: Window<V::Real>) -> bool {
        if self.plane >= self.end_plane {
            return false;
        }
        // All rules share these few functions, which keeps the code small.
        match (self.mix.has_walls, self.geometry.halves) {
            (false, 2) => self.fill_runs::<M, SPIN_ROWS, true>(tile, own),
            (false, _) => self.fill_runs::<M, SPIN_ROWS, false>(tile, own),
            (true, 2) => self.fill_runs::<M, WALL_ROWS, true>(tile, own),
            (true, _) => self.fill_runs::<M, WALL_ROWS, false>(tile, own),
        }
        if !self.mix.is_bulk {
            self.add_external(tile, own);
        }
        true
    }

    #[inline(always)]
    fn fill_runs<M: Interaction, const ROWS: usize, const SOLID: bool>(
        &mut self,
        tile: &mut Tile<V, M>,
        own: Window<V::Real>,
    ) {
        V::enter(
            #[inline(always)]
            || {
                let geometry = self.geometry;
                let (mut slot, mut count) = (0, 0);
                while slot < TILE && self.plane < self.end_plane {
                    let vectors = ((geometry.half_stride - self.index) / V::WIDTH).min(TILE - slot);
                    let run = Run { plane: self.plane, half: self.half, index: self.index, slot, vectors };
                    self.fill_run::<M, ROWS, SOLID>(tile, own, run);
                    tile.runs[count] = run;
                    (slot, count) = (slot + vectors, count + 1);
                    self.index += vectors * V::WIDTH;
                    if self.index == geometry.half_stride {
                        (self.index, self.column, self.half) = (0, 0, self.half + 1);
                        if self.half == geometry.halves {
                            (self.half, self.plane) = (0, self.plane + 1);
                        }
                    }
                }
                (tile.len, tile.run_count) = (slot, count);
            },
        );
    }

    /// `SOLID` says that the lattice has three dimensions.
    #[inline(always)]
    fn fill_run<M: Interaction, const ROWS: usize, const SOLID: bool>(
        &mut self,
        tile: &mut Tile<V, M>,
        own: Window<V::Real>,
        run: Run,
    ) {
        let geometry = self.geometry;
        let &Geometry { columns, half_sites, row_stride, .. } = geometry;
        let Window { numbers, start } = self.other;
        let strip = |offset: usize, vectors| {
            Strip::<V, ROWS>::new(numbers, offset.wrapping_sub(start), row_stride, vectors)
        };
        let within = geometry.half_start(run.half) + run.index;
        let here = geometry.plane_start(run.plane) + within;
        let own = Strip::<V, ROWS>::new(own.numbers, here - own.start, row_stride, run.vectors);

        // Along x one neighbour has the site's own index. The other is one on or one back, or at the
        // far end of the lattice row. Along y it is the same, by whole rows and in the other half.
        let x_is_odd = geometry.has_odd_x(self.sublattice, run.plane, run.half);
        let (x_shifted, x_wrapped) = if x_is_odd {
            (here + 1, (here + 1).wrapping_sub(columns))
        } else {
            (here - 1, here + columns - 1)
        };
        let (y_same, y_shifted, y_wrapped) = match (SOLID, run.half) {
            (false, _) => (here, here, here),
            (true, 0) => {
                let same = here + geometry.half_stride;
                (same, same - columns, same + half_sites - columns)
            }
            (true, _) => {
                let same = here - geometry.half_stride;
                (same, same + columns, (same + columns).wrapping_sub(half_sites))
            }
        };
        let [below, above] = geometry.adjacent_starts(run.plane);
        let (x_same, x_shifted) = (strip(here, run.vectors), strip(x_shifted, run.vectors));
        let (y_same, y_shifted) = (strip(y_same, run.vectors), strip(y_shifted, run.vectors));
        let (below, above) = (strip(below + within, run.vectors), strip(above + within, run.vectors));

        let (has_x, has_z) = (SOLID || geometry.extent[0] > 1, SOLID || geometry.extent[2] > 1);
        let neighbours = V::splat(if SOLID { 6.0 } else { geometry.neighbours() as f64 });
        let weight_row = if self.weighting == Weighting::Acting { WEIGHT_ROW } else { SHARE_ROW };
        let mut column = self.column;
        for vector in 0..run.vectors {
            let (slot, moved) = ((run.slot + vector) % TILE, vector * V::WIDTH);
            let index = run.index + moved;
            let mut sum = Sum::<V, M, ROWS>::new(neighbours);
            if has_x {
                sum.add(Neighbour::load(&x_same, vector, weight_row));
                let mut neighbour = Neighbour::load(&x_shifted, vector, weight_row);
                let lane = if x_is_odd {
                    columns - 1 - column
                } else if column == 0 {
                    0
                } else {
                    columns - column
                };
                if lane < V::WIDTH && index + lane < half_sites {
                    let wrapped = Neighbour::load(&strip(x_wrapped.wrapping_add(moved), 1), 0, weight_row);
                    neighbour = Neighbour::select(
                        V::load(&self.row_marks[BLOCK - lane..]).is_negative(),
                        wrapped,
                        neighbour,
                    );
                }
                sum.add(neighbour);
            }
            if SOLID {
                sum.add(Neighbour::load(&y_same, vector, weight_row));
                let mut neighbour = Neighbour::load(&y_shifted, vector, weight_row);
                if run.half == 0 && index < columns {
                    let wrapped = Neighbour::load(&strip(y_wrapped + moved, 1), 0, weight_row);
                    neighbour =
                        Neighbour::select(self.leading(columns - index).is_negative(), wrapped, neighbour);
                } else if run.half == 1 && index + V::WIDTH + columns > half_sites {
                    let wrapped = Neighbour::load(&strip(y_wrapped.wrapping_add(moved), 1), 0, weight_row);
                    let unwrapped = self.leading((half_sites - columns).saturating_sub(index));
                    neighbour = Neighbour::select(unwrapped.is_negative(), neighbour, wrapped);
                }
                sum.add(neighbour);
            }
            if has_z {
                sum.add(Neighbour::load(&below, vector, weight_row));
                sum.add(Neighbour::load(&above, vector, weight_row));
            }
            tile.fields[slot] = sum.field();
            tile.spins[slot] = spin_at(&own, vector);
            if ROWS == WALL_ROWS {
                tile.freedom[slot] = own.get(SHARE_ROW, vector) - own.get(WEIGHT_ROW, vector);
            } else if self.marks_free {
                tile.freedom[slot] = self.leading(geometry.occupied(self.sublattice).saturating_sub(index));
            }
            column += self.column_step;
            column = column.min(column.wrapping_sub(columns));
        }
        self.column = column;
    }

    /// Negative in the first `count` lanes.
    #[inline(always)]
    fn leading(&self, count: usize) -> V {
        V::load(&self.leading_marks[BLOCK - count.min(BLOCK)..])
    }

    /// Scales the bonds, and adds the uniform field and the host's.
    #[inline(always)]
    fn add_external<M: Interaction>(&self, tile: &mut Tile<V, M>, own: Window<V::Real>) {
        V::enter(
            #[inline(always)]
            || {
                let (mix, geometry) = (self.mix, self.geometry);
                let is_halved = self.weighting == Weighting::Shared && !mix.has_walls;
                let bond = V::splat(if is_halved { mix.bond / 2.0 } else { mix.bond });
                let (weight, direction) = (V::splat(mix.uniform), Vec3::splat(mix.direction));
                let uniform = M::add(M::isotropic(weight), direction * weight, direction);
                for slot in 0..tile.len.min(TILE) {
                    // The bound on the field covers free sites only, so the others get no bonds.
                    let bond =
                        if mix.has_walls { V::select(tile.is_free(slot), bond, V::splat(0.0)) } else { bond };
                    tile.fields[slot] = M::mul_add(tile.fields[slot], bond, uniform);
                }
                if mix.host == 0.0 {
                    return;
                }
                for index in 0..tile.run_count {
                    let run = tile.runs[index];
                    let first = run.offset(geometry) - own.start + geometry.host_row * geometry.row_stride;
                    let rows =
                        Strip::<V, HOST_ROWS>::new(own.numbers, first, geometry.row_stride, run.vectors);
                    for vector in 0..run.vectors {
                        let (xx, yy, xy) = (rows.get(0, vector), rows.get(1, vector), rows.get(2, vector));
                        let tensor =
                            Traceless { xx, yy, xy, xz: rows.get(3, vector), yz: rows.get(4, vector) };
                        let field = &mut tile.fields[run.slot + vector];
                        *field = M::add_tensor(*field, V::splat(mix.host), tensor);
                    }
                }
            },
        );
    }
}

impl Run {
    /// Where the first site is stored.
    #[inline(always)]
    pub fn offset(&self, geometry: &Geometry) -> usize {
        geometry.plane_start(self.plane) + geometry.half_start(self.half) + self.index
    }
}

#[inline(always)]
pub fn spin_at<V: Lanes, const ROWS: usize>(strip: &Strip<V, ROWS>, vector: usize) -> Vec3<V> {
    Vec3 { x: strip.get(0, vector), y: strip.get(1, vector), z: strip.get(2, vector) }
}

#[derive(Clone, Copy)]
struct Neighbour<V> {
    spin: Vec3<V>,
    weight: V,
}

impl<V: Lanes> Neighbour<V> {
    #[inline(always)]
    fn load<const ROWS: usize>(strip: &Strip<V, ROWS>, vector: usize, weight_row: usize) -> Self {
        let weight = if ROWS == WALL_ROWS { strip.get(weight_row, vector) } else { V::splat(1.0) };
        Self { spin: spin_at(strip, vector), weight }
    }

    #[inline(always)]
    fn select(mask: V::Mask, if_true: Self, if_false: Self) -> Self {
        Self {
            spin: Vec3::select(mask, if_true.spin, if_false.spin),
            weight: V::select(mask, if_true.weight, if_false.weight),
        }
    }
}

/// A field being summed. Without walls every weight is 1, and none is multiplied or added.
struct Sum<V: Lanes, M: Interaction, const ROWS: usize> {
    field: M::Field<V>,
    weight: V,
}

impl<V: Lanes, M: Interaction, const ROWS: usize> Sum<V, M, ROWS> {
    #[inline(always)]
    fn new(neighbours: V) -> Self {
        let zero = V::splat(0.0);
        Self { field: M::isotropic(if ROWS == WALL_ROWS { zero } else { neighbours }), weight: zero }
    }

    #[inline(always)]
    fn add(&mut self, Neighbour { spin, weight }: Neighbour<V>) {
        self.field = M::add(self.field, if ROWS == WALL_ROWS { spin * weight } else { spin }, spin);
        self.weight = self.weight + weight;
    }

    #[inline(always)]
    fn field(self) -> M::Field<V> {
        if ROWS == WALL_ROWS {
            M::mul_add(M::isotropic(self.weight), V::splat(1.0), self.field)
        } else {
            self.field
        }
    }
}
