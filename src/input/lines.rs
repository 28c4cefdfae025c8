//! Numbered lines of text, handed over as they arrive, and the rule that skips a header.

use std::collections::VecDeque;
use std::fmt::Display;
use std::io::{self, BufRead};
use std::sync::Arc;

use super::decode::{Opened, unreadable};
use super::number::Numeral;
use super::source::{Header, Origin, Place, Placed, Records, Source, stream};
use crate::error::{Error, ErrorKind, Result, shorten};
use crate::limits;
use crate::memory::describe;

/// What spreadsheets put in a cell that they cannot compute or show. These are no comments.
const CELL_ERRORS: [&str; 7] = ["#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#DIV/0!"];

/// What other programs write in place of a number that they lack.
const MISSING_VALUES: [&str; 7] = ["nan", "na", "n/a", "inf", "infinity", "null", "none"];

/// Letters that get typed for 0 and 1.
const DIGIT_LOOKALIKES: [char; 4] = ['O', 'o', 'I', 'l'];

/// How many words of a line are weighed to tell a title from data.
const WEIGHED_WORDS: usize = 1000;

/// How far a reader may look ahead, blank lines included.
const LOOKAHEAD_LINES: usize = 4096;

/// A line without its ending.
#[derive(Clone, Debug, Default)]
pub(super) struct Line {
    pub(super) number: u64,
    pub(super) text: String,
}

enum Feed {
    Text { reader: Box<dyn BufRead + Send>, after_return: bool },
    Arguments(std::vec::IntoIter<String>),
    Ended,
}

pub(super) struct Lines {
    pub(super) name: String,
    pub(super) header: Header,
    /// Whether `#` starts a comment.
    pub(super) comments: bool,
    /// Whether a row of empty cells is data.
    pub(super) empty_rows: bool,
    /// A line that starts with one of these is data, though it looks blank or like a comment.
    pub(super) literals: Vec<String>,
    on_note: Arc<dyn Fn(&str) + Send + Sync>,
    feed: Feed,
    from_arguments: bool,
    prefix: Arc<str>,
    count: u64,
    ahead: VecDeque<Line>,
    started: bool,
    skipped: Option<String>,
}

impl Lines {
    pub(super) fn open(source: Source) -> Result<Self> {
        Self::new(Opened::new(source)?)
    }

    pub(super) fn new(opened: Opened) -> Result<Self> {
        let name = opened.name.clone();
        let Source { origin, header, on_note } = opened.source.clone();
        let (feed, prefix) = match origin {
            Origin::Arguments(list) => (Feed::Arguments(list.into_iter()), "argument".into()),
            _ => {
                let reader = opened.into_text()?;
                (Feed::Text { reader, after_return: false }, format!("{name}, line").into())
            }
        };
        Ok(Self {
            name,
            header,
            comments: true,
            empty_rows: false,
            literals: Vec::new(),
            on_note,
            from_arguments: matches!(feed, Feed::Arguments(_)),
            feed,
            prefix,
            count: 0,
            ahead: VecDeque::new(),
            started: false,
            skipped: None,
        })
    }

    pub(super) fn place(&self, number: u64) -> Place {
        Place { prefix: Arc::clone(&self.prefix), number }
    }

    pub(super) fn note(&self, number: u64, what: impl Display) {
        (self.on_note)(&format!("{}: {what}", self.place(number)));
    }

    pub(super) fn are_arguments(&self) -> bool {
        self.from_arguments
    }

    /// The next line, whatever it holds.
    pub(super) fn raw(&mut self) -> Result<Option<Line>> {
        self.ahead.pop_front().map_or_else(|| self.read(), |line| Ok(Some(line)))
    }

    /// The next line that is neither blank nor a comment.
    pub(super) fn content(&mut self) -> Result<Option<Line>> {
        loop {
            match self.raw()? {
                Some(line) if !self.has_content(&line.text) => {}
                other => return Ok(other),
            }
        }
    }

