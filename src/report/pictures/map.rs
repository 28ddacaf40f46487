//! An image between labelled axes, with marks on it and a key beside it.

use super::plot::{FONT, canvas};
use crate::study::Image;
use base64::prelude::{BASE64_STANDARD, Engine};
use core::ops::Range;
use plotters::prelude::*;
use std::io;

/// The pixels to the left of the image, above it and below it.
const LEFT: u32 = 76;
const TOP: u32 = 44;
const BOTTOM: u32 = 58;
const KEY_WIDTH: u32 = 196;
const BAR_HEIGHT: f64 = 150.0;

/// Colours at even steps from 0 to 1.
#[derive(Clone, Copy)]
pub struct ColourScale(pub &'static [[u8; 3]]);

impl ColourScale {
    pub fn at(self, part: f64) -> [u8; 3] {
        let place = part.clamp(0.0, 1.0) * (self.0.len() - 1) as f64;
        let index = (place as usize).min(self.0.len() - 2);
        let ([low, high], rest) = ([self.0[index], self.0[index + 1]], place - index as f64);
        [0, 1, 2].map(|channel| {
            (f64::from(low[channel]) * (1.0 - rest) + f64::from(high[channel]) * rest).round() as u8
        })
    }

    /// A bar for the key, with `ticks` at even steps from its foot. It ends 190 pixels down.
    pub fn bar(self, name: &str, ticks: &[&str]) -> String {
        let down = |index: usize, count: usize| 1.0 - index as f64 / (count - 1) as f64;
        let stops = self.0.iter().enumerate().rev().map(|(index, [red, green, blue])| {
            format!(
                "<stop offset='{:.3}' stop-color='rgb({red},{green},{blue})'/>",
                down(index, self.0.len())
            )
        });
        let labels = ticks
            .iter()
            .enumerate()
            .map(|(index, tick)| label([32.0, 34.0 + BAR_HEIGHT * down(index, ticks.len())], tick));
        format!(
            "{}<linearGradient id='bar' x2='0' y2='1'>{}</linearGradient>\
             <rect y='30' width='22' height='{BAR_HEIGHT}' fill='url(#bar)' stroke='black'/>{}",
            label([0.0, 12.0], name),
            String::from_iter(stops),
            String::from_iter(labels)
        )
    }
}

pub fn label([x, y]: [f64; 2], text: &str) -> String {
    format!("<text x='{x:.0}' y='{y:.0}' font-family='{}' font-size='14.5'>{text}</text>\n", FONT.0)
}

pub fn png(image: &Image<[u8; 3]>, description: &str) -> io::Result<Vec<u8>> {
    let (mut bytes, [width, height]) = (Vec::new(), image.size);
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::High);
    if !description.is_empty() {
        encoder.add_itxt_chunk("Description".into(), description.into())?;
    }
    let (mut writer, rows) = (encoder.write_header()?, image.pixels.chunks(width).rev());
    writer.write_image_data(Vec::from_iter(rows.flatten().copied()).as_flattened())?;
    writer.finish()?;
    Ok(bytes)
}

/// `svg` with more elements on top.
pub fn with_elements(svg: &str, elements: &str) -> String {
    svg.replacen("</svg>", &format!("{elements}</svg>"), 1)
}

pub struct Map<'a> {
    pub title: String,
    /// The label and the range across, and those up.
    pub axes: [(String, Range<f64>); 2],
    /// Its size on the page, in pixels.
    pub extent: [f64; 2],
    pub image: &'a Image<[u8; 3]>,
    /// Whether a viewer should blend its pixels.
    pub is_smooth: bool,
}

impl Map<'_> {
    /// The extent of a plane of sites.
    pub fn extent_of([across, up]: [usize; 2]) -> [f64; 2] {
        let scale = (560.0 / across.max(up) as f64).min(48.0);
        [across, up].map(|side| (side as f64 * scale).round().max(1.0))
    }

    /// Viewers blend pixels, so those that must stay square are repeated.
    fn enlarged(&self) -> Image<[u8; 3]> {
        let [across, up] = [0, 1].map(|index| {
            if self.is_smooth { 1 } else { (self.extent[index] as usize / 2 / self.image.size[index]).max(1) }
        });
        let size @ [width, height] = [self.image.size[0] * across, self.image.size[1] * up];
        let pixel = |index: usize| {
            self.image.pixels[index / width / up * self.image.size[0] + index % width / across]
        };
        Image { size, pixels: (0..width * height).map(pixel).collect() }
    }

    /// `marks` and `key` are elements whose origins are the top left corners of the image and of the key.
    pub fn draw(&self, description: &str, marks: &str, key: &str) -> io::Result<String> {
        let ([width, height], [(across, across_range), (up, up_range)]) =
            (self.extent.map(|pixels| pixels as u32), &self.axes);
        let size = (
            (LEFT + width + KEY_WIDTH).max(24 + 10 * self.title.chars().count() as u32),
            TOP + (height + BOTTOM).max(320),
        );
        let frame = canvas(size, description, |area| {
            area.draw(&Text::new(self.title.as_str(), (12, 12), (FONT.0, 21)))?;
            let body = area.clone().shrink((0, TOP), (LEFT + width, height + BOTTOM));
            let mut chart = ChartBuilder::on(&body)
                .x_label_area_size(BOTTOM)
                .y_label_area_size(LEFT)
                .build_cartesian_2d(across_range.clone(), up_range.clone())?;
            let plain = |value: &f64| format!("{}", (value * 1e9).round() / 1e9 + 0.0);
            let mut mesh = chart.configure_mesh();
            mesh.disable_mesh().x_desc(across).y_desc(up).x_label_formatter(&plain).y_label_formatter(&plain);
            mesh.x_labels((width as usize / 60).max(1))
                .y_labels((height as usize / 50).max(1))
                .label_style(FONT)
                .draw()
        })?;
        let elements = format!(
            "<svg x='{LEFT}' y='{TOP}' width='{width}' height='{height}'>\
             <image xmlns:xlink='http://www.w3.org/1999/xlink' width='{width}' height='{height}' preserveAspectRatio='none' xlink:href='data:image/png;base64,{}'/>\n\
             {marks}<rect width='{width}' height='{height}' fill='none' stroke='black'/></svg>\n\
             <g transform='translate({},{TOP})'>{key}</g>\n",
            BASE64_STANDARD.encode(png(&self.enlarged(), "")?),
            LEFT + width + 18
        );
        Ok(with_elements(&frame, &elements))
    }
}
