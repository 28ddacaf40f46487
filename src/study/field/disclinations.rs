//! Pierced faces, joined into lines. A line goes from cube to cube, and a cube bears the name of its lowest corner.

use crate::study::vector::{norm, place, plus, position};
use crate::{Result, System};

/// One line. On a lattice of two dimensions it is a point, which closes on itself after one face.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Disclination {
    /// The faces that it pierces.
    pub faces: usize,
    /// Their centres in order, between the two ends of an open line, or followed by the first of a closed one again.
    /// They run on beyond the periodic box.
    pub points: Vec<[f64; 3]>,
    /// Whether it comes back to its start, or to an image of that. If not, it ends on walls.
    pub is_closed: bool,
}

impl Disclination {
    /// The length through its points, in sites.
    pub fn length(&self) -> f64 {
        self.points.windows(2).map(|pair| norm(plus(pair[1], -1.0, pair[0]))).sum()
    }
}

/// The lines in the spins of a whole lattice, longest first. Lines that meet in a cube may be joined there.
///
/// Hot spins make many tiny loops, which those of [`OrderField::as_system`](super::OrderField::as_system) lack.
pub fn disclinations(system: &System) -> Result<Vec<Disclination>> {
    let mut faces = UntakenFaces { size: system.config().size, left: vec![[0; 3]; system.sites()] };
    system.defects(Some(&mut faces.left))?;
    let mut lines = Vec::new();
    for is_closed in [false, true] {
        for cube in (0..system.sites()).map(|place| position(system.config().size, place)) {
            // Only a wall leaves a cube with an odd number of faces.
            while let exits @ 1.. = faces.exits(cube).count()
                && (is_closed || exits % 2 == 1)
            {
                lines.push(faces.follow(cube, is_closed));
            }
        }
    }
    lines.sort_by_key(|line| core::cmp::Reverse(line.faces));
    Ok(lines)
}

/// Those that no line has taken yet.
struct UntakenFaces {
    size: [usize; 3],
    left: Vec<[i8; 3]>,
}

impl UntakenFaces {
    fn moved(&self, mut cube: [usize; 3], axis: usize, steps: usize) -> [usize; 3] {
        cube[axis] = (cube[axis] + steps) % self.size[axis];
        cube
    }

    /// The axis of each pierced face of a cube, whether it is the upper one, and its place.
    fn exits(&self, cube: [usize; 3]) -> impl Iterator<Item = (usize, bool, usize)> {
        (0..6)
            .map(move |face| {
                (face / 2, face % 2 == 1, place(self.size, self.moved(cube, face / 2, face % 2)))
            })
            .filter(|&(axis, _, place)| self.left[place][axis] == 1)
    }

    fn follow(&mut self, mut cube: [usize; 3], is_closed: bool) -> Disclination {
        let start = cube.map(|index| index as f64 + 0.5);
        let (mut centre, mut points) = (start, Vec::from_iter((!is_closed).then_some(start)));
        let first_exit = |faces: &Self, cube| faces.exits(cube).next();
        while let Some((axis, is_upper, place)) = first_exit(self, cube) {
            let half_step = if is_upper { 0.5 } else { -0.5 };
            (self.left[place][axis], cube) =
                (0, self.moved(cube, axis, if is_upper { 1 } else { self.size[axis] - 1 }));
            centre[axis] += half_step;
            points.push(centre);
            centre[axis] += half_step;
        }
        let faces = points.len() - usize::from(!is_closed);
        points.push(if is_closed { plus(points[0], 1.0, plus(centre, -1.0, start)) } else { centre });
        Disclination { faces, points, is_closed }
    }
}
