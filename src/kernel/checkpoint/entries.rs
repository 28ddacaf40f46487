//! The entries of a record: each has one site's spin, role, tensor and short axis.

use crate::config::Config;
use crate::lattice::{HOST_ROWS, Plane, SPIN_ROWS, Strip};
use crate::math::scalar::dot;
use crate::model::{MAX_ANCHORING, MAX_STRENGTH, Role};
use crate::simd::{Kernel, Lanes, Precision, Real, inlined};

#[derive(Clone, Copy)]
pub struct EntryLayout {
    precision: Precision,
    pub has_roles: bool,
    is_planar: bool,
    /// Where the tensor starts, if there is one.
    tensor: Option<usize>,
    /// The same for the short axis.
    short_axis: Option<usize>,
    /// The length of an entry.
    pub bytes: usize,
}

impl EntryLayout {
    pub fn new(config: &Config) -> Self {
        let real = config.precision.bytes();
        let tensor = SPIN_ROWS * real + usize::from(config.confined) * (1 + real);
        let short_axis = tensor + usize::from(config.site_fields) * HOST_ROWS * real;
        Self {
            precision: config.precision,
            has_roles: config.confined,
            is_planar: config.is_planar(),
            tensor: config.site_fields.then_some(tensor),
            short_axis: config.has_molecules().then_some(short_axis),
            bytes: short_axis + usize::from(config.has_molecules()) * SPIN_ROWS * real,
        }
    }

    /// Writes a plane's spins, tensors and short axes.
    pub fn write(self, plane: &Plane<&[u8]>, entries: &mut [u8]) {
        plane.engine.run(Write::<SPIN_ROWS> {
            plane,
            first_row: 0,
            numbers: StridedBytes(&mut *entries, self.bytes),
        });
        if let Some(start) = self.tensor {
            let numbers = StridedBytes(&mut entries[start..], self.bytes);
            plane.engine.run(Write::<HOST_ROWS> { plane, first_row: plane.grid.host_row, numbers });
        }
        if let Some(start) = self.short_axis {
            let numbers = StridedBytes(&mut entries[start..], self.bytes);
            plane.engine.run(Write::<SPIN_ROWS> { plane, first_row: plane.grid.short_row(), numbers });
        }
    }

    /// The inverse of [`write`](Self::write), for entries that are sound.
    pub fn read(self, plane: &mut Plane<&mut [u8]>, entries: &[u8]) {
        let (engine, host_row) = (plane.engine, plane.grid.host_row);
        engine.run(Read::<SPIN_ROWS> { plane, first_row: 0, numbers: StridedBytes(entries, self.bytes) });
        if let Some(start) = self.tensor {
            engine.run(Read::<HOST_ROWS> {
                plane,
                first_row: host_row,
                numbers: StridedBytes(&entries[start..], self.bytes),
            });
        }
        if let Some(start) = self.short_axis {
            let (first_row, numbers) = (plane.grid.short_row(), StridedBytes(&entries[start..], self.bytes));
            engine.run(Read::<SPIN_ROWS> { plane, first_row, numbers });
        }
    }

    pub fn put_role(self, entry: &mut [u8], role: Role) {
        let (is_fixed, weight) = match role {
            Role::Free(strength) => (0, strength),
            Role::Fixed(weight) => (1, weight),
        };
        let rest = &mut entry[SPIN_ROWS * self.precision.bytes()..];
        rest[0] = is_fixed;
        match self.precision {
            Precision::F32 => put(&mut rest[1..], core::hint::black_box(weight) as f32),
            Precision::F64 => put(&mut rest[1..], weight),
        }
    }

    /// The role in each of some sound entries, or nothing if they have none.
    pub fn roles(self, entries: &[u8]) -> impl Iterator<Item = Role> {
        if self.has_roles { entries } else { &[] }.chunks_exact(self.bytes).map(move |entry| {
            let rest = &entry[SPIN_ROWS * self.precision.bytes()..];
            let [weight] = match self.precision {
                Precision::F32 => bounded::<f32, 1>(&rest[1..], MAX_ANCHORING),
                Precision::F64 => bounded::<f64, 1>(&rest[1..], MAX_ANCHORING),
            };
            if rest[0] == 0 { Role::Free(weight) } else { Role::Fixed(weight) }
        })
    }

    /// A checksum shows only that the bytes are as they were written, and not that this library wrote them.
    pub fn are_sound(self, entries: &[u8]) -> bool {
        let are_held = self.roles(entries).all(|role| match role {
            Role::Free(strength) => strength.abs() <= MAX_STRENGTH,
            Role::Fixed(weight) => weight <= MAX_ANCHORING,
        });
        are_held
            && match self.precision {
                Precision::F32 => self.are_bounded::<f32>(entries),
                Precision::F64 => self.are_bounded::<f64>(entries),
            }
    }