    /// The line that [`Self::content`] would give after `skip` others.
    pub(super) fn peek(&mut self, mut skip: usize) -> Result<Option<&str>> {
        let Some(first) = self.content()? else { return Ok(None) };
        self.ahead.push_front(first);
        for position in 0..LOOKAHEAD_LINES {
            if position == self.ahead.len() {
                let Some(line) = self.read()? else { break };
                self.ahead.push_back(line);
            }
            if self.has_content(&self.ahead[position].text) {
                if skip == 0 {
                    return Ok(Some(&self.ahead[position].text));
                }
                skip -= 1;
            }
        }
        Ok(None)
    }

    /// The number of the line that comes next.
    pub(super) fn next_number(&self) -> u64 {
        self.ahead.front().map_or(self.count + 1, |line| line.number)
    }

    /// Whether [`Self::judge`] has yet to see a line, and nobody has said if that is a header.
    pub(super) fn header_is_open(&self) -> bool {
        !self.started && self.header == Header::Auto
    }

    /// Records that a reader has recognised a header by itself.
    pub(super) fn header_found(&mut self) {
        self.started = true;
    }

    /// The header rule: what becomes of a `line` that `parsed` so; `None` if it is passed over.
    ///
    /// A first line that is mostly numbers, that `resembles_data` in the reader's own way, or that
    /// nothing follows, is a mistake and no title.
    /// A header may come again, as in files that were concatenated.
    pub(super) fn judge<T>(
        &mut self,
        line: Line,
        parsed: Result<T>,
        resembles_data: impl FnOnce(&str) -> bool,
    ) -> Result<Option<Placed<T>>> {
        let open = self.header_is_open();
        let declared = !std::mem::replace(&mut self.started, true) && self.header == Header::Yes;
        let place = self.place(line.number);
        match parsed {
            _ if declared => {}
            Ok(value) => return Ok(Some(Placed { value, place })),
            Err(_) if self.skipped.as_ref() == Some(&line.text) => {}
            Err(error) if !open || error.kind() != ErrorKind::Input => return Err(error.at(place)),
            Err(error) if !starts_with_letter(&line.text) => return Err(error.at(place)),
            Err(error)
                if is_mostly_numbers(&line.text)
                    || resembles_data(&line.text)
                    || self.peek(0)?.is_none() =>
            {
                let message = format!("{error} (if this line is a header, give --header yes)");
                return Err(Error::input(message).at(place));
            }
            Err(_) => self.note_skipped(&line),
        }
        self.skipped = Some(line.text);
        Ok(None)
    }

    pub(super) fn note_skipped(&self, line: &Line) {
        self.note(line.number, format!("skipped '{}' as a header", shorten(line.text.trim())));
    }

    /// A value from each line with content, under the header rule.
    pub(super) fn parse_each<T>(
        mut self,
        mut parse: impl FnMut(&str) -> Result<T> + Send + 'static,
        resembles_data: impl Fn(&str) -> bool + Send + 'static,
    ) -> Records<T> {
        stream(move || {
            while let Some(line) = self.content()? {
                let parsed = parse(&line.text);
                if let Some(record) = self.judge(line, parsed, &resembles_data)? {
                    return Ok(Some(record));
                }
            }
            Ok(None)
        })
    }

    fn has_content(&self, text: &str) -> bool {
        let text = text.trim_start();
        let has_prefix = |prefix: &str| text.starts_with(prefix);
        if self.from_arguments || self.literals.iter().any(|literal| has_prefix(literal)) {
            return true;
        }
        // A spreadsheet quotes a comment that holds a comma.
        if self.comments && self.literals.is_empty() && has_prefix("\"# ") {
            return false;
        }
        if self.comments && has_prefix("#") {
            return CELL_ERRORS.into_iter().any(has_prefix);
        }
        !text.is_empty() && (self.empty_rows || !is_empty_row(text))
    }

    fn read(&mut self) -> Result<Option<Line>> {
        let number = self.count + 1;
        let text = match &mut self.feed {
            Feed::Ended => None,
            Feed::Arguments(arguments) => arguments.next(),
            Feed::Text { reader, after_return } => read_line(reader, after_return, &self.name)
                .and_then(|bytes| bytes.map(|bytes| decode(bytes, self.comments)).transpose())
                .map_err(|error| match error.kind() {
                    ErrorKind::Io => error,
                    _ => error.at(self.place(number)),
                })?,
        };
        match text {
            Some(_) => self.count = number,
            None => self.feed = Feed::Ended,
        }
        Ok(text.map(|text| Line { number, text }))
    }
}

