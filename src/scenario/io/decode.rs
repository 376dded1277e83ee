//! Decodes the bytes of a file into text, in the encodings that editors commonly use.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};
use crate::scenario::limits::MAX_FILE_BYTES;

pub(crate) fn read_text(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| unreadable(&error))?;
    decode(&bytes)
}

pub(super) fn unreadable(error: &std::io::Error) -> Error {
    Error::input(format!("cannot be read: {error}. Check the name and the folder"))
}

pub(super) fn check_size(bytes: usize) -> Result<()> {
    if bytes > MAX_FILE_BYTES {
        return Err(Error::input("larger than 1 MB, the limit for a scenario. Is it the right file?"));
    }
    Ok(())
}

pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    check_size(bytes.len())?;
    // Without a byte-order mark, UTF-16 is recognised by the zero bytes of its ASCII characters.
    let zeros = |start| bytes.iter().skip(start).step_by(2).filter(|byte| **byte == 0).count();
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| match (zeros(0), zeros(1)) {
        (_, odd) if 4 * odd > bytes.len() => (UTF_16LE, 0),
        (even, _) if 4 * even > bytes.len() => (UTF_16BE, 0),
        _ if std::str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    });
    match encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) {
        Some(text) if !text.contains('\0') => Ok(text.into_owned()),
        _ => Err(Error::input("not a text file in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8")),
    }
}

/// Normalises the line endings, and removes byte-order and end-of-file marks. The line numbers stay the same.
pub(super) fn tidy(text: &str) -> String {
    text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n")
}

/// Quotes the bare numbers that TOML refuses but people write, such as `0,3`, `.5` and `−0.4`.
pub(super) fn quote_loose_numbers(text: &str) -> String {
    let mut in_long_string = false;
    let quote = |line: &str| {
        let (key, rest) = line.split_once('=').filter(|(key, _)| !key.contains('#'))?;
        let value = rest.split('#').next()?.trim();
        let loose = value.chars().all(|c| c.is_ascii_digit() || ",.+-−eE/".contains(c));
        (loose && !value.is_empty() && toml::de::DeValue::parse(value).is_err())
            .then(|| format!("{key}={}", rest.replacen(value, &format!("\"{value}\""), 1)))
    };
    let lines = text.split('\n').map(|line| {
        let mended = if in_long_string { None } else { quote(line) };
        in_long_string ^= (line.matches("\"\"\"").count() + line.matches("'''").count()) % 2 == 1;
        mended.unwrap_or_else(|| line.to_owned())
    });
    lines.collect::<Vec<_>>().join("\n")
}
