//! From a file's bytes to rows of cells.

use super::sites::MAX_SITES;
use anyhow::{Context, Result, bail, ensure};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use std::io::Read;
use std::path::Path;

const MAX_BYTES: u64 = 1 << 31;
const MAX_LINE_BYTES: usize = 1 << 16;
const COMMENT_MARKS: [char; 3] = ['#', '!', '%'];

/// The text, with a line feed for each line's end.
pub fn load(path: &Path) -> Result<String> {
    const TOO_LARGE: &str = "the file is larger than the limit of 2 GiB";
    let (file, mut bytes) = (std::fs::File::open(path)?, Vec::new());
    ensure!(file.metadata()?.len() <= MAX_BYTES, TOO_LARGE);
    ensure!(file.take(MAX_BYTES + 1).read_to_end(&mut bytes)? as u64 <= MAX_BYTES, TOO_LARGE);
    // A byte-order mark overrides this guess. Bytes that are no UTF-8 can only be in words, which may be lost.
    let guess = match bytes[..] {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ => UTF_8,
    };
    let text = guess.decode(&bytes).0;
    ensure!(!text.contains('\0'), "the file is not text; save it as CSV or plain text");
    Ok(text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n"))
}

/// A number as Rust, Fortran or a spreadsheet writes it. A comma is a decimal mark here, since it has not split the cell.
pub fn number(cell: &str) -> Option<f64> {
    cell.parse().ok().or_else(|| {
        let cell = cell.replace(['D', 'd'], "e").replace('\u{2212}', "-").replacen(',', ".", 1);
        // Fortran leaves out the letter before an exponent of three digits.
        let bare = cell
            .split_at_checked(cell.len().saturating_sub(4))
            .filter(|(digits, exponent)| digits.contains('.') && exponent.starts_with(['+', '-']));
        cell.parse()
            .ok()
            .or_else(|| bare.and_then(|(digits, exponent)| format!("{digits}e{exponent}").parse().ok()))
    })
}

/// Splits at `separator`, or else at blanks, but never within double quotes.
fn split(line: &str, separator: Option<char>) -> Vec<&str> {
    let mut is_quoted = false;
    let is_boundary = |letter: char| {
        is_quoted ^= letter == '"';
        !is_quoted && separator.map_or(letter.is_whitespace(), |separator| letter == separator)
    };
    let pieces = line.split(is_boundary).filter(|piece| separator.is_some() || !piece.is_empty());
    let mut cells: Vec<&str> = pieces.map(|piece| piece.trim().trim_matches(['"', '\'']).trim()).collect();
    while cells.last() == Some(&"") {
        cells.pop();
    }
    cells
}

/// The cells of a line, by the separator that gives it the most numbers.
fn cells(line: &str) -> Vec<&str> {
    let has = |separator: char| line.contains(separator);
    if has(';') {
        return split(line, Some(';'));
    }
    let by_blanks = split(line, None);
    // Between blanks, a comma within a cell is a decimal mark.
    let commas_split = has(',')
        && by_blanks
            .iter()
            .filter(|cell| number(cell).is_some() && !cell.ends_with(',') && !cell.starts_with(','))
            .count()
            < 3;
    match (commas_split, has('\t')) {
        (true, _) => split(line, Some(',')),
        // Tabs keep empty cells and blanks in names, unless they only pad.
        (false, true)
            if !line.contains("\t\t")
                && !line.starts_with('\t')
                && split(line, Some('\t')).iter().all(|cell| !is_spaced_numbers(cell)) =>
        {
            split(line, Some('\t'))
        }
        _ => by_blanks,
    }
}

fn is_spaced_numbers(cell: &str) -> bool {
    cell.contains(' ') && cell.split_whitespace().all(|word| number(word).is_some())
}

#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// From 1.
    pub number: usize,
    text: &'a str,
}

