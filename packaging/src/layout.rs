//! What a package holds, and where.

use std::fs;

use anyhow::{Result, bail};
use walkdir::WalkDir;

use crate::cargo::root;

/// Copied as they are, so that the links between the pages still lead somewhere.
const DOCUMENTS: [&str; 7] =
    ["README.md", "LICENSE-MIT", "LICENSE-APACHE", "assets/fonts/LICENSE", "docs", "examples", "presets"];
const ICON: &str = "assets/icon/elastolab.png";

#[derive(Debug, Clone, Copy)]
pub enum System {
    Windows,
    Linux,
    MacOs,
}

impl System {
    pub fn of(target: &str) -> Result<Self> {
        Ok(match target {
            _ if target.contains("windows") => Self::Windows,
            _ if target.contains("linux") => Self::Linux,
            _ if target.contains("apple-darwin") => Self::MacOs,
            _ => bail!("there are packages for Windows, Linux and macOS, and {target} is none of them"),
        })
    }
}

pub struct Entry {
    /// Within the package, with `/` between folders.
    pub path: String,
    pub bytes: Vec<u8>,
    /// The permissions, as Unix counts them.
    pub mode: u32,
}

impl Entry {
    fn file(path: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self { path: path.to_owned(), bytes: bytes.into(), mode: 0o644 }
    }

    fn executable(path: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self { mode: 0o755, ..Self::file(path, bytes) }
    }
}

pub fn entries(system: System, version: &str, program: Vec<u8>, notices: String) -> Result<Vec<Entry>> {
    let icon = fs::read(root().join(ICON))?;
    let mut entries = match system {
        System::Windows => vec![Entry::executable("elastolab.exe", program)],
        System::Linux => vec![
            Entry::executable("elastolab", program),
            Entry::executable("install", include_str!("../linux/install")),
            Entry::file("elastolab.desktop", include_str!("../linux/elastolab.desktop")),
            Entry::file("elastolab.png", icon),
        ],
        System::MacOs => vec![
            Entry::executable("Elastolab.app/Contents/MacOS/elastolab", program),
            Entry::file(
                "Elastolab.app/Contents/Info.plist",
                include_str!("../macos/Info.plist").replace("VERSION", version),
            ),
            Entry::file("Elastolab.app/Contents/Resources/elastolab.icns", apple_icon(&icon)),
        ],
    };
    entries.push(Entry::file("THIRD-PARTY-LICENSES.txt", notices));
    for found in DOCUMENTS.iter().flat_map(|name| WalkDir::new(root().join(name)).sort_by_file_name()) {
        let path = found?.into_path();
        if path.is_file() {
            let inside = path.strip_prefix(root())?.to_string_lossy().replace('\\', "/");
            entries.push(Entry::file(&inside, fs::read(&path)?));
        }
    }
    Ok(entries)
}

/// An ICNS file is a block of blocks, each with a kind and a length. `ic08` is a PNG of 256 pixels a side.
fn apple_icon(png: &[u8]) -> Vec<u8> {
    let block = |kind: &[u8; 4], data: &[u8]| [kind, &(8 + data.len() as u32).to_be_bytes(), data].concat();
    block(b"icns", &block(b"ic08", png))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bundle_holds_what_its_list_names() {
        let entries = entries(System::MacOs, "1.2.3", b"program".into(), String::new()).unwrap();
        let find = |path: &str| entries.iter().find(|entry| entry.path == path).unwrap();
        let list = String::from_utf8(find("Elastolab.app/Contents/Info.plist").bytes.clone()).unwrap();
        let value = |key: &str| list.split_once(key).unwrap().1.split(['<', '>']).nth(4).unwrap();
        assert_eq!(value("CFBundleVersion"), "1.2.3");
        assert_eq!(find(&format!("Elastolab.app/Contents/MacOS/{}", value("CFBundleExecutable"))).mode, 0o755);
        let icon = &find(&format!("Elastolab.app/Contents/Resources/{}", value("CFBundleIconFile"))).bytes;
        assert_eq!(icon[4..8], (icon.len() as u32).to_be_bytes());
        assert!(icon[16..].starts_with(b"\x89PNG") && icon[32..36] == 256_u32.to_be_bytes());
        assert!(find("presets/trig.toml").bytes.starts_with(b"format"));
    }
}
