//! Text, a line at a time, with a look ahead.

use super::MAX_SITES;
use anyhow::{Result, ensure};
use std::collections::VecDeque;
use std::io::BufRead;

const MAX_LINE_BYTES: usize = 1 << 16;
const MAX_LINES: usize = 2 * MAX_SITES;
/// A look ahead ends after this many lines, or bytes.
const AHEAD: [usize; 2] = [2000, 1 << 22];

#[derive(Clone, Default)]
pub struct Line {
    /// From 1.
    pub number: usize,
    pub text: String,
    /// Whether it was too long, and goes on in the next.
    pub is_cut: bool,
}

pub struct Lines<'a> {
    bytes: &'a mut dyn BufRead,
    ahead: VecDeque<Line>,
    buffer: Vec<u8>,
    /// The lines that have ended.
    count: usize,
    follows_return: bool,
}

impl<'a> Lines<'a> {
    pub fn new(bytes: &'a mut dyn BufRead) -> Self {
        Self { bytes, ahead: VecDeque::new(), buffer: Vec::new(), count: 0, follows_return: false }
    }

    /// Puts the next line into `line`. False at the end.
    pub fn next(&mut self, line: &mut Line) -> Result<bool> {
        match self.ahead.pop_front() {
            Some(first) => *line = first,
            None => return self.read(line),
        }
        Ok(true)
    }

    /// The lines that come next, which stay to be read.
    pub fn look_ahead(&mut self) -> Result<&[Line]> {
        let (mut line, mut bytes) = (Line::default(), 0);
        while self.ahead.len() < AHEAD[0] && bytes < AHEAD[1] && self.read(&mut line)? {
            bytes += line.text.len();
            self.ahead.push_back(core::mem::take(&mut line));
        }
        Ok(self.ahead.make_contiguous())
    }

    fn read(&mut self, line: &mut Line) -> Result<bool> {
        (line.number, line.is_cut) = (self.count + 1, false);
        self.buffer.clear();
        loop {
            let bytes = self.bytes.fill_buf()?;
            if core::mem::take(&mut self.follows_return) && bytes.first() == Some(&b'\n') {
                self.bytes.consume(1);
                continue;
            }
            if bytes.is_empty() && self.buffer.is_empty() {
                return Ok(false);
            }
            let room = MAX_LINE_BYTES.saturating_sub(self.buffer.len());
            let window = &bytes[..bytes.len().min(room.max(1))];
            line.is_cut = room == 0 && matches!(window, [b' ' | b'\t' | b',']);
            let end = if line.is_cut { Some(0) } else { memchr::memchr3(b'\n', b'\r', 0, window) };
            let (length, last) = (end.unwrap_or(window.len()), end.map(|end| window[end]));
            ensure!(
                last != Some(0),
                "the file is not text, nor of another format that is read; save it as CSV or .npy"
            );
            let is_whole = last.is_some() || window.is_empty();
            self.buffer.extend(&window[..length]);
            ensure!(
                self.buffer.len() < MAX_LINE_BYTES + 100,
                "line {}: longer than the limit of 64 KiB",
                line.number
            );
            self.bytes.consume(length + usize::from(last.is_some()));
            if is_whole {
                self.follows_return = last == Some(b'\r');
                break;
            }
        }
        self.count += usize::from(!line.is_cut);
        ensure!(self.count <= MAX_LINES, "more lines than the limit of {MAX_LINES}");
        line.text.clear();
        // Bytes that are no UTF-8 can only be in words, which may be lost.
        match core::str::from_utf8(&self.buffer) {
            Ok(text) => line.text.push_str(text.trim_end_matches('\u{1a}')),
            Err(_) => line.text.push_str(&String::from_utf8_lossy(&self.buffer)),
        }
        Ok(true)
    }
}
