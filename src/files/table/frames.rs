//! Where one frame of a table ends, and the next begins.

use super::cells::{cells, is_blank, is_comment, number};
use super::columns::Columns;
use super::preamble::Preamble;
use super::rows::Frame;
use crate::files::lines::{Line, Lines};
use anyhow::{Result, ensure};

/// The positions or counters of a frame's rows, in any order.
#[derive(Clone, Copy, PartialEq)]
struct Cover {
    rows: usize,
    lowest: [f64; 3],
    highest: [f64; 3],
}

impl Cover {
    const NOTHING: Self = Self { rows: 0, lowest: [f64::MAX; 3], highest: [f64::MIN; 3] };

    fn with(self, key: [f64; 3]) -> Self {
        Self {
            rows: self.rows + 1,
            lowest: [0, 1, 2].map(|axis| self.lowest[axis].min(key[axis])),
            highest: [0, 1, 2].map(|axis| self.highest[axis].max(key[axis])),
        }
    }

    fn holds(&self, key: [f64; 3]) -> bool {
        (0..3).all(|axis| (self.lowest[axis]..=self.highest[axis]).contains(&key[axis]))
    }
}

/// The last frame, and their number. Something must mark the start of each, and all must cover the same sites.
pub fn last_frame(
    lines: &mut Lines,
    preamble: &Preamble,
    columns: &Columns,
    sites: Option<usize>,
    earlier: &mut dyn FnMut(Frame) -> Result<()>,
) -> Result<(Frame, usize)> {
    let is_keyed = columns.has_positions() || columns.counter.is_some();
    let (mut frame, mut cover, mut frames, mut line) = (Frame::default(), Cover::NOTHING, 1, Line::default());
    // The first frame, and what ended it.
    let mut first: Option<(Cover, String)> = None;
    let (mut label, mut follows_gap, mut title) = (0.0, false, None);
    let check = |first: &(Cover, String), later: Cover| {
        let (Cover { rows, .. }, cause) = first;
        ensure!(
            later == first.0,
            "{cause}; that starts no new frame, since the first would have {rows} rows, and the next {} or other sites",
            later.rows
        );
        Ok(())
    };
    while lines.next(&mut line)? {
        if is_comment(&line.text) || is_blank(&line.text) {
            follows_gap = true;
            continue;
        }
        let row = match columns.parse(&line, preamble.separator) {
            Ok(row) => row,
            Err(error) if is_title(&line, preamble, columns.width) => {
                title = title.or(Some(error));
                continue;
            }
            Err(error) => return Err(error),
        };
        let is_full = first.as_ref().map(|(first, _)| first.rows).or(sites).map(|rows| rows == cover.rows);
        let cause = match title.take() {
            _ if cover.rows == 0 => None,
            // A title may also stand between the planes of one frame.
            Some(error) if is_full.unwrap_or(!is_keyed || cover.holds(row.key)) => Some(format!("{error:#}")),
            _ if is_keyed && row.key == frame.places.origin => {
                Some(format!("line {}: the site is repeated from line {}", line.number, frame.places.line(0)))
            }
            _ if row.frame != label || follows_gap && is_full == Some(true) => {
                Some(format!("line {}: a gap, or another step", line.number))
            }
            _ => None,
        };
        if let Some(cause) = cause {
            check(first.get_or_insert((cover, cause)), cover)?;
            earlier(core::mem::take(&mut frame))?;
            (cover, frames) = (Cover::NOTHING, frames + 1);
        }
        (cover, label, follows_gap) = (cover.with(row.key), row.frame, false);
        frame.push(columns, row, line.number)?;
    }
    // Words after the last row may be what is left of one.
    title.filter(|_| sites != Some(cover.rows) && !is_keyed || cover.rows == 0).map_or(Ok(()), Err)?;
    ensure!(cover.rows > 0, "no line has three numbers that could be a spin");
    first.map_or(Ok(()), |first| check(&first, cover)).map(|()| (frame, frames))
}

/// A line of the preamble again, or one that is mostly words.
fn is_title(line: &Line, preamble: &Preamble, width: usize) -> bool {
    let cells = cells(&line.text);
    let numbers = cells.iter().filter(|cell| number(cell).is_some()).count();
    let is_wordy = cells.len() < width && numbers < 2
        || cells.first().is_some_and(|cell| number(cell).is_none()) && 2 * numbers < width.min(cells.len());
    is_wordy || preamble.lines.iter().any(|before| before.text == line.text)
}
