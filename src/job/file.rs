//! Job files, in TOML.

use super::keys::toml_values::{toml_of, value_of};
use super::place::Place;
use super::{Job, Study};
use crate::files;
use crate::study::refusal::require;
use crate::study::settings::Group;
use crate::study::settings::slips::slip_in_toml;
use crate::study::{Named, Refusal, Remedy};
use std::path::Path;
use toml::de::{DeTable, DeValue};

impl Job {
    /// The job in a file. A mistake is refused with its line.
    pub fn open(study: Study, path: &Path) -> Result<Self, Refusal> {
        let name = path.display();
        let text = files::read_text(path, MOST_BYTES)
            .map_err(|error| Refusal::Disk(format!("cannot read {name}: {error:#}")))?;
        let job = Self::from_toml(study, &text, &format!("{name}, "))?;
        Ok(Self { file: Some(path.into()), ..job })
    }

    /// The same, from the text of such a file.
    pub fn parse(study: Study, text: &str) -> Result<Self, Refusal> {
        Self::from_toml(study, text.trim_start_matches('\u{feff}'), "")
    }

    /// The same, for the first study that knows the most of its keys.
    #[cfg(feature = "ffi")]
    pub(crate) fn parse_any(text: &str) -> Result<Self, Refusal> {
        let table = DeTable::parse(text.trim_start_matches('\u{feff}'));
        let count_unknown = |&study: &Study| {
            let job = Self::new(study);
            let keys = table.iter().flat_map(|table| table.get_ref().keys());
            keys.filter(|key| job.key(key.get_ref()).is_err()).count()
        };
        let study = [Study::Run, Study::Scan, Study::Transition].into_iter().min_by_key(count_unknown);
        Self::parse(study.unwrap_or(Study::Run), text)
    }

    fn from_toml(study: Study, text: &str, source: &str) -> Result<Self, Refusal> {
        require(text.len() <= MOST_BYTES, "the job has over 16 MiB; give large arrays as `input`")?;
        let line_ends = Vec::from_iter(text.match_indices('\n').map(|(offset, _)| offset));
        let line_at = |offset: usize| 1 + line_ends.partition_point(|&end| end < offset);
        // The parser's own words fit only a line with none of the usual slips.
        let slip_at = |line: usize| slip_in_toml(text.lines().nth(line - 1).unwrap_or_default());
        let table = DeTable::parse(text).map_err(|error| {
            let line = line_at(error.span().map_or(0, |span| span.start));
            let has_backslash = text.lines().nth(line - 1).is_some_and(|line| line.contains('\\'));
            let advice = if has_backslash { BACKSLASHES } else { "" };
            let cause = slip_at(line).map_or_else(|| format!("{}{advice}", error.message()), String::from);
            Refusal::Study(format!("{source}line {line}: {cause}"))
        })?;
        let mut entries = Vec::from_iter(table.get_ref());
        entries.sort_by_key(|(key, _)| key.span().start);

        let mut job = Self::new(study);
        for (key, value) in entries {
            let parts = value.get_ref().as_array().into_iter().flatten();
            let place = Place {
                source: source.into(),
                line: line_at(key.span().start),
                lines_of_parts: parts.map(|part| line_at(part.span().start)).collect(),
            };
            job.take(key.get_ref(), value.get_ref(), &place).map_err(|refusal| {
                let is_unread = value_of(value.get_ref()).is_none();
                let slip = slip_at(place.line).filter(|_| is_unread);
                Refusal::Study(place.before(slip.unwrap_or(&refusal.to_string())))
            })?;
        }
        Ok(job)
    }

    fn take(&mut self, key: &str, value: &DeValue, place: &Place) -> Result<(), Refusal> {
        let key = self.key(key)?;
        let name = key.about().name;
        let refused = |cause: &str| Refusal::Study(format!("`{name}` {cause}"));
        if self.places.contains_key(name) {
            return Err(refused("is given twice, under two names; keep one"));
        }
        if value.as_str().is_some_and(|text| text.contains(char::is_control)) {
            return Err(refused(&format!("has a control character{BACKSLASHES}")));
        }
        let value = value_of(value)
            .ok_or_else(|| refused(&format!("cannot have this value; give {}", key.form())))?;
        self.set_value(name, &value)?;
        self.places.insert(name, place.clone());
        Ok(())
    }

    /// A job file with every setting and its line of help. Those that have no value are comments.
    pub fn to_toml(&self) -> String {
        let mut text = format!("# A job for `{}`, from lebwohl {}\n", self.study.name(), crate::VERSION);
        for group in [Group::Study, Group::Lattice, Group::Kernel, Group::Files] {
            for &key in self.settings.keys().iter().filter(|key| key.about().group == group) {
                let help = Remedy::reword(key.about().help, |remedy| Some(remedy.setting.into()));
                let name = key.about().name;
                text += &match self.settings.in_force(key) {
                    Some(checked) => format!("\n# {help}\n{name} = {}\n", toml_of(&checked.value)),
                    None => format!("\n# {help}\n# {name} =\n"),
                };
            }
        }
        text
    }
}

const MOST_BYTES: usize = 16 << 20;
const BACKSLASHES: &str = "; put a name with backslashes between single quotation marks";