    fn are_bounded<R: Real>(self, entries: &[u8]) -> bool {
        let is_unit = |entry: &[u8]| {
            let spin = bounded::<R, SPIN_ROWS>(entry, 2.0);
            (dot(spin, spin) - 1.0).abs() < 1e-5 && (spin[2] == 0.0 || !self.is_planar)
        };
        // No eigenvalue exceeds √(2/3 tr F²), which is 2/3 for the strongest tensor.
        let is_scaled = |tensor: &[u8]| {
            let [xx, yy, xy, xz, yz] = bounded::<R, HOST_ROWS>(tensor, 1.0);
            xx * xx + yy * yy + xx * yy + xy * xy + xz * xz + yz * yz < 1.0 / 3.0 + 1e-5
        };
        entries.chunks_exact(self.bytes).all(|entry| {
            is_unit(entry)
                && self.short_axis.is_none_or(|start| is_unit(&entry[start..]))
                && self.tensor.is_none_or(|start| is_scaled(&entry[start..]))
        })
    }
}

#[inline(always)]
fn take<R: Real>(bytes: &[u8]) -> R {
    bytemuck::pod_read_unaligned::<R>(&bytes[..size_of::<R>()]).little_endian()
}

#[inline(always)]
fn put<R: Real>(bytes: &mut [u8], number: R) {
    bytes[..size_of::<R>()].copy_from_slice(bytemuck::bytes_of(&number.little_endian()));
}

/// The first `N` numbers. Whatever is not within ±`limit` comes out as twice that, and raises no exception.
#[inline(always)]
fn bounded<R: Real, const N: usize>(bytes: &[u8], limit: f64) -> [f64; N] {
    let (bytes, mut numbers) = (&bytes[..N * size_of::<R>()], [0.0; N]);
    for (index, slot) in numbers.iter_mut().enumerate() {
        let number = take::<R>(&bytes[index * size_of::<R>()..]);
        let is_within = number.magnitude() <= R::round_from(limit).magnitude();
        *slot = core::hint::black_box(if is_within { number } else { R::round_from(2.0 * limit) }).widen();
    }
    numbers
}

/// Bytes that start with one site's numbers, and the distance to the next site's.
struct StridedBytes<B>(B, usize);

impl<B> StridedBytes<B> {
    /// Where the pair of sites at `place` has number `index` of its 2K. A lone site is its own partner.
    #[inline(always)]
    fn locate<R, const K: usize>(&self, is_lone: bool, place: usize, index: usize) -> usize {
        2 * place * self.1 + index / K * if is_lone { 0 } else { self.1 } + index % K * size_of::<R>()
    }
}

struct Write<'a, const K: usize> {
    plane: &'a Plane<'a, &'a [u8]>,
    first_row: usize,
    numbers: StridedBytes<&'a mut [u8]>,
}

impl<const K: usize> Kernel for Write<'_, K> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Self { plane, first_row, numbers } = self;
        let (stored, is_lone) = (plane.numbers::<V::Real>(), plane.grid.plane_sites() == 1);
        plane.for_strips::<V::Double>(inlined!(|strip: &Strip| {
            let [even, odd] = stored.load::<V::Double, K>(strip, first_row);
            strip.write_with(
                [even, if is_lone { even } else { odd }],
                inlined!(|place: usize, k: usize, pair: [V::Real; 2]| {
                    for (index, number) in (2 * k..).zip(pair) {
                        let at = numbers.locate::<V::Real, K>(is_lone, place, index);
                        put(&mut numbers.0[at..], number);
                    }
                }),
            );
        }));
    }
}

struct Read<'a, 'p, 'b, const K: usize> {
    plane: &'a mut Plane<'p, &'b mut [u8]>,
    first_row: usize,
    numbers: StridedBytes<&'a [u8]>,
}

impl<const K: usize> Kernel for Read<'_, '_, '_, K> {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Self { plane, first_row, numbers } = self;
        let (grid, index, mut stored) = (plane.grid, plane.index, plane.numbers_mut::<V::Real>());
        let is_lone = grid.plane_sites() == 1;
        let number = inlined!(|place: usize, index: usize| take::<V::Real>(
            &numbers.0[numbers.locate::<V::Real, K>(is_lone, place, index)..]
        ));
        grid.for_strips::<V::Double>(
            index,
            0..grid.plane_blocks(),
            inlined!(|strip: &Strip| {
                let columns = strip.read_with::<V::Double, V::Real, K>(inlined!(|place: usize, k: usize| [
                    number(place, 2 * k),
                    number(place, 2 * k + 1)
                ]));
                stored.store(strip, first_row, columns);
            }),
        );
    }
}