pub(super) fn starts_with_letter(text: &str) -> bool {
    text.trim_start().trim_start_matches(['"', '\'']).starts_with(char::is_alphabetic)
}

/// Whether most words of `text` are numbers or missing values. The first may start with a letter
/// that was typed for a digit.
fn is_mostly_numbers(text: &str) -> bool {
    let is_number = |(position, word): &(usize, &str)| {
        let rest = word.strip_prefix(DIGIT_LOOKALIKES).filter(|_| *position == 0).unwrap_or(word);
        MISSING_VALUES.iter().any(|missing| word.eq_ignore_ascii_case(missing))
            || Numeral::new(rest).is_ok()
            || rest.chars().all(|c| c.is_ascii_digit() || "+-._/|()[]{}".contains(c))
    };
    let words = text
        .split(|c: char| c.is_whitespace() || ",;\"'".contains(c))
        .filter(|word| word.contains(char::is_alphanumeric))
        .take(WEIGHED_WORDS)
        .enumerate();
    2 * words.clone().filter(is_number).count() > words.count()
}

/// Whether `text` is how a spreadsheet saves a row with nothing in it, such as `;;` or `"",""`.
pub(super) fn is_empty_row(text: &str) -> bool {
    text.starts_with([',', ';', '"'])
        && text.split([',', ';', '\t']).all(|cell| matches!(cell.trim(), "" | "\"\""))
}

/// The bytes up to LF, CR or CRLF. It returns at a CR, without waiting to see if a LF follows.
fn read_line(
    reader: &mut dyn BufRead,
    after_return: &mut bool,
    name: &str,
) -> Result<Option<Vec<u8>>> {
    let mut line = Vec::new();
    loop {
        let buffer = match reader.fill_buf() {
            Ok([]) => return Ok(Some(line).filter(|line| !line.is_empty())),
            Ok(buffer) => buffer,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Err(unreadable(name, error)),
        };
        if std::mem::take(after_return) && buffer[0] == b'\n' {
            reader.consume(1);
            continue;
        }
        let end = memchr::memchr3(b'\n', b'\r', 0, buffer);
        let length = end.unwrap_or(buffer.len());
        if line.len() + length > limits::LINE_BYTES {
            return Err(too_long("the line"));
        }
        line.try_reserve(length).map_err(|_| {
            Error::new(ErrorKind::Memory, "the line does not fit in memory; give one record a line")
        })?;
        line.extend_from_slice(&buffer[..length]);
        let ending = end.map(|end| buffer[end]);
        reader.consume(length + usize::from(end.is_some()));
        match ending {
            None => {}
            Some(0) => return Err(Error::input("it has a zero byte, so it is not text in UTF-8")),
            Some(ending) => {
                *after_return = ending == b'\r';
                return Ok(Some(line));
            }
        }
    }
}

pub(super) fn too_long(what: &str) -> Error {
    let limit = describe(limits::LINE_BYTES as u64);
    Error::input(format!("{what} is longer than the limit of {limit}; give one record a line"))
}

fn decode(mut bytes: Vec<u8>, comments: bool) -> Result<String> {
    // Concatenated files have a byte-order mark at the start of any line; DOS ends one with ^Z.
    const MARK: &[u8] = "\u{feff}".as_bytes();
    let marks = bytes.chunks(MARK.len()).take_while(|&chunk| chunk == MARK).count();
    bytes.drain(..marks * MARK.len());
    bytes.pop_if(|byte| *byte == 0x1a);
    String::from_utf8(bytes).or_else(|error| {
        let text = String::from_utf8_lossy(error.as_bytes());
        if comments && text.starts_with('#') {
            return Ok(text.into_owned());
        }
        let byte = error.as_bytes()[error.utf8_error().valid_up_to()];
        Err(Error::input(format!(
            "byte 0x{byte:02x} in '{}' is not UTF-8; save the file as UTF-8 (in Excel, as CSV UTF-8)",
            shorten(&text)
        )))
    })
}
