//! Whole numbers as people write them: `1_000_000`, `0xff`, `1e23`, `10^30`, `2G`.

use std::f64::consts::LOG10_2;

use rug::Integer;
use rug::ops::Pow;

use crate::error::{Error, Result, shorten};
use crate::limits;

/// A number whose syntax is checked, and whose size is known before its value is paid for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Numeral<'a> {
    text: &'a str,
    /// The digits from the first that is not 0, perhaps with underscores.
    digits: &'a str,
    radix: u32,
    form: Form,
}

#[derive(Clone, Copy, Debug)]
enum Form {
    Plain,
    TimesTenTo(u64),
    ToThe(u64),
}

impl<'a> Numeral<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self> {
        let text = text.trim();
        let numeral = |digits, radix, form| {
            significant(digits, radix).map(|digits| Self { text, digits, radix, form })
        };
        let scaled = |mark: char, form: fn(u64) -> Form| {
            let (digits, exponent) = text.split_once(mark)?;
            let exponent = word(significant(exponent, 10)?, 10).unwrap_or(u64::MAX);
            numeral(digits, 10, form(exponent))
        };
        let found = match text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
            Some(digits) => numeral(digits, 16, Form::Plain),
            None => numeral(text, 10, Form::Plain)
                .or_else(|| scaled('e', Form::TimesTenTo))
                .or_else(|| scaled('^', Form::ToThe)),
        };
        found.ok_or_else(|| Error::input(format!("'{}' {}", shorten(text), diagnose(text))))
    }

    /// A lower bound on log₂ of the value, but for rounding; at most 4 too low for each factor.
    pub(super) fn log2(&self) -> f64 {
        let digits = match word(self.digits, self.radix) {
            Some(0) => return 0.0,
            Some(small) => (small as f64).log2(),
            None => {
                let length = self.digits.bytes().filter(|&byte| byte != b'_').count();
                (length - 1) as f64 * f64::from(self.radix).log2()
            }
        };
        match self.form {
            Form::Plain => digits,
            Form::TimesTenTo(exponent) => digits + exponent as f64 / LOG10_2,
            Form::ToThe(exponent) => digits * exponent as f64,
        }
    }

    pub(super) fn value(&self) -> Result<Integer> {
        let small = word(self.digits, self.radix);
        if let (Some(small), Form::Plain) = (small, self.form) {
            return Ok(small.into());
        }
        let limit = limits::NUMBER_DIGITS;
        if self.log2() * LOG10_2 >= limit as f64 {
            let text = shorten(self.text);
            return Err(Error::input(format!(
                "'{text}' is too large; give at most {limit} digits"
            )));
        }
        let digits = small.map_or_else(
            || Integer::from_str_radix(self.digits, self.radix as i32).expect("checked digits"),
            Integer::from,
        );
        // Within the limit, only a power of 0 or 1 or a multiple of 0 has an exponent past `u32`.
        let narrow = |exponent: u64| u32::try_from(exponent).unwrap_or(u32::MAX);
        Ok(match self.form {
            Form::TimesTenTo(exponent) if digits != 0 => {
                digits * Integer::from(Integer::u_pow_u(10, narrow(exponent)))
            }
            Form::ToThe(0) => Integer::from(1),
            Form::ToThe(exponent) if digits > 1 => digits.pow(narrow(exponent)),
            _ => digits,
        })
    }

    fn to_u64(self) -> Result<u64> {
        let value = if self.log2() > 65.0 { None } else { self.value()?.to_u64() };
        value.ok_or_else(|| too_large(self.text))
    }
}

/// `text` without its leading zeros, if it is digits with single underscores between them.
fn significant(text: &str, radix: u32) -> Option<&str> {
    let is_digit = |byte: u8| byte.is_ascii_digit() || (radix == 16 && byte.is_ascii_hexdigit());
    let valid = text.split('_').all(|group| !group.is_empty() && group.bytes().all(is_digit));
    valid.then(|| text.trim_start_matches(['0', '_']))
}

