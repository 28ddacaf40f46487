//! One plane of directors, drawn as nails, or as arrows where signs count, on the colour of the order.

use super::AXES;
use super::map::{ColourScale, Map, label};
use crate::SiteKind;
use crate::study::vector::{other_axes, place};
use crate::study::{Image, OrderField};
use std::{format, io, vec};

/// The most nails along a side.
const NAILS: usize = 40;
const ORDER: ColourScale =
    ColourScale(&[[178, 24, 43], [239, 138, 98], [253, 236, 205], [214, 232, 242], [120, 178, 214]]);
const WALL: [u8; 3] = [222; 3];

/// The plane at `level` along `axis`. A nail's head is at the end that is nearer to the reader. A field with a
/// polarization has arrows for that instead.
pub fn slice(field: &OrderField, axis: usize, level: usize, description: &str) -> io::Result<String> {
    if field.size.get(axis).is_none_or(|&side| level >= side) {
        return Err(io::Error::other("the plane is outside the lattice"));
    }
    let [across, up] = other_axes(axis);
    let size @ [width, height] = [field.size[across], field.size[up]];
    let site = |[u, v]: [usize; 2]| {
        let mut site = [level; 3];
        (site[across], site[up]) = (u, v);
        place(field.size, site)
    };
    let shade = |place: usize| match field.kinds[place] {
        SiteKind::Free => ORDER.at(field.alignment(place).order),
        SiteKind::Empty => [255; 3],
        _ => WALL,
    };
    let points = || (0..width * height).map(|index| [index % width, index / width]);
    let (extent, stride) = (Map::extent_of(size), width.max(height).div_ceil(NAILS));
    let mut marks = Marks::new(extent[0] / width as f64, stride, field.polarization.is_some());
    let pixel = |[u, v]: [usize; 2], [right, raised]: [f64; 2]| {
        [
            (u as f64 + 0.5 + right) / width as f64 * extent[0],
            (1.0 - (v as f64 + 0.5 + raised) / height as f64) * extent[1],
        ]
    };
    let is_near_free = |[u, v]: [usize; 2]| {
        let near = |at: usize, side: usize| at.saturating_sub(stride)..(at + stride + 1).min(side);
        near(u, width).any(|u| near(v, height).any(|v| field.kinds[site([u, v])] == SiteKind::Free))
    };
    let is_drawn =
        |point: &[usize; 2]| (0..2).all(|index| point[index] % stride == (stride / 2).min(size[index] - 1));
    for point in points().filter(is_drawn) {
        let director = field
            .polarization
            .as_ref()
            .map_or_else(|| field.alignment(site(point)).director, |spins| spins[site(point)]);
        let centre = pixel(point, [0.0; 2]);
        // Seen with x across and z up, y points away from the reader.
        let seen = [director[across], director[up], if axis == 1 { -director[axis] } else { director[axis] }];
        if let Some(axes) = field.short_axes.as_ref().filter(|_| field.kinds[site(point)] == SiteKind::Free) {
            marks.short_axes += &marks.short_axis(centre, [across, up].map(|part| axes[site(point)][part]));
        }
        match field.kinds[site(point)] {
            SiteKind::Free => marks.nails += &marks.nail(centre, seen),
            SiteKind::Pinned(..0.0) if is_near_free(point) && !marks.has_arrows => {
                marks.planar += &marks.plane(centre, seen)
            }
            SiteKind::Pinned(_) if is_near_free(point) => marks.pinned += &marks.nail(centre, seen),
            _ => {}
        }
    }
    if let Some(profile) = field.particle_profile() {
        for corner in points().filter(|&[u, v]| u + 1 < width && v + 1 < height) {
            let strengths = SQUARE.map(|[right, up]| profile[site([corner[0] + right, corner[1] + up])]);
            for ends in crossings(strengths).chunks_exact(2) {
                let [[x, y], [to_x, to_y]] = [pixel(corner, ends[0]), pixel(corner, ends[1])];
                marks.outlines += &format!("M{x:.1} {y:.1}L{to_x:.1} {to_y:.1}");
            }
        }
    }
    let mut pierced = vec![[0; 3]; field.kinds.len()];
    field.as_system().and_then(|system| system.defects(Some(&mut pierced))).map_err(io::Error::other)?;
    for point in points() {
        let faces = pierced[site(point)];
        let centres = [(axis, [0.5, 0.5]), (across, [0.0, 0.5]), (up, [0.5, 0.0])];
        marks.defects.extend(
            centres.iter().find(|(face, _)| faces[*face] == 1).map(|&(_, shift)| pixel(point, shift)),
        );
    }
    let name = if field.errors.is_some() { "mean" } else { "local" };
    let shown = match (marks.has_arrows, name) {
        (true, "local") => "spins".into(),
        (true, _) => "mean spins".into(),
        _ => format!("{name} director"),
    };
    let map = Map {
        title: format!("The {shown} at {} = {level}", AXES[axis]),
        axes: [across, up]
            .map(|axis| (format!("{} / sites", AXES[axis]), -0.5..field.size[axis] as f64 - 0.5)),
        extent,
        image: &Image { size, pixels: points().map(|point| shade(site(point))).collect() },
        is_smooth: false,
    };
    map.draw(
        description,
        &marks.elements(),
        &(ORDER.bar(&format!("{name} order"), &["0", "0.5", "1"]) + &marks.key()),
    )
}

