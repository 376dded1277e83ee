//! Reads an exported file back, and checks that it holds what its kind should.

use std::collections::HashSet;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use base64::Engine;

/// Anti-aliased text alone brings this many shades, and an empty sheet has one.
const LEAST_COLOURS: usize = 20;

#[track_caller]
pub fn assert_has_contents(path: &Path) {
    let file = || BufReader::new(File::open(path).unwrap_or_else(|error| panic!("{}: {error}", path.display())));
    let text = || std::io::read_to_string(file()).expect("it is text");
    let is_sound = match path.extension().and_then(|ending| ending.to_str()) {
        Some("png") => png_is_drawn_on(file()),
        Some("gif") => gif_moves(file()),
        Some("svg") => svg_is_drawn_on(&text()),
        Some("csv") => csv_has_numbers(&text()),
        Some("vti") => vti_has_a_field(&text()),
        Some("npz") => npz_has_a_field(file()),
        _ => false,
    };
    assert!(is_sound, "{} does not hold what it should", path.display());
}

/// The middle must not be blank, whatever the captions round it.
fn png_is_drawn_on(file: BufReader<File>) -> bool {
    let mut reader = png::Decoder::new(file).read_info().expect("a PNG header");
    let mut bytes = vec![0; reader.output_buffer_size().expect("a size")];
    let info = reader.next_frame(&mut bytes).expect("PNG pixels");
    let middle = bytes.chunks(info.line_size).skip(info.height as usize / 4).take(info.height as usize / 2);
    middle.flat_map(|row| row.chunks(info.color_type.samples())).collect::<HashSet<_>>().len() >= LEAST_COLOURS
}

fn gif_moves(file: BufReader<File>) -> bool {
    let frames = gif::DecodeOptions::new().read_info(file).expect("a GIF header").into_iter();
    frames.map(|frame| frame.expect("a GIF frame").buffer).collect::<HashSet<_>>().len() > 1
}

fn svg_is_drawn_on(text: &str) -> bool {
    let has_lines = ["<path", "<polyline"].iter().any(|element| text.contains(element));
    has_lines && text.contains("<text") && !text.contains("NaN") && text.trim_end().ends_with("</svg>")
}

/// Every row is as long as the header, and the rows hold more than one number.
fn csv_has_numbers(text: &str) -> bool {
    // What lies between quotes is a word.
    let without_words = |line: &str| line.split('"').step_by(2).collect::<String>();
    let rows: Vec<String> = text.lines().map(without_words).collect();
    let is_even = rows.iter().all(|row| row.split(',').count() == rows[0].split(',').count());
    let numbers = rows.iter().skip(1).flat_map(|row| row.split(',')).filter_map(|cell| cell.parse().ok());
    is_even && varies(numbers)
}

fn vti_has_a_field(text: &str) -> bool {
    let line = text.lines().find(|line| line.contains("Name=\"displacement\"")).expect("the displacement");
    let encoded = line.split(['>', '<']).nth(2).expect("its data");
    varies(floats(&base64::engine::general_purpose::STANDARD.decode(encoded).expect("base 64")[8..]))
}

fn npz_has_a_field(file: BufReader<File>) -> bool {
    let mut bytes = Vec::new();
    let mut archive = zip::ZipArchive::new(file).expect("a zip archive");
    archive.by_name("ux.npy").expect("ux").read_to_end(&mut bytes).expect("its data");
    varies(floats(&bytes[128..]))
}

fn floats(bytes: &[u8]) -> impl Iterator<Item = f64> {
    bytes.as_chunks::<8>().0.iter().map(|bytes| f64::from_le_bytes(*bytes))
}

fn varies(numbers: impl Iterator<Item = f64>) -> bool {
    numbers.filter(|number| number.is_finite()).map(f64::to_bits).collect::<HashSet<_>>().len() > 2
}