/// The value of checked digits, if it fits.
fn word(digits: &str, radix: u32) -> Option<u64> {
    let mut digits = digits.chars().filter_map(|digit| digit.to_digit(radix));
    digits.try_fold(0u64, |sum, digit| sum.checked_mul(radix.into())?.checked_add(digit.into()))
}

fn too_large(text: &str) -> Error {
    Error::input(format!("'{}' is too large; give at most {}", shorten(text), u64::MAX))
}

/// Why `text` is not a number, with the remedy.
fn diagnose(text: &str) -> &'static str {
    let numeric = |c: char| c.is_ascii_digit() || c.is_whitespace() || "+-−.,;'’eE".contains(c);
    if text.is_empty() {
        "is empty; give a whole number"
    } else if !text.chars().all(numeric) || text.starts_with(['e', 'E']) {
        "is not a whole number; write it like 1000000, 1_000_000, 1e6, 10^6 or 0xf4240"
    } else if text.starts_with(['-', '−']) {
        "is negative; give 0 or more"
    } else if text.contains('E') || (text.contains('e') && text.contains(['.', ',', '+'])) {
        "is in floating-point notation, so a spreadsheet or another program may have rounded it; \
         keep it as text with every digit, or write an exact value like 15e22"
    } else if text.contains(char::is_whitespace) {
        "has a space inside; give one number, and group its digits with _ if at all"
    } else if text.contains([',', ';', '\'', '’']) {
        "has a comma or another separator inside; give one number, and group its digits with _ if \
         at all"
    } else if text.contains('.') {
        "has a point inside, so it is a fraction, is grouped or may have been rounded; give a \
         whole number, and group its digits with _ if at all"
    } else {
        "is not a whole number; write it like 1000000, 1_000_000, 1e6, 10^6 or 0xf4240"
    }
}

/// A count of any size up to the stated limit.
pub(crate) fn parse_integer(text: &str) -> Result<Integer> {
    Numeral::new(text)?.value()
}

/// A parameter, a seed or any other number that fits in 64 bits.
pub(crate) fn parse_u64(text: &str) -> Result<u64> {
    Numeral::new(text)?.to_u64()
}

/// Numbers separated by commas, such as `1,1,2`. An empty text is an empty list.
pub(crate) fn parse_list(text: &str) -> Result<Vec<u64>> {
    if text.trim().is_empty() {
        return Ok(Vec::new());
    }
    let entry = |(position, entry): (usize, &str)| {
        // `1,000` is more likely a thousand than a 1 and a 0.
        let grouped = position > 0 && entry.len() == 3 && entry.starts_with('0');
        let number = match parse_u64(entry) {
            Ok(_) if grouped => Err(Error::input(
                "a comma separates entries, so group digits with _ and drop leading zeros",
            )),
            other => other,
        };
        number.map_err(|error| error.at(format!("entry {} of '{}'", position + 1, shorten(text))))
    };
    text.split(',').enumerate().map(entry).collect()
}

/// A number of bytes, such as `512M`, `1.5GiB` or `2e9`. Every unit is a power of 1024.
pub(crate) fn parse_size(text: &str) -> Result<u64> {
    if let Ok(numeral) = Numeral::new(text) {
        return numeral.to_u64();
    }
    let text = text.trim();
    let amount = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let unit = text[amount.len()..].to_ascii_lowercase();
    let prefix = unit.strip_suffix("ib").or_else(|| unit.strip_suffix('b')).unwrap_or(&unit);
    let power = ["", "k", "m", "g", "t", "p"].iter().position(|&known| known == prefix);
    let amount = amount.trim_end();
    let plain = amount.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    match (amount.parse::<f64>(), power) {
        (Ok(amount), Some(power)) if plain && !unit.is_empty() => {
            let bytes = amount * (1u64 << (10 * power)) as f64;
            if bytes < u64::MAX as f64 { Ok(bytes as u64) } else { Err(too_large(text)) }
        }
        _ => Err(Error::input(format!(
            "'{}' is not a size; write it like 512M, 2G or 1.5T, or in bytes",
            shorten(text)
        ))),
    }
}
