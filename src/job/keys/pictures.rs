//! The settings of the pictures of one field, which a run and the tool's `draw` share.

use crate::study::settings::Group::Files;
use crate::study::settings::{Key, Kind, Setting, Value};
use crate::study::vector::AXES;
use std::ffi::OsStr;
use std::path::PathBuf;

pub const SLICE_PLANE: Setting<SlicePlane> = Setting::new(
    "slice_plane",
    "The plane of `slice`: x, y or z for the middle one, or such as y=3 [default: y, or an axis of length 1]",
)
.shown_as("PLANE")
.only("with `slice`", |settings| settings.is_given(&SLICE));
pub const SLICE: Setting<PathBuf> =
    Setting::new("slice", "Draw the directors of one plane, as SVG").shown_as("FILE").group(Files);
pub const TEXTURE: Setting<PathBuf> = Setting::new(
    "texture",
    "Draw the texture between polarizers, as SVG, or as a bare image if the name ends in .png",
)
.shown_as("FILE")
.group(Files);
pub const DEFECTS: Setting<PathBuf> = Setting::new(
    "defects",
    "List the disclinations with their lengths in NAME.csv, and draw them in NAME.svg",
)
.shown_as("NAME")
.group(Files);

pub const KEYS: [&dyn Key; 4] = [&SLICE_PLANE, &SLICE, &TEXTURE, &DEFECTS];

#[derive(Clone, Copy)]
pub struct SlicePlane {
    pub axis: usize,
    /// None is the middle.
    pub level: Option<usize>,
}

impl Kind for SlicePlane {
    fn form() -> String {
        "x, y or z, or a plane such as y=3".into()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        let text = text.to_str()?;
        let (axis, level) = text.split_once('=').map_or((text, None), |(axis, level)| (axis, Some(level)));
        let axis = AXES.iter().position(|&name| name == axis)?;
        Some(Self { axis, level: level.map(str::parse).transpose().ok()? })
    }

    fn value(&self) -> Value {
        let level = self.level.map(|level| format!("={level}")).unwrap_or_default();
        Value::Text(format!("{}{level}", AXES[self.axis]).into())
    }

    fn fits(value: &Value) -> bool {
        matches!(value, Value::Text(_))
    }
}
