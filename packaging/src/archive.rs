//! Archives that unpack into one folder of their own name.

use std::fs;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use anyhow::Result;
use flate2::Compression;
use flate2::write::GzEncoder;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::layout::Entry;

pub fn tarball(folder: &Path, name: &str, entries: &[Entry]) -> Result<PathBuf> {
    let mut archive = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::default()));
    for entry in entries {
        let mut header = tar::Header::new_gnu();
        header.set_size(entry.bytes.len() as u64);
        header.set_mode(entry.mode);
        header.set_mtime(UNIX_EPOCH.elapsed()?.as_secs());
        archive.append_data(&mut header, format!("{name}/{}", entry.path), &entry.bytes[..])?;
    }
    save(folder, &format!("{name}.tar.gz"), &archive.into_inner()?.finish()?)
}

pub fn zip(folder: &Path, name: &str, entries: &[Entry]) -> Result<PathBuf> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Deflated);
    for entry in entries {
        archive.start_file(format!("{name}/{}", entry.path), options.unix_permissions(entry.mode))?;
        archive.write_all(&entry.bytes)?;
    }
    save(folder, &format!("{name}.zip"), archive.finish()?.get_ref())
}

/// Whole, or not at all.
fn save(folder: &Path, name: &str, bytes: &[u8]) -> Result<PathBuf> {
    let draft = folder.join(format!("{name}.part"));
    let package = folder.join(name);
    fs::create_dir_all(folder)?;
    fs::write(&draft, bytes)?;
    fs::rename(draft, &package)?;
    Ok(package)
}
