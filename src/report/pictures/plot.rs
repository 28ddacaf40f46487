//! Plots as SVG. The legend stands beside the panels, so that it covers no data.

use crate::study::plot::{Axis, Curve, Panel, Style};
use plotters::coord::Shift;
use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use std::f64::consts::TAU;
use std::io;
use std::ops::Range;

pub const FONT: (&str, i32) = ("sans-serif", 18);
const PANEL: (u32, u32) = (460, 380);
const LEGEND_WIDTH: u32 = 240;
/// More would hide their own line.
const MOST_MARKERS: usize = 48;
/// Okabe and Ito's colours, which readers with colour blindness can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    BLACK,
];

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Drawn = Result<(), DrawingAreaErrorKind<io::Error>>;

pub fn ink(colour: usize) -> RGBColor {
    COLOURS[colour % COLOURS.len()]
}

impl Style {
    fn ink(self) -> RGBColor {
        ink(self.colour)
    }

    fn draw_marker(self, area: &Area, (x, y): (i32, i32)) -> Drawn {
        let Some((corners, is_filled)) = self.marker else { return Ok(()) };
        let style = if is_filled { self.ink().filled() } else { self.ink().stroke_width(2) };
        if corners > 8 {
            return area.draw(&Circle::new((x, y), 5, style));
        }
        let corner = |index: u32| (TAU * f64::from(index) / f64::from(corners)).sin_cos();
        let outline: Vec<_> = (0..=corners)
            .map(corner)
            .map(|(sin, cos)| (x + (6.5 * sin).round() as i32, y - (6.5 * cos).round() as i32))
            .collect();
        if is_filled {
            area.draw(&Polygon::new(outline, style))
        } else {
            area.draw(&PathElement::new(outline, style))
        }
    }
}

impl Axis<'_> {
    fn place(self, value: f64) -> f64 {
        if self.1 { value.log10() } else { value }
    }

    fn range(self, places: impl Iterator<Item = f64>) -> Range<f64> {
        let (low, high) = places
            .filter(|place| place.is_finite())
            .fold((f64::MAX, f64::MIN), |(low, high), place| (low.min(place), high.max(place)));
        let (low, high) = if low <= high { (low, high) } else { (0.0, 1.0) };
        let margin = (0.05 * (high - low)).max(1e-6 * high.abs()).max(1e-12);
        low - margin..high + margin
    }

    /// Round values, or for logarithms the decades, with 2 and 5 where those are few.
    fn ticks(self, range: &Range<f64>) -> Vec<f64> {
        if !self.1 {
            return RangedCoordf64::from(range.clone()).key_points(7);
        }
        let span = range.end - range.start;
        let factors: &[f64] = if span < 0.8 {
            &[1.0, 2.0, 3.0, 4.0, 6.0, 8.0]
        } else if span < 2.2 {
            &[1.0, 2.0, 5.0]
        } else {
            &[1.0]
        };
        let decades = (range.start.floor() as i32..=range.end as i32).step_by(1 + span as usize / 9);
        let places =
            decades.flat_map(|decade| factors.iter().map(move |factor| f64::from(decade) + factor.log10()));
        places.filter(|place| range.contains(place)).collect()
    }

    fn label(self, place: f64) -> String {
        match self.1 {
            true => {
                let short = format!("{:.0e}", 10_f64.powf(place));
                if (-3.1..3.9).contains(&place) {
                    short.parse().map_or(short, |value: f64| value.to_string())
                } else {
                    short
                }
            }
            false => format!("{}", (place * 1e9).round() / 1e9 + 0.0),
        }
    }
}

/// A range with its ticks.
struct Ticked(Vec<f64>, RangedCoordf64);

impl Ranged for Ticked {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limits: (i32, i32)) -> i32 {
        self.1.map(value, limits)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        self.0.iter().copied().take(hint.max_num_points()).collect()
    }

    fn range(&self) -> Range<f64> {
        self.1.range()
    }
}

