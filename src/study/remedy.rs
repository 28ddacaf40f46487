//! What to change, as data.
//!
//! A message names a setting as a job file spells it, between backticks: `` `steps = 4000` `` or `` `equilibrate` ``.
//! Each front turns those into its own spelling with [`Remedy::reword`].

use core::fmt;

/// A setting that a message asks for, and perhaps the value that it should get.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remedy<'a> {
    /// Its key in a job file, or the name of a study.
    pub setting: &'a str,
    /// As in a job file, so a name has its quotation marks.
    pub value: Option<&'a str>,
}

impl<'a> Remedy<'a> {
    /// Those in a refusal or a warning.
    ///
    /// ```
    /// let remedies = lebwohl::study::Remedy::all_in("the run is too short; use `steps = 4000` at least");
    /// assert_eq!((remedies[0].setting, remedies[0].value), ("steps", Some("4000")));
    /// ```
    pub fn all_in(message: &'a str) -> Vec<Self> {
        let mut remedies = Vec::new();
        Self::reword(message, |remedy| {
            remedies.push(remedy);
            None
        });
        remedies
    }

    /// `message`, with each remedy as `spell` gives it. One for which that gives nothing stays as it is.
    pub fn reword(message: &'a str, mut spell: impl FnMut(Self) -> Option<String>) -> String {
        let mut reworded = String::new();
        let mut rest = message;
        while let Some((before, after)) = rest.split_once('`') {
            reworded += before;
            let spelled = after.split_once('`').and_then(|(inside, later)| {
                let words = spell(Self::parse(inside)?)?;
                Some((words, later))
            });
            let (words, later) = spelled.unwrap_or(("`".into(), after));
            reworded += &words;
            rest = later;
        }
        reworded + rest
    }

    fn parse(text: &'a str) -> Option<Self> {
        let (setting, value) =
            text.split_once(" = ").map_or((text, None), |(name, value)| (name, Some(value)));
        super::names::is_identifier(setting).then_some(Self { setting, value })
    }
}

impl fmt::Display for Remedy<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.value {
            Some(value) => write!(out, "`{} = {value}`", self.setting),
            None => write!(out, "`{}`", self.setting),
        }
    }
}
