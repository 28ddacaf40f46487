//! Where a setting stands in a job file.

/// The line of a key, and those of the parts of its list.
#[derive(Clone)]
pub struct Place {
    /// The file's name with a comma, or nothing.
    pub source: String,
    pub line: usize,
    pub lines_of_parts: Vec<usize>,
}

impl Place {
    /// `message`, with the line in front. If it names a part, as in "wall 2 of `walls`", the line is that part's.
    pub fn before(&self, message: &str) -> String {
        let number =
            message.split_once(" of `").and_then(|(start, _)| start.rsplit(' ').next()?.parse().ok());
        let of_part = number.and_then(|number: usize| self.lines_of_parts.get(number.checked_sub(1)?));
        format!("{}line {}: {message}", self.source, of_part.unwrap_or(&self.line))
    }
}