/// The corners of a square of four sites, in a ring.
const SQUARE: [[usize; 2]; 4] = [[0, 0], [1, 0], [1, 1], [0, 1]];

/// Where the surface of a particle crosses the sides of that square, from the `strengths` at its corners.
fn crossings(strengths: [f64; 4]) -> Vec<[f64; 2]> {
    let heights = strengths.map(|strength| strength - lebwohl_kernel::internal::INSIDE);
    let sides = (0..4).map(|from| (from, (from + 1) % 4));
    let crossing = |(from, to): (usize, usize)| {
        let part = heights[from] / (heights[from] - heights[to]);
        [0, 1].map(|axis| (1.0 - part) * SQUARE[from][axis] as f64 + part * SQUARE[to][axis] as f64)
    };
    sides.filter(|&(from, to)| (heights[from] > 0.0) != (heights[to] > 0.0)).map(crossing).collect()
}

/// Paths, in pixels.
#[derive(Default)]
struct Marks {
    /// The pixels between two nails, and between two sites.
    pitch: f64,
    site: f64,
    has_arrows: bool,
    nails: String,
    short_axes: String,
    pinned: String,
    planar: String,
    outlines: String,
    defects: Vec<[f64; 2]>,
}

impl Marks {
    fn new(site: f64, stride: usize, has_arrows: bool) -> Self {
        Self { pitch: site * stride as f64, site, has_arrows, ..Self::default() }
    }

    fn stroke([x, y]: [f64; 2], [right, down]: [f64; 2]) -> String {
        format!("M{:.1} {:.1}l{:.1} {:.1}", x - right, y - down, 2.0 * right, 2.0 * down)
    }

    /// One that points out of the page is a dot, and one that points into it is a cross.
    fn arrow(&self, centre: [f64; 2], [across, up, near]: [f64; 3]) -> String {
        let [right, down] = [across, -up].map(|part| 0.42 * self.pitch * part);
        if across.hypot(up) < 0.3 * near.abs() {
            let arm = if near < 0.0 { 0.15 * self.pitch * near } else { 0.05 };
            return Self::stroke(centre, [arm, arm]) + &Self::stroke(centre, [arm, -arm]);
        }
        let barb = |side: f64| [-0.6 * right + side * down, -0.6 * down - side * right];
        let ([x, y], [u, v], [tip_x, tip_y]) =
            (barb(0.35), barb(-0.35), [centre[0] + right, centre[1] + down]);
        Self::stroke(centre, [right, down]) + &format!("m{x:.1} {y:.1}L{tip_x:.1} {tip_y:.1}l{u:.1} {v:.1}")
    }

