//! The sweep over molecules, and the one that only reads them. Each tile is gathered once for each kind of axis.

use super::Domain;
use super::pass::{Pass, Sites, Worker, next_run};
use super::streams::{Dealer, Words};
use super::tile::{Gatherer, Spins, SweepContext, Tile, Tiling, Weighting, add_external, spin_at};
use crate::error::Result;
use crate::lattice::{Lattice, Sublattice};
use crate::model::{LebwohlLasher, Molecule, MoleculeField, Straley};
use crate::simd::{Kernel, Lanes, Rows, ScatteredPair, inlined, stages};

/// A way to move molecules in the field of their neighbours.
pub trait MoleculeRule: Sync {
    /// The random words that each site gets.
    fn draws(&self) -> usize;

    /// As [`Rule::apply`](super::Rule::apply). The fields of `sites` are those on the long axes.
    fn apply<V: Lanes>(
        &self,
        molecules: &mut Molecules<V>,
        tile: &MoleculeTile<V>,
        sites: Sites<V, LebwohlLasher>,
    ) -> u32;
}

/// A tile's molecules, which a rule moves where the lattice stores them.
pub struct Molecules<'a, V: Lanes>(ScatteredPair<'a, V>);

impl<V: Lanes> Molecules<'_, V> {
    #[inline(always)]
    pub fn get(&mut self, vector: usize) -> Molecule<V> {
        Molecule { long: self.0.first().get(vector), short: self.0.second().get(vector) }
    }

    #[inline(always)]
    pub fn set(&mut self, vector: usize, molecule: Molecule<V>) {
        self.0.first().set(vector, molecule.long);
        self.0.second().set(vector, molecule.short);
    }
}

pub struct MoleculeTile<V: Lanes> {
    pub long: Tile<V, LebwohlLasher>,
    short: Tile<V, LebwohlLasher>,
}

impl<V: Lanes> MoleculeTile<V> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { long: Tile::new(), short: Tile::new() }
    }

    #[inline(always)]
    pub fn field(&self, slot: usize) -> MoleculeField<V> {
        MoleculeField { on_long: *self.long.field(slot), on_short: *self.short.field(slot) }
    }

    /// Takes the next sites of `gatherer`, and counts the part `bond_share` of their bonds. False if there are none.
    #[inline(always)]
    fn fill(
        &mut self,
        gatherer: &mut Gatherer<V>,
        context: &SweepContext,
        bond: &Straley,
        own: &[V::Real],
        bond_share: f64,
    ) -> bool {
        V::enter(
            #[inline(always)]
            move || {
                if !gatherer.of_short_axes().fill(&mut self.short, own) || !gatherer.fill(&mut self.long, own)
                {
                    return false;
                }
                let (long_on_long, short_on_long) = (V::splat(bond.long_on_long), V::splat(bond.crossed));
                // What scales the bonds of the long axes comes with the outer fields.
                let scale = context.mix.bond * bond_share;
                let (long_on_short, short_on_short) =
                    (V::splat(scale * bond.crossed), V::splat(scale * bond.short_on_short));
                for slot in self.long.slots() {
                    let (of_long, of_short) = (*self.long.field(slot), *self.short.field(slot));
                    self.long.fields.as_mut()[slot] =
                        of_long.mul_add(long_on_long, of_short.scaled(short_on_long));
                    self.short.fields.as_mut()[slot] =
                        of_long.mul_add(long_on_short, of_short.scaled(short_on_short));
                }
                add_external(context, &mut self.long, own, bond_share);
                true
            },
        )
    }

    #[inline(always)]
    fn molecule(&self, context: &SweepContext, own: &[V::Real], slot: usize) -> Molecule<V> {
        let (stride, parts) = (context.grid.row_stride, Tile::<V, LebwohlLasher>::PARTS);
        let axis = inlined!(|row: usize| {
            spin_at(&Rows::new(&own[row * stride..], stride), self.long.offset(slot / parts), slot % parts)
        });
        Molecule { long: axis(0), short: axis(context.grid.short_row()) }
    }
}

impl Domain<'_> {
    /// Applies `rule` to sublattice A and then to B, `rounds` times. Returns its count on this rank.
    pub fn sweep_molecules(&mut self, rule: &impl MoleculeRule, rounds: u64) -> Result<u64> {
        let (engine, bond) = (self.engine, &self.forces.straley.unwrap_or_default());
        let hire = |context: &SweepContext, work: &mut dyn FnMut(&mut Worker)| {
            engine.run(ThreadWork { rule, bond, context, work })
        };
        self.schedule(&hire, Sublattice::A, rounds.saturating_mul(2))
    }
}

struct ThreadWork<'a, R> {
    rule: &'a R,
    bond: &'a Straley,
    context: &'a SweepContext<'a>,
    work: &'a mut dyn FnMut(&mut Worker),
}