impl<'a> Line<'a> {
    pub fn cells(self) -> Vec<&'a str> {
        cells(self.text)
    }

    /// The cells of a line that may name the columns: without a comment mark, or a label that ends in a colon.
    pub fn words(self) -> Vec<&'a str> {
        let text = self.text.trim_start_matches([' ', '/']).trim_start_matches(COMMENT_MARKS);
        let text = text.split_once(": ").map_or(text, |(_, after)| after);
        cells(if self.is_comment() { text } else { Line { text, ..self }.without_comment().text })
    }

    fn is_comment(self) -> bool {
        let start = self.text.trim_start().trim_start_matches('"');
        start.starts_with(COMMENT_MARKS) || start.starts_with("//")
    }

    fn without_comment(self) -> Self {
        let mut is_quoted = false;
        let starts_comment = |&(at, letter): &(usize, char)| {
            is_quoted ^= letter == '"';
            let rest = &self.text[at..];
            let is_mark = letter == '#' || letter == '!' || rest.starts_with("//") || rest.starts_with(" %");
            // A spreadsheet's "#N/A" is a cell.
            let starts_cell = self.text[..at].ends_with([',', ';', '\t'])
                && rest[letter.len_utf8()..].starts_with(char::is_uppercase);
            !is_quoted && is_mark && !starts_cell
        };
        let end = self.text.char_indices().find(starts_comment).map_or(self.text.len(), |(at, _)| at);
        Self { text: &self.text[..end], ..self }
    }

    fn is_blank(self) -> bool {
        self.text.chars().all(|letter| letter.is_whitespace() || ",;\"".contains(letter))
    }

    /// Which cells are numbers.
    fn pattern(self) -> Vec<bool> {
        self.without_comment().cells().into_iter().map(|cell| number(cell).is_some()).collect()
    }
}

/// A table, cut into what comes before the data and the rows of data.
pub struct Sheet<'a> {
    pub preamble: Vec<Line<'a>>,
    pub rows: Vec<Line<'a>>,
    /// The sides, if a line of three whole numbers before the rows gives them.
    pub stated_size: Option<[usize; 3]>,
    pub width: usize,
}

impl<'a> Sheet<'a> {
    pub fn new(text: &'a str) -> Result<Self> {
        let mut lines = Vec::new();
        for line in
            text.lines().zip(1..).map(|(text, number)| Line { number, text }).filter(|line| !line.is_blank())
        {
            ensure!(
                line.text.len() <= MAX_LINE_BYTES,
                "line {}: longer than the limit of 64 KiB; give one site a line",
                line.number
            );
            ensure!(
                lines.len() < 2 * MAX_SITES,
                "line {}: more lines than the limit of {MAX_SITES} sites needs",
                line.number
            );
            lines.push(line);
        }
        let typical = lines
            .iter()
            .rev()
            .filter(|line| !line.is_comment())
            .map(|line| line.pattern())
            .find(|pattern| count_true(pattern) >= 3);
        let typical = typical.context("no line has three numbers; give sx sy sz for each site")?;
        let starts_data = |line: &Line| {
            let pattern = line.pattern();
            let is_nearly_typical = pattern.len() == typical.len()
                && pattern.iter().zip(&typical).filter(|(a, b)| a != b).count() <= 1;
            let is_mostly_numbers =
                pattern.len() >= 3 && pattern[0] && 2 * count_true(&pattern) > pattern.len();
            !line.is_comment() && (is_nearly_typical || is_mostly_numbers)
        };
        let data = lines.split_off(lines.iter().position(starts_data).unwrap_or_default());
        let mut rows: Vec<_> =
            data.into_iter().filter(|line| !line.is_comment()).map(Line::without_comment).collect();

        let sides = rows[0].cells().iter().map(|cell| cell.parse().ok()).collect::<Option<Vec<usize>>>();
        let counts_rows = |sides: &[usize; 3]| {
            rows.len() > 2
                && sides.iter().try_fold(1, |sites: usize, &side| sites.checked_mul(side))
                    == Some(rows.len() - 1)
        };
        let stated_size = sides.and_then(|sides| sides.try_into().ok()).filter(counts_rows);
        if stated_size.is_some() {
            rows.remove(0);
        }
        Ok(Self { preamble: lines, width: rows[0].cells().len(), rows, stated_size })
    }

    /// The numbers in some columns of a row.
    pub fn numbers<const N: usize>(&self, row: Line, columns: [usize; N]) -> Result<[f64; N]> {
        let (cells, mut numbers) = (row.cells(), [0.0; N]);
        // A spreadsheet may leave the last cells of an extra column empty, so only blanks must split every row alike.
        let fits = cells.len() == self.width
            || row.text.contains([',', ';'])
                && cells.len() < self.width
                && row.text.trim_end().ends_with([',', ';']);
        ensure!(
            fits,
            "line {}: the row has {} cells, where line {} has {}",
            row.number,
            cells.len(),
            self.rows[0].number,
            self.width
        );
        for (value, column) in numbers.iter_mut().zip(columns) {
            let cell = cells.get(column).copied().unwrap_or_default();
            match number(cell) {
                Some(found) if found.is_finite() => *value = found,
                _ => bail!(
                    "line {}: column {} holds {:?}, which is no finite number",
                    row.number,
                    column + 1,
                    cell.chars().take(30).collect::<String>()
                ),
            }
        }
        Ok(numbers)
    }
}

fn count_true(pattern: &[bool]) -> usize {
    pattern.iter().filter(|&&is_number| is_number).count()
}
