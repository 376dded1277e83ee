//! The scenario that an exported file carries.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::decode::unreadable;
use crate::error::{Error, Result};
use crate::scenario::limits::MAX_FILE_BYTES;

/// How many bytes to search. The scenario is near the start of a file, and is at most this long with its escapes.
const HEAD: u64 = 7 * MAX_FILE_BYTES as u64;
const LIMIT: u64 = MAX_FILE_BYTES as u64 + 1;

/// `None` if the first bytes show that the file is not an export.
pub(super) fn scenario_in(path: &Path) -> Result<Option<String>> {
    // A pipe can be read only once.
    if !path.is_file() {
        return Ok(None);
    }
    let open = || File::open(path).map(BufReader::new).map_err(|error| unreadable(&error));
    let mut head = Vec::new();
    open()?.take(HEAD).read_to_end(&mut head).map_err(|error| unreadable(&error))?;
    let found = match head.as_slice() {
        [0x89, b'P', b'N', b'G', ..] => in_png(open()?),
        [b'P', b'K', 3, 4, ..] => in_npz(open()?),
        [b'G', b'I', b'F', b'8', ..] => in_gif(&head),
        [b'<', ..] => in_xml(&String::from_utf8_lossy(&head)),
        _ if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("csv")) => None,
        _ => return Ok(None),
    };
    let reason = "this file carries no scenario. Open a .toml file, a VTI or NPZ file, or a picture that was exported \
                  with its scenario; other programs drop the scenario when they save";
    found.map(Some).ok_or_else(|| Error::input(reason))
}

fn in_png(file: BufReader<File>) -> Option<String> {
    let reader = png::Decoder::new(file).read_info().ok()?;
    let mut chunk = reader.info().utf8_text.iter().find(|chunk| chunk.keyword == "scenario")?.clone();
    chunk.decompress_text_with_limit(LIMIT as usize).ok()?;
    chunk.get_text().ok()
}

fn in_npz(file: BufReader<File>) -> Option<String> {
    let mut archive = zip::ZipArchive::new(file).ok()?;
    archive.index_for_name("ux.npy")?;
    if !archive.comment().is_empty() {
        return String::from_utf8(archive.comment().to_vec()).ok();
    }
    std::io::read_to_string(archive.by_name("scenario.toml").ok()?.take(LIMIT)).ok()
}

/// The scenario is in the GIF comment that follows the looping extension. The comment is a series of blocks, each
/// preceded by its length.
fn in_gif(head: &[u8]) -> Option<String> {
    const REPEAT: &[u8] = b"NETSCAPE2.0\x03\x01\x00\x00\x00";
    const COMMENT: &[u8] = b"\x21\xfe";
    let start = head.windows(REPEAT.len()).position(|bytes| bytes == REPEAT)? + REPEAT.len();
    let mut rest = head[start..].strip_prefix(COMMENT)?;
    let mut text = Vec::new();
    while let Some((length @ 1.., after)) = rest.split_first() {
        let (block, after) = after.split_at_checked(usize::from(*length))?;
        text.extend(block);
        rest = after;
    }
    String::from_utf8(text).ok()
}

fn in_xml(head: &str) -> Option<String> {
    let between = |text: &'_ str, start: &str, end: &str| Some(text.split_once(start)?.1.split_once(end)?.0.to_owned());
    if head.contains("<VTKFile") {
        // The data are a 64-bit byte count, then the text, then a zero byte.
        let array = between(head.split_once("Name=\"scenario\"")?.1, ">", "<")?;
        let bytes = STANDARD.decode(array.trim()).ok()?;
        return String::from_utf8(bytes.get(size_of::<u64>()..)?.strip_suffix(&[0])?.to_vec()).ok();
    }
    let escaped = between(head, "<metadata>", "</metadata>").filter(|text| text.starts_with("format ="))?;
    Some(escaped.replace("&quot;", "\"").replace("&gt;", ">").replace("&lt;", "<").replace("&amp;", "&"))
}