impl Panel<'_> {
    fn draw(&self, area: &Area) -> Drawn {
        let (x, y) = (self.x, self.y);
        let all = || self.series.iter().flat_map(|series| &series.points);
        let x_range = x.range(all().map(|point| x.place(point[0])));
        let y_range = y.range(all().flat_map(|&[_, value, error]| {
            [value, value - error, value + error].map(|value| y.place(value))
        }));
        let [x_range, y_range] =
            [(x, x_range), (y, y_range)].map(|(axis, range)| Ticked(axis.ticks(&range), range.into()));
        let mut chart = ChartBuilder::on(area)
            .margin(14)
            .x_label_area_size(50)
            .y_label_area_size(78)
            .build_cartesian_2d(x_range, y_range)?;
        chart
            .configure_mesh()
            .x_desc(x.0)
            .y_desc(y.0)
            .x_label_formatter(&|&place| x.label(place))
            .y_label_formatter(&|&place| y.label(place))
            .label_style(FONT)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .draw()?;
        let origin = area.get_base_pixel();
        for Curve { style, points, .. } in &self.series {
            let placed = |at: f64, value: f64| {
                Some((x.place(at), y.place(value))).filter(|(x, y)| x.is_finite() && y.is_finite())
            };
            if style.has_line {
                chart.draw_series(LineSeries::new(
                    points.iter().filter_map(|point| placed(point[0], point[1])),
                    style.ink().stroke_width(2),
                ))?;
            }
            for &[at, value, error] in points {
                if let Some(bar) =
                    placed(at, value - error).zip(placed(at, value + error)).filter(|_| error > 0.0)
                {
                    chart.draw_series([PathElement::new([bar.0, bar.1], style.ink().mix(0.6))])?;
                }
                if let Some((x, y)) = placed(at, value).map(|point| chart.backend_coord(&point))
                    && (points.len() <= MOST_MARKERS || !style.has_line)
                {
                    style.draw_marker(area, (x - origin.0, y - origin.1))?;
                }
            }
        }
        Ok(())
    }
}

fn draw_legend(area: &Area, entries: &[&Curve]) -> Drawn {
    for (Curve { name, style, .. }, y) in entries.iter().zip((28..).step_by(26)) {
        if style.has_line {
            area.draw(&PathElement::new([(4, y), (34, y)], style.ink().stroke_width(2)))?;
        }
        style.draw_marker(area, (19, y))?;
        area.draw(&Text::new(name.as_str(), (42, y - 7), FONT))?;
    }
    Ok(())
}

/// XML has no way to hold most control characters.
fn escaped(text: &str) -> String {
    let is_foreign = |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(is_foreign, " ")
}

/// A picture on white, with `description` as its metadata.
pub fn canvas(size: (u32, u32), description: &str, draw: impl FnOnce(&Area) -> Drawn) -> io::Result<String> {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    area.fill(&WHITE).and_then(|()| draw(&area)).and_then(|()| area.present()).map_err(io::Error::other)?;
    drop(area);
    Ok(svg.replacen('>', &format!(">\n<desc>{}</desc>", escaped(description)), 1))
}

/// Panels in one row, or from three on in two.
pub fn figure(title: &str, description: &str, panels: &[Panel]) -> io::Result<String> {
    let mut entries: Vec<&Curve> = Vec::new();
    for series in panels.iter().flat_map(|panel| &panel.series) {
        if !series.name.is_empty() && entries.iter().all(|entry| entry.name != series.name) {
            entries.push(series);
        }
    }
    let rows = panels.len().div_ceil(2).clamp(1, 2);
    let columns = panels.len().div_ceil(rows);
    let width = PANEL.0 * columns as u32;
    let size = (width + if entries.is_empty() { 10 } else { LEGEND_WIDTH }, PANEL.1 * rows as u32 + 36);
    canvas(size, description, |area| {
        let (grid, legend) = area.margin(8, 0, 0, 0).titled(title, (FONT.0, 21))?.split_horizontally(width);
        panels
            .iter()
            .zip(grid.split_evenly((rows, columns)))
            .try_for_each(|(panel, area)| panel.draw(&area))?;
        draw_legend(&legend, &entries)
    })
}
