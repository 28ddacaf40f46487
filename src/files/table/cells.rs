//! From a line to its cells, and from a cell to its number.

const COMMENT_MARKS: [char; 3] = ['#', '!', '%'];
/// The most copies that Fortran's `3*0.0` may stand for in a row.
const MAX_REPEAT: usize = 64;

/// What stands between cells. None is any run of blanks.
pub type Separator = Option<char>;
pub const SEPARATORS: [Separator; 4] = [Some(';'), Some(','), Some('\t'), None];

/// A number as Rust, Fortran or a spreadsheet writes it. A comma is a decimal mark here, since it has not split the cell.
pub fn number(cell: &str) -> Option<f64> {
    cell.parse().ok().or_else(|| {
        if cell.starts_with(',') || cell.ends_with(',') {
            return None;
        }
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

pub fn is_comment(line: &str) -> bool {
    let start = line.trim_start().trim_start_matches('"');
    (start.starts_with(COMMENT_MARKS) && !is_spreadsheet_error(start)) || start.starts_with("//")
}

fn is_spreadsheet_error(text: &str) -> bool {
    ["#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!", "#NULL!"]
        .iter()
        .any(|error| text.starts_with(error))
}

pub fn is_blank(line: &str) -> bool {
    line.chars().all(|letter| letter.is_whitespace() || ",;\"".contains(letter))
}

pub fn without_comment(line: &str) -> &str {
    let (mut is_quoted, mut is_in_error) = (false, false);
    let starts_comment = |&(at, letter): &(usize, char)| {
        let rest = &line[at..];
        is_quoted ^= letter == '"';
        is_in_error = is_spreadsheet_error(rest) || is_in_error && !" \t,;".contains(letter);
        !is_quoted
            && !is_in_error
            && (letter == '#' || letter == '!' || rest.starts_with("//") || rest.starts_with(" %"))
    };
    &line[..line.char_indices().find(starts_comment).map_or(line.len(), |(at, _)| at)]
}

/// A line that may name the columns, without its comment mark or a label that ends in a colon.
pub fn heading(line: &str) -> &str {
    let text = line.trim_start_matches([' ', '/']).trim_start_matches(COMMENT_MARKS);
    let text = text.split_once(": ").map_or(text, |(_, after)| after);
    if is_comment(line) { text } else { without_comment(text) }
}

/// Never splits within double quotes. Empty cells at the end are left out.
pub fn split(line: &str, separator: Separator) -> Vec<&str> {
    let mut is_quoted = false;
    let is_boundary = |letter: char| {
        is_quoted ^= letter == '"';
        !is_quoted && separator.map_or(letter.is_whitespace(), |separator| letter == separator)
    };
    let mut cells = Vec::new();
    for piece in line.split(is_boundary).filter(|piece| separator.is_some() || !piece.is_empty()) {
        push_fortran(&mut cells, piece.trim().trim_matches(['"', '\'']).trim());
    }
    while cells.last() == Some(&"") {
        cells.pop();
    }
    cells
}

/// Fortran writes `2*0.5` for two equal numbers, and lets a minus sign touch the number before it.
fn push_fortran<'a>(cells: &mut Vec<&'a str>, cell: &'a str) {
    if let Some((count @ 1..=MAX_REPEAT, value)) = repeated(cell) {
        return cells.extend(core::iter::repeat_n(value, count));
    }
    let follows_digit = |&at: &usize| cell[..at].ends_with(|letter: char| letter.is_ascii_digit());
    let signs = cell.match_indices('-').map(|(at, _)| at).filter(follows_digit);
    let bounds: Vec<usize> = [0].into_iter().chain(signs).chain([cell.len()]).collect();
    let pieces = || bounds.windows(2).map(|pair| &cell[pair[0]..pair[1]]);
    if bounds.len() > 2
        && pieces().all(|piece| number(piece).is_some())
        && pieces().skip(1).all(|piece| piece.contains('.'))
    {
        cells.extend(pieces());
    } else {
        cells.push(cell);
    }
}

pub fn repeated(cell: &str) -> Option<(usize, &str)> {
    let (count, value) = cell.split_once('*')?;
    number(value).and(count.parse().ok()).map(|count| (count, value))
}

/// The separator that gives a line the most numbers, and then the fewest other cells.
pub fn best_separator(line: &str) -> Separator {
    let score = |separator: &Separator| {
        let cells = split(line, *separator);
        let numbers = cells.iter().filter(|cell| number(cell).is_some()).count();
        (core::cmp::Reverse(numbers), cells.len() - numbers)
    };
    SEPARATORS
        .into_iter()
        .filter(|separator| separator.is_none_or(|separator| line.contains(separator)))
        .min_by_key(score)
        .flatten()
}

/// The cells of a line that is taken by itself.
pub fn cells(line: &str) -> Vec<&str> {
    let line = without_comment(line);
    split(line, best_separator(line))
}

/// The cells of a line with nothing but `separator` between them, which most are. It may be wrong for any other.
pub fn split_plain<'a>(line: &'a str, separator: Separator, cells: &mut [&'a str]) -> bool {
    fn fill<'a>(mut pieces: impl Iterator<Item = &'a str>, cells: &mut [&'a str]) -> bool {
        cells.iter_mut().all(|cell| pieces.next().map(|piece| *cell = piece.trim_ascii()).is_some())
            && pieces.next().is_none()
    }
    memchr::memchr3(b'"', b'#', b'!', line.as_bytes()).is_none()
        && match separator {
            Some(separator) => fill(line.split(separator), cells),
            None => fill(line.split_ascii_whitespace(), cells),
        }
}