    fn nail(&self, centre: [f64; 2], seen @ [across, up, near]: [f64; 3]) -> String {
        if self.has_arrows {
            return self.arrow(centre, seen);
        }
        let [right, down] = [across, -up].map(|part| 0.42 * self.pitch * part * near.signum());
        let (length, tip) = (right.hypot(down), [centre[0] + right, centre[1] + down]);
        let head = 0.22 * self.pitch * near.abs() / length;
        let has_head = near.abs() > 0.2 && near.abs() < 0.985;
        Self::stroke(centre, [right, down])
            + &if has_head { Self::stroke(tip, [-down * head, right * head]) } else { String::new() }
    }

    fn short_axis(&self, centre: [f64; 2], [across, up]: [f64; 2]) -> String {
        Self::stroke(centre, [across, -up].map(|part| 0.24 * self.pitch * part))
    }

    /// The trace of the plane across a spin, or a square if that is the plane of the page.
    fn plane(&self, centre @ [x, y]: [f64; 2], [across, up, _]: [f64; 3]) -> String {
        match across.hypot(up) {
            ..0.3 => format!(
                "M{:.1} {:.1}h{side:.1}v{side:.1}h-{side:.1}z",
                x - 0.2 * self.pitch,
                y - 0.2 * self.pitch,
                side = 0.4 * self.pitch
            ),
            length => Self::stroke(centre, [up, across].map(|part| 0.42 * self.pitch * part / length)),
        }
    }

    fn elements(&self) -> String {
        let width = (self.pitch / 10.0).clamp(1.0, 3.0);
        // Where defects are as dense as in a hot lattice, large marks would hide all else.
        let size =
            if self.defects.len() > 200 { self.site * 0.4 } else { (self.site * 0.55).clamp(7.0, 14.0) };
        let dots =
            String::from_iter(self.defects.iter().take(20_000).map(|[x, y]| format!("M{x:.0} {y:.0}h.01")));
        let paths = [
            ("#111", width, &self.nails),
            ("#d95f02", width, &self.short_axes),
            ("#777", width, &self.pinned),
            ("#8a5a00", width, &self.planar),
            ("#111", 2.5, &self.outlines),
            ("white", 1.4 * size, &dots),
            ("#c4008f", size, &dots),
        ];
        let drawn = paths.into_iter().filter(|(.., path)| !path.is_empty());
        drawn.map(|(ink, width, path)| format!("<path fill='none' stroke-linecap='round' stroke='{ink}' stroke-width='{width:.1}' d='{path}'/>\n")).collect()
    }

    fn key(&self) -> String {
        let (mut samples, mut labels, mut down) = (Self::new(24.0, 1, self.has_arrows), String::new(), 190.0);
        let mut row = |text: &str| {
            down += 26.0;
            labels += &label([32.0, down + 5.0], text);
            [11.0, down]
        };
        samples.nails = if self.has_arrows {
            samples.arrow(row("towards you"), [0.0, 0.0, 1.0])
                + &samples.arrow(row("away from you"), [0.0, 0.0, -1.0])
        } else {
            samples.nail(row("head towards you"), [0.75, 0.0, 0.66])
        };
        if !self.short_axes.is_empty() {
            samples.short_axes = samples.short_axis(row("short axis"), [1.0, 0.0]);
        }
        if !self.pinned.is_empty() {
            samples.pinned = samples.nail(row("pinned spin"), [1.0, 0.0, 0.0]);
        }
        if !self.planar.is_empty() {
            samples.planar = samples.plane(row("planar wall"), [0.0, 1.0, 0.0]);
        }
        samples.defects.extend((!self.defects.is_empty()).then(|| row("disclination")));
        samples.elements() + &labels
    }
}
