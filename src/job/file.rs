//! Job files, in TOML.

use super::keys::toml_values::{toml_of, value_of};
use super::{Job, Study};
use crate::files;
use crate::study::settings::Group;
use crate::study::{Named, Refusal, Remedy};
use std::path::Path;
use toml::de::{DeTable, DeValue};

impl Job {
    /// The job in a file. A mistake is refused with its line.
    pub fn open(study: Study, path: &Path) -> Result<Self, Refusal> {
        let name = path.display();
        let text = files::read_text(path)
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
        let line_at = |offset: usize| 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        let place = |offset: usize| format!("{source}line {}", line_at(offset));
        let table = DeTable::parse(text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            let line = text.lines().nth(line_at(offset) - 1).unwrap_or_default();
            let advice = if line.contains('\\') { BACKSLASHES } else { "" };
            Refusal::Study(format!("{}: {}{advice}", place(offset), error.message()))
        })?;
        let mut entries = Vec::from_iter(table.get_ref());
        entries.sort_by_key(|(key, _)| key.span().start);

        let mut job = Self::new(study);
        for (key, value) in entries {
            let place = place(key.span().start);
            job.take(key.get_ref(), value.get_ref(), &place)
                .map_err(|refusal| Refusal::Study(format!("{place}: {refusal}")))?;
        }
        Ok(job)
    }

    fn take(&mut self, key: &str, value: &DeValue, place: &str) -> Result<(), Refusal> {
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
        self.places.insert(name, place.into());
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

const BACKSLASHES: &str = "; put a name with backslashes between single quotation marks";
