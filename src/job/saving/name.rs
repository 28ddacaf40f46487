//! Text in a checkpoint that may be the name of a file, and so need not be UTF-8.

use serde::{Deserialize, Serialize};
use std::ffi::{OsStr, OsString};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Name {
    Text(String),
    Raw(OsString),
}

impl Name {
    pub fn new(text: impl Into<OsString>) -> Self {
        text.into().into_string().map_or_else(Self::Raw, Self::Text)
    }
}

impl core::ops::Deref for Name {
    type Target = OsStr;

    fn deref(&self) -> &OsStr {
        match self {
            Self::Text(text) => text.as_ref(),
            Self::Raw(raw) => raw,
        }
    }
}
