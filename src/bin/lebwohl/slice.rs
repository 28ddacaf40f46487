//! A picture of one plane: the local director of each site, coloured by the local order.

use crate::plot::{Area, Drawn, FONT, canvas};
use anyhow::{Result, ensure};
use lebwohl::{SiteKind, System};
use plotters::prelude::*;

const AXES: [&str; 3] = ["x", "y", "z"];
const WALL: RGBColor = RGBColor(170, 170, 170);

/// An axis, and a place along it or the middle.
#[derive(Clone, Copy)]
pub struct Plane(usize, Option<usize>);

impl Plane {
    pub fn is_middle(self) -> bool {
        self.1.is_none()
    }
}

pub fn parse_plane(text: &str) -> Result<Plane, &'static str> {
    const FORM: &str = "give x, y or z, or a plane such as y=3";
    let (axis, place) = text.split_once('=').map_or((text, None), |(axis, place)| (axis, Some(place)));
    Ok(Plane(
        AXES.iter().position(|&name| name == axis).ok_or(FORM)?,
        place.map(str::parse).transpose().map_err(|_| FORM)?,
    ))
}

/// The axis and the place of a slice.
pub fn locate(plane: Option<Plane>, size: [usize; 3]) -> Result<(usize, usize)> {
    let Plane(axis, place) =
        plane.unwrap_or(Plane(size.iter().rposition(|&side| side == 1).unwrap_or(1), None));
    let place = place.unwrap_or(size[axis] / 2);
    ensure!(
        place < size[axis],
        "--slice-plane is outside the lattice; {} runs from 0 to {}",
        AXES[axis],
        size[axis] - 1
    );
    Ok((axis, place))
}

/// From red in disorder, through purple, to blue in full order.
fn colour(order: f64) -> RGBColor {
    let mix = |disordered: f64, ordered: f64| {
        (disordered + (ordered - disordered) * order.clamp(0.0, 1.0).powi(2)) as u8
    };
    RGBColor(mix(240.0, 0.0), mix(80.0, 60.0), mix(0.0, 190.0))
}

pub fn picture(
    system: &System,
    kinds: &[SiteKind],
    (axis, place): (usize, usize),
    description: &str,
) -> Result<String> {
    let (size, spins) = (system.config().size, system.spins());
    let (mut orders, mut directors) = (vec![0.0; spins.len()], spins.clone());
    system.local_order(Some(&mut orders), Some(&mut directors))?;
    let (across, up) = [(1, 2), (0, 2), (0, 1)][axis];
    let strides = [1, size[0], size[0] * size[1]];
    let cell = (640 / size[across].max(size[up])).clamp(6, 48) as u32;
    let (width, height) = (cell * size[across] as u32 + 88, cell * size[up] as u32 + 78);

    Ok(canvas((width.max(200) + 130, height.max(260) + 36), description, |area| {
        let body = area
            .margin(8, 0, 0, 0)
            .titled(&format!("Directors at {} = {place}", AXES[axis]), (FONT.0, 21))?;
        let (left, right) = body.split_horizontally(width);
        let span = |axis: usize| -0.5..size[axis] as f64 - 0.5;
        let left = left.split_vertically(height).0;
        let mut chart = ChartBuilder::on(&left)
            .margin(14)
            .x_label_area_size(50)
            .y_label_area_size(60)
            .build_cartesian_2d(span(across), span(up))?;
        let whole = |value: &f64| if value.fract() == 0.0 { format!("{value:.0}") } else { String::new() };
        let mut mesh = chart.configure_mesh();
        mesh.disable_mesh()
            .x_desc(AXES[across])
            .y_desc(AXES[up])
            .x_label_formatter(&whole)
            .y_label_formatter(&whole);
        mesh.x_labels(size[across].min(8)).y_labels(size[up].min(8)).label_style(FONT).draw()?;
        for (u, v) in (0..size[across]).flat_map(|u| (0..size[up]).map(move |v| (u, v))) {
            let site = place * strides[axis] + u * strides[across] + v * strides[up];
            if kinds[site] == SiteKind::Empty {
                continue;
            }
            let (direction, ink) = if kinds[site] == SiteKind::Free {
                (directors[site], colour(orders[site]))
            } else {
                (spins[site], WALL)
            };
            let end = |reach: f64| (u as f64 + reach * direction[across], v as f64 + reach * direction[up]);
            chart.draw_series([PathElement::new(
                [end(-0.45), end(0.45)],
                ink.stroke_width((cell / 8).max(1)),
            )])?;
            chart.draw_series([Circle::new(end(0.0), (cell / 10).max(1), ink.filled())])?;
        }
        draw_key(&right, kinds.iter().any(|&kind| kind != SiteKind::Free))
    })?)
}

fn draw_key(area: &Area, has_walls: bool) -> Drawn {
    area.draw(&Text::new("local order", (8, 14), FONT))?;
    for row in 0..75 {
        area.draw(&Rectangle::new(
            [(10, 46 + 2 * row), (32, 49 + 2 * row)],
            colour(1.0 - f64::from(row) / 74.0).filled(),
        ))?;
    }
    for (label, y) in [("1", 40), ("0.5", 115), ("0", 190)] {
        area.draw(&Text::new(label, (40, y), FONT))?;
    }
    if has_walls {
        area.draw(&Rectangle::new([(10, 224), (32, 238)], WALL.filled()))?;
        area.draw(&Text::new("wall", (40, 224), FONT))?;
    }
    Ok(())
}