impl<R: MoleculeRule> Kernel for ThreadWork<'_, R> {
    type Output = u64;

    #[inline(always)]
    fn run<V: Lanes>(self) -> u64 {
        let Self { rule, bond, context, work } = self;
        let (mut tile, mut words, mut count) = (MoleculeTile::<V>::new(), Words::new(), 0);
        work(&mut |pass| {
            let (tile, words) = (&mut tile, &mut words);
            count += V::enter(
                #[inline(always)]
                move || sweep(rule, bond, context, pass, tile, words),
            );
        });
        count
    }
}

#[inline(always)]
fn sweep<V: Lanes>(
    rule: &impl MoleculeRule,
    bond: &Straley,
    context: &SweepContext,
    pass: Pass,
    tile: &mut MoleculeTile<V>,
    words: &mut Words,
) -> u64 {
    let Pass { sublattice, planes, own, streams, other, other_start, mut lookahead, .. } = pass;
    let &SweepContext { grid, mix, contents, .. } = context;
    let own: &mut [V::Real] = bytemuck::cast_slice_mut(own);
    let starts = [grid.plane_start(planes.start), other_start];
    let mut gatherer =
        Gatherer::new(context, sublattice, planes.clone(), Tiling::Full, bytemuck::cast_slice(other), starts);
    let mut dealer = Dealer::new(streams, grid.plane_blocks(), gatherer.next_block());
    let short_start = grid.short_row() * grid.row_stride;
    let mut count = 0;
    while tile.fill(&mut gatherer, context, bond, own, 1.0) {
        dealer.deal(
            words,
            gatherer.next_block(),
            rule.draws(),
            inlined!(|blocks| next_run(mix, contents, blocks)),
        );
        lookahead.advance::<V>(tile.long.blocks().end);
        let len = tile.long.slots().end;
        let offsets = &tile.long.offsets.as_ref()[..len];
        let mut molecules = Molecules(ScatteredPair::new(own, grid.row_stride, offsets, short_start));
        // Rules move every lane, so pinned and empty sites get their axes back.
        let guarded = if tile.long.has_fixed { len } else { 0 };
        stages! { i in 0..guarded;
            let before = molecules.get(i);
        }
        let sites = Sites {
            fields: &tile.long.fields.as_ref()[..len],
            law: &(),
            free: &tile.long.free.as_ref()[..len],
            random: words.of_tile(),
            is_planar: false,
            offsets,
            first_plane: planes.start,
        };
        count += u64::from(rule.apply(&mut molecules, tile, sites));
        for (i, &before) in before.iter().enumerate() {
            let moved = molecules.get(i).opaque();
            molecules.set(i, Molecule::select(tile.long.is_free(i), moved, before));
        }
    }
    count
}

/// One sublattice of one plane, a tile at a time.
pub struct MoleculeSurvey<'a, V: Lanes> {
    context: &'a SweepContext<'a>,
    bond: Straley,
    own: &'a [V::Real],
    gatherer: Gatherer<'a, V>,
}

impl<'a, V: Lanes> MoleculeSurvey<'a, V> {
    #[inline(always)]
    pub fn new(
        lattice: &'a Lattice,
        context: &'a SweepContext<'a>,
        sublattice: Sublattice,
        plane: usize,
    ) -> Self {
        let [own, other] = lattice.sublattices(sublattice);
        let gatherer = Gatherer::new(context, sublattice, plane..plane + 1, Tiling::Full, other, [0; 2]);
        Self { context, bond: lattice.forces.straley.unwrap_or_default(), own, gatherer }
    }

    /// Whether the fields that count towards the energy are other than half of those that act.
    #[inline(always)]
    pub fn has_shared(&self) -> bool {
        self.context.mix.has_walls || !self.context.mix.has_bonds_alone
    }

    /// Fills `acting` with the next sites, and `shared` too if [that is needed](Self::has_shared). False if there are none.
    #[inline(always)]
    pub fn advance(&mut self, acting: &mut MoleculeTile<V>, shared: &mut MoleculeTile<V>) -> bool {
        if self.has_shared() {
            let mut again = self.gatherer;
            again.weighting = Weighting::Shared;
            // With walls, the weights have the share in them.
            let share = if self.context.mix.has_walls { 1.0 } else { 0.5 };
            shared.fill(&mut again, self.context, &self.bond, self.own, share);
        }
        acting.fill(&mut self.gatherer, self.context, &self.bond, self.own, 1.0)
    }

    #[inline(always)]
    pub fn molecule(&self, tile: &MoleculeTile<V>, slot: usize) -> Molecule<V> {
        tile.molecule(self.context, self.own, slot)
    }
}
