//! Disclinations in their box, seen from above one corner.

use super::AXES;
use super::map::{label, with_elements};
use super::plot::{FONT, canvas, ink};
use crate::SiteKind;
use crate::study::vector::{dot, norm, place, plus, position, scaled};
use crate::study::{Disclination, OrderField};
use core::array::from_fn;
use plotters::prelude::*;
use std::io;

/// The directions to the right, up, and towards the reader.
const VIEW: [[f64; 3]; 3] = [[0.866, 0.5, 0.0], [-0.191, 0.331, 0.924], [0.462, -0.8, 0.383]];
const MOST_WALL_SITES: usize = 2000;
const LETTER_WIDTH: f64 = 8.5;
const MOST_FACES: usize = 20_000;

/// The longest lines, up to 20,000 faces in all, with the surface of the walls of `field` in grey.
pub fn lines(field: &OrderField, lines: &[Disclination], description: &str) -> io::Result<String> {
    let sides = field.size.map(|side| side as f64);
    let scale = 520.0 / norm(sides);
    let project = |point: [f64; 3]| {
        let [right, up, near] =
            VIEW.map(|axis| scale * dot(axis, plus(plus(point, 0.5, [1.0; 3]), -0.5, sides)));
        ([320.0 + right, 310.0 - up], near)
    };
    let stroke = |from, to, style: &str| {
        let (([x, y], near), ([end_x, end_y], end_near)) = (project(from), project(to));
        ((near + end_near) / 2.0, format!("<path d='M{x:.1} {y:.1}L{end_x:.1} {end_y:.1}' {style}/>\n"))
    };
    let corner = |bits: usize| from_fn(|axis| (bits >> axis & 1) as f64 * sides[axis] - 0.5);
    let edges = (0..24).map(|edge| [edge / 3, 1 << (edge % 3)]).filter(|[from, step]| from & step == 0);
    let mut parts = Vec::from_iter(
        edges.map(|[from, step]| stroke(corner(from), corner(from | step), "stroke='#888' stroke-width='1'")),
    );

    let surface = surface(field);
    let thinning = surface.len().div_ceil(MOST_WALL_SITES).max(1);
    // Walls that take up most of the box enclose the lines, and must not hide them.
    let is_inclusion = surface.iter().all(|site| {
        (0..3).all(|axis| field.size[axis] == 1 || (2..field.size[axis] - 2).contains(&site[axis]))
    });
    let radius = if is_inclusion { 0.75 * scale * (thinning as f64).sqrt() } else { 1.2 };
    let light = |site: &[usize; 3]| dot(plus(VIEW[1], 1.2, VIEW[2]), site.map(|index| index as f64));
    let [dark, bright] = surface
        .iter()
        .map(light)
        .fold([f64::MAX, f64::MIN], |[low, high], lit| [low.min(lit), high.max(lit)]);
    for site in surface.iter().step_by(thinning) {
        let ([x, y], near) = project(site.map(|index| index as f64));
        let grey =
            if is_inclusion { (60.0 + 160.0 * (light(site) - dark) / (bright - dark)) as u8 } else { 205 };
        parts.push((
            near,
            format!(
                "<circle cx='{x:.0}' cy='{y:.0}' r='{radius:.1}' fill='#{grey:02x}{grey:02x}{grey:02x}'/>\n"
            ),
        ));
    }
    let mut faces = 0;
    for (index, line) in lines.iter().enumerate() {
        let RGBColor(red, green, blue) = ink(index + 1);
        for pair in smoothed(line).windows(2).take(MOST_FACES.saturating_sub(faces)) {
            let middle = scaled(0.5, plus(pair[0], 1.0, pair[1]));
            let shift = from_fn(|axis| sides[axis] * ((middle[axis] + 0.5) / sides[axis]).floor());
            parts.push(stroke(
                plus(pair[0], -1.0, shift),
                plus(pair[1], -1.0, shift),
                &format!("stroke='#{red:02x}{green:02x}{blue:02x}'"),
            ));
        }
        faces += line.faces;
    }
    parts.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut elements = String::from_iter(parts.into_iter().map(|part| part.1));
    elements = format!(
        "<g stroke-linecap='round' stroke-width='{:.1}'>\n{elements}</g>",
        (0.5 * scale).clamp(1.5, 5.0)
    );
    for (axis, ([from, to], [right, down])) in
        [([0, 1], [-70.0, 34.0]), ([1, 3], [16.0, 20.0]), ([0, 4], [-96.0, 0.0])].into_iter().enumerate()
    {
        let ([x, y], _) = project(scaled(0.5, plus(corner(from), 1.0, corner(to))));
        let text = format!("{}: {} sites", AXES[axis], field.size[axis]);
        // A flat or a long box reaches the edge of the picture.
        let rightmost = 636.0 - LETTER_WIDTH * text.len() as f64;
        elements += &label([(x + right).clamp(4.0, rightmost), (y + down).min(584.0)], &text);
    }
    let length: f64 = lines.iter().map(Disclination::length).sum();
    let title = format!("Disclinations: {}, with a length of {:.0} sites", lines.len(), length + 0.0);
    canvas((640, 590), description, |area| area.draw(&Text::new(title.as_str(), (12, 12), (FONT.0, 21))))
        .map(|frame| with_elements(&frame, &elements))
}

/// The pinned sites that have a free neighbour.
fn surface(field: &OrderField) -> Vec<[usize; 3]> {
    let touches = |site: [usize; 3]| {
        (0..6).any(|side| {
            let (axis, mut neighbour) = (side / 2, site);
            neighbour[axis] =
                (site[axis] + if side % 2 == 0 { 1 } else { field.size[axis] - 1 }) % field.size[axis];
            field.kinds[place(field.size, neighbour)] == SiteKind::Free
        })
    };
    let pinned = (0..field.kinds.len()).filter(|&place| matches!(field.kinds[place], SiteKind::Pinned(_)));
    pinned.map(|place| position(field.size, place)).filter(|&site| touches(site)).collect()
}

/// Each point is drawn a little towards its neighbours, which takes out the steps of the lattice.
fn smoothed(line: &Disclination) -> Vec<[f64; 3]> {
    let (mut points, last) = (line.points.clone(), line.points.len() - 1);
    let period = plus(points[last], -1.0, points[0]);
    for _ in 0..if line.faces > 8 { 3 } else { 0 } {
        let before = points.clone();
        for index in usize::from(!line.is_closed)..last {
            let earlier = if index == 0 { plus(before[last - 1], -1.0, period) } else { before[index - 1] };
            points[index] = scaled(0.25, plus(plus(earlier, 2.0, before[index]), 1.0, before[index + 1]));
        }
        points[last] = plus(points[0], 1.0, period);
    }
    points
}
