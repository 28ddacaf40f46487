//! A tile's spins, which a rule moves where the lattice stores them.
//!
//! They are [scattered](Scattered) where a tile spans planes or leaves blocks out. That costs a few instructions for
//! each access, which [`Adjacent`] vectors save.

use crate::lattice::cut;
use crate::math::Vec3;
use crate::simd::{Lanes, Scattered};

pub trait Spins<V: Lanes> {
    /// The number of vectors.
    fn len(&self) -> usize;
    /// The `len` vectors from `first` on.
    fn part(&mut self, first: usize, len: usize) -> impl Spins<V>;
    fn get(&self, vector: usize) -> Vec3<V>;
    fn set(&mut self, vector: usize, spin: Vec3<V>);
}

/// Vectors that lie side by side, in a row of x, one of y and one of z.
pub struct Adjacent<'a, V>([&'a mut [V]; 3]);

impl<'a, V: Lanes> Adjacent<'a, V> {
    /// The `len` vectors from `offset` on, in rows that are `stride` apart.
    #[inline(always)]
    pub fn new(numbers: &'a mut [V::Real], stride: usize, offset: usize, len: usize) -> Self {
        let rest = &mut bytemuck::cast_slice_mut::<_, V>(numbers).split_at_mut(offset / V::WIDTH).1;
        let [x, y, z] = [cut(rest, stride / V::WIDTH), cut(rest, stride / V::WIDTH), cut(rest, len)];
        Self([&mut x[..len], &mut y[..len], z])
    }
}

impl<V: Lanes> Spins<V> for Adjacent<'_, V> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.0[0].len()
    }

    #[inline(always)]
    fn part(&mut self, first: usize, len: usize) -> impl Spins<V> {
        let [x, y, z] = &mut self.0;
        Adjacent([&mut x[first..][..len], &mut y[first..][..len], &mut z[first..][..len]])
    }

    #[inline(always)]
    fn get(&self, vector: usize) -> Vec3<V> {
        Vec3 { x: self.0[0][vector], y: self.0[1][vector], z: self.0[2][vector] }
    }

    #[inline(always)]
    fn set(&mut self, vector: usize, spin: Vec3<V>) {
        (self.0[0][vector], self.0[1][vector], self.0[2][vector]) = (spin.x, spin.y, spin.z);
    }
}

impl<V: Lanes> Spins<V> for Scattered<'_, V> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.vectors()
    }

    #[inline(always)]
    fn part(&mut self, first: usize, len: usize) -> impl Spins<V> {
        self.narrowed(first, len)
    }

    #[inline(always)]
    fn get(&self, vector: usize) -> Vec3<V> {
        Vec3 { x: self.load(vector, 0), y: self.load(vector, 1), z: self.load(vector, 2) }
    }

    #[inline(always)]
    fn set(&mut self, vector: usize, spin: Vec3<V>) {
        self.store(vector, [spin.x, spin.y, spin.z]);
    }
}
