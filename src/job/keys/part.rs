//! One part of a job, which has some of its replicas or of its shells.

use crate::study::settings::{Group, Kind, Setting, Value};
use std::ffi::OsStr;

pub const PART: Setting<Part> =
    Setting::new("part", "Run only part I of N, counted from 1, and leave it in `checkpoint`")
        .shown_as("I/N")
        .group(Group::Files)
        .needs("checkpoint");

#[derive(Clone, Copy)]
pub struct Part {
    /// From 1.
    pub number: usize,
    pub count: usize,
}

impl Part {
    pub const WHOLE: Self = Self { number: 1, count: 1 };

    /// Whether it has the replica that rows, frames and fields show.
    pub fn has_first(self) -> bool {
        self.number == 1
    }

    /// Its own among so many replicas or shells, counted from 0. They are dealt out like cards.
    pub fn among(self, all: usize) -> impl ExactSizeIterator<Item = usize> {
        (self.number - 1..all).step_by(self.count.max(1))
    }
}

impl core::fmt::Display for Part {
    fn fmt(&self, out: &mut core::fmt::Formatter) -> core::fmt::Result {
        write!(out, "part {} of {}", self.number, self.count)
    }
}

impl Kind for Part {
    fn form() -> String {
        "a part and their number, such as 1/8".into()
    }

    fn parse(text: &OsStr) -> Option<Self> {
        let (number, count) = text.to_str()?.split_once('/')?;
        Some(Self { number: number.parse().ok().filter(|&number| number > 0)?, count: count.parse().ok()? })
    }

    fn value(&self) -> Value {
        Value::Text(format!("{}/{}", self.number, self.count).into())
    }

    fn fits(value: &Value) -> bool {
        matches!(value, Value::Text(_))
    }
}
