//! I(q, ω) as a map.

use super::map::{ColourScale, Map};
use crate::study::{Image, Wave};
use std::io;

const POWER: ColourScale =
    ColourScale(&[[4, 4, 24], [70, 16, 110], [170, 50, 110], [245, 130, 50], [252, 250, 180]]);
const DECADES: f64 = 3.0;

/// Each wave is scaled to its own peak, on a logarithmic scale.
pub fn spectrum(waves: &[Wave], title: &str, description: &str) -> io::Result<String> {
    let Some(Wave { number, power, periods: [x, y, z], .. }) =
        waves.first().filter(|wave| wave.power.len() > 1)
    else {
        return Err(io::Error::other("the spectrum is empty"));
    };
    let peaks = Vec::from_iter(
        waves.iter().map(|wave| wave.power.iter().map(|(_, power)| power.value).fold(0.0, f64::max)),
    );
    let shade = |step: usize, index: usize| {
        POWER.at(1.0 + (waves[index].power[step].1.value / peaks[index]).log10() / DECADES)
    };
    let map = Map {
        title: title.into(),
        axes: [
            (format!("q × spacing, along {x},{y},{z}"), number * 0.5..number * (waves.len() as f64 + 0.5)),
            ("ω".into(), power[1].0 * -0.5..power[1].0 * (power.len() as f64 - 0.5)),
        ],
        extent: [480.0, 420.0],
        image: &Image {
            size: [waves.len(), power.len()],
            pixels: (0..power.len() * waves.len())
                .map(|pixel| shade(pixel / waves.len(), pixel % waves.len()))
                .collect(),
        },
        is_smooth: false,
    };
    map.draw(description, "", &POWER.bar("I over its peak", &["0.001", "0.01", "0.1", "1"]))
}
