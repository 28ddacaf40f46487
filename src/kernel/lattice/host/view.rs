//! A box of sites, and how a host's array holds it.

/// A box of sites, and the places of its numbers in an array.
///
/// Component c of site `first + [i, j, k]` is at `start + i * stride[0] + j * stride[1] + k * stride[2] + c * component_stride`.
/// On a slab, z counts from its own first plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct View {
    /// The lowest corner.
    pub first: [usize; 3],
    /// The sites along x, y and z. A box may be empty.
    pub count: [usize; 3],
    /// The place of the lowest corner's first number.
    pub start: usize,
    /// From one site to the next along x, y and z, in numbers.
    pub stride: [isize; 3],
    /// Between the 3 numbers of a vector, or the 9 of a tensor.
    pub component_stride: isize,
}

impl View {
    pub(in crate::lattice) fn is_empty(&self) -> bool {
        self.count.contains(&0)
    }

    /// For each of the array's four axes: its stride, and how many of those it spans.
    fn axes(&self, components: usize) -> [(i128, i128); 4] {
        let axis = |stride: isize, count: usize| (stride as i128, count as i128 - 1);
        let [x, y, z] = [0, 1, 2].map(|index| axis(self.stride[index], self.count[index]));
        [x, y, z, axis(self.component_stride, components)]
    }

    /// The lowest and the highest place of a box that is within a lattice, and not empty.
    pub(in crate::lattice) fn reach(&self, components: usize) -> [i128; 2] {
        let [mut lowest, mut highest] = [self.start as i128; 2];
        for (stride, steps) in self.axes(components) {
            lowest += steps * stride.min(0);
            highest += steps * stride.max(0);
        }
        [lowest, highest]
    }

    /// Whether each stride is longer than all shorter ones reach together, so that no two numbers share a place.
    pub(in crate::lattice) fn is_nested(&self, components: usize) -> bool {
        let axes = self.axes(components).map(|(stride, steps)| (stride.abs(), steps));
        let clears_the_shorter = |own: usize| {
            let shorter = (0..4).filter(|&other| other != own && axes[other].0 <= axes[own].0);
            axes[own].0 > shorter.map(|other| axes[other].0 * axes[other].1).sum()
        };
        (0..4).filter(|&axis| axes[axis].1 > 0).all(clears_the_shorter)
    }
}

/// `f32` or `f64`, as the numbers of a host's array.
pub trait Number: Copy + sealed::Sealed {}

impl Number for f32 {}
impl Number for f64 {}

mod sealed {
    pub trait Sealed {}
    impl Sealed for f32 {}
    impl Sealed for f64 {}
}
