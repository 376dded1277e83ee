//! Writes a file beside its place and then renames it, so that a failure leaves the old file whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind};
use std::path::Path;

use crate::error::{Error, Result};

pub(crate) type Sink<'a> = BufWriter<&'a File>;

pub(crate) fn write(path: &Path, fill: impl FnOnce(&mut Sink) -> io::Result<()>) -> Result<()> {
    replace(path, fill).map_err(|error| explain(path, &error))
}

pub(crate) fn write_text(path: &Path, text: &str) -> Result<()> {
    write(path, |sink| io::Write::write_all(sink, text.as_bytes()))
}

/// Fails early for a file that could not be written after a long computation.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    draft_for(path).map(drop).map_err(|error| explain(path, &error))
}

pub(crate) fn explain(path: &Path, error: &io::Error) -> Error {
    let remedy = match error.kind() {
        ErrorKind::NotFound => "Create the folder, or choose another",
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "Free some space, or choose another disk",
        _ => "Choose another name or folder",
    };
    Error::failed(format!("cannot write {}: {error}. {remedy}", path.display()))
}

fn draft_for(path: &Path) -> io::Result<tempfile::NamedTempFile> {
    let old = fs::metadata(path).ok();
    match &old {
        Some(old) if !old.is_file() => return Err(io::Error::other("it is not an ordinary file")),
        Some(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        _ => {}
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let draft = tempfile::Builder::new().prefix(".elastolab").make_in(folder, |name| File::create_new(name))?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    Ok(draft)
}

fn replace(path: &Path, fill: impl FnOnce(&mut Sink) -> io::Result<()>) -> io::Result<()> {
    // A link keeps pointing at its file.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let draft = draft_for(&path)?;
    let mut sink = BufWriter::new(draft.as_file());
    fill(&mut sink)?;
    sink.into_inner().map_err(io::IntoInnerError::into_error)?.sync_all()?;
    draft.persist(&path).map(drop).map_err(|failure| failure.error)
}
