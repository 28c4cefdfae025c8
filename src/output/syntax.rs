//! The punctuation and the words of the formats that are text.

use super::Format;
use super::chunk::Chunk;

/// A row is `lead`, then perhaps a rank, then perhaps an object: `open`, its words, `close`.
pub(super) struct Punctuation {
    /// What precedes the rank, or the object if there is no rank.
    pub(super) lead: String,
    pub(super) after_rank: String,
    pub(super) open: &'static str,
    /// Between two words of one block, and between two blocks.
    pub(super) separators: [&'static str; 2],
    /// With the end of the row.
    pub(super) close: String,
    /// The whole of an object without words, with the end of the row.
    pub(super) empty: String,
}

impl Punctuation {
    pub(super) fn new(format: Format, blocks: bool, ranks: bool, objects: bool) -> Self {
        let json = matches!(format, Format::JsonLines | Format::JsonArray);
        let (open, separators, close) = match format {
            Format::Text => ("", [" ", "/"], ""),
            _ if json && blocks => ("[[", [",", "],["], "]]"),
            _ if json => ("[", [",", ","], "]"),
            _ => ("", [",", ","], ""),
        };
        let (before_rank, after_rank, after_object) = match (ranks, objects) {
            (true, true) if json => (r#"{"rank":""#, r#"","object":"#, "}"),
            (true, true) => ("", if format == Format::Text { "\t" } else { "," }, ""),
            (true, false) if json => ("\"", "\"", ""),
            _ => ("", "", ""),
        };
        // Every row of an array starts with a comma, and the document drops the very first.
        let (start, end) = if format == Format::JsonArray { (",\n", "") } else { ("", "\n") };
        Self {
            lead: format!("{start}{before_rank}"),
            after_rank: format!("{after_rank}{}", if objects { "" } else { end }),
            open,
            separators,
            close: format!("{close}{after_object}{end}"),
            empty: format!("[]{after_object}{end}"),
        }
    }
}

/// How the numbers of an object or a row are spelled.
pub(super) enum Words {
    /// In decimal, less `shift`.
    Numbers { shift: u32 },
    /// The word of each number from 0, already quoted.
    Labels(Vec<String>),
}

impl Words {
    pub(super) fn spell(&self, value: u32, chunk: &mut Chunk) {
        match self {
            Self::Labels(labels) => chunk.push(labels[value as usize].as_bytes()),
            Self::Numbers { shift } => {
                let mut rest = value - shift;
                for digit in chunk.append(decimal_length(rest)).iter_mut().rev() {
                    (*digit, rest) = (b'0' + (rest % 10) as u8, rest / 10);
                }
            }
        }
    }

    /// The length of the longest word up to `largest`.
    pub(super) fn longest(&self, largest: u32) -> usize {
        match self {
            Self::Labels(labels) => labels.iter().map(String::len).max().unwrap_or(0),
            Self::Numbers { .. } => decimal_length(largest),
        }
    }

    fn least(&self) -> u32 {
        match self {
            Self::Labels(_) => 0,
            Self::Numbers { shift } => *shift,
        }
    }
}

fn decimal_length(number: u32) -> usize {
    number.checked_ilog10().unwrap_or(0) as usize + 1
}

/// A short text that is written by one copy of fixed size. Its last byte is its length.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
struct Token([u8; Token::SIZE]);

impl Token {
    const SIZE: usize = 16;

    fn new(text: &[u8]) -> Option<Self> {
        let mut bytes = [0; Self::SIZE];
        bytes[..Self::SIZE - 1].get_mut(..text.len())?.copy_from_slice(text);
        bytes[Self::SIZE - 1] = text.len() as u8;
        Some(Self(bytes))
    }

    /// Writes [`Self::SIZE`] bytes at `at`, and returns where the text ends.
    #[inline(always)]
    fn write(&self, buffer: &mut [u8], at: usize) -> usize {
        buffer[at..at + Self::SIZE].copy_from_slice(&self.0);
        at + usize::from(self.0[Self::SIZE - 1])
    }
}

/// Every word together with the separator before it.
pub(super) struct Tokens {
    /// For each number: within a block, and as the first of a block.
    words: Vec<[Token; 2]>,
    close: Token,
    /// The most bytes that a word adds to a row.
    longest: usize,
}

impl Tokens {
    /// `None` if a word is too long to be a token.
    pub(super) fn new(words: &Words, punctuation: &Punctuation, largest: u32) -> Option<Self> {
        let mut text = Chunk::default();
        let mut token = |separator: &str, value: u32| {
            text.used = 0;
            text.push(separator.as_bytes());
            words.spell(value.max(words.least()), &mut text);
            Token::new(text.bytes())
        };
        let [within, between] = punctuation.separators;
        let pair = |value| Some([token(within, value)?, token(between, value)?]);
        Some(Self {
            words: (0..=largest).map(pair).collect::<Option<_>>()?,
            close: Token::new(punctuation.close.as_bytes())?,
            longest: between.len() + words.longest(largest),
        })
    }

    /// The bytes that [`Self::write`] may touch for this many `words`.
    #[inline(always)]
    pub(super) fn room(&self, words: usize) -> usize {
        words * self.longest + Token::SIZE
    }

    /// Ends `line`, whose first `kept` words end at `at`, and returns its length. Notes in `ends`
    /// where each further word ends.
    #[inline(always)]
    pub(super) fn write(
        &self,
        values: &[u32],
        opens: &[bool],
        kept: usize,
        line: &mut [u8],
        mut at: usize,
        ends: &mut [usize],
    ) -> usize {
        let (table, ends) = (self.words.as_slice(), &mut ends[..values.len()]);
        if let Some(opens) = opens.get(..values.len()) {
            for position in kept..values.len() {
                at = table[values[position] as usize][usize::from(opens[position])].write(line, at);
                ends[position] = at;
            }
        } else {
            for position in kept..values.len() {
                at = table[values[position] as usize][0].write(line, at);
                ends[position] = at;
            }
        }
        self.close.write(line, at)
    }
}
