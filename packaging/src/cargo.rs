//! What Cargo knows about the project, and the build itself.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

pub fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

pub struct Project {
    pub version: String,
    pub target: String,
    pub target_folder: PathBuf,
    /// Those that end up in the program.
    pub dependencies: Vec<Crate>,
    /// A build for this machine shares its files with `cargo build --release`.
    is_native: bool,
}

#[derive(Deserialize)]
pub struct Crate {
    pub name: String,
    pub version: String,
    pub authors: Vec<String>,
    pub license: Option<String>,
    pub manifest_path: PathBuf,
}

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Crate>,
    target_directory: PathBuf,
}

impl Project {
    /// Without a target, for this machine.
    pub fn read(wanted: Option<&str>) -> Result<Self> {
        let about = cargo(&["--version", "--verbose"])?;
        let host = about.lines().find_map(|line| line.strip_prefix("host: ")).context("Cargo names no host")?;
        let target = wanted.unwrap_or(host);
        let metadata = cargo(&["metadata", "--locked", "--format-version=1", "--filter-platform", target])?;
        let Metadata { mut packages, target_directory } = serde_json::from_str(&metadata)?;
        let own = packages.iter().position(|found| found.name == "elastolab").context("the project is missing")?;
        let version = packages.remove(own).version;

        let tree = cargo(&["tree", "--locked", "--edges=normal,no-proc-macro", "--prefix=none", "--target", target])?;
        packages.retain(|found| {
            let wanted = [found.name.clone(), format!("v{}", found.version)];
            tree.lines().any(|line| line.split(' ').take(2).eq(&wanted))
        });
        let is_native = wanted.is_none();
        Ok(Self {
            version,
            target: target.to_owned(),
            target_folder: target_directory,
            dependencies: packages,
            is_native,
        })
    }

    /// The bytes of the program.
    pub fn build(&self, flags: &[String]) -> Result<Vec<u8>> {
        let mut arguments = vec!["build", "--release", "--locked", "--message-format=json-render-diagnostics"];
        if !self.is_native {
            arguments.extend(["--target", &self.target]);
        }
        arguments.extend(flags.iter().map(String::as_str));
        let messages = cargo(&arguments).context("for another system, install its Rust target and its linker")?;
        let executable = |line: &str| {
            let message: serde_json::Value = serde_json::from_str(line).ok()?;
            message["executable"].as_str().map(PathBuf::from)
        };
        let program = messages.lines().rev().find_map(executable).context("Cargo has built no program")?;
        Ok(std::fs::read(program)?)
    }
}

/// Its standard output. Progress and errors go straight to the user.
fn cargo(arguments: &[&str]) -> Result<String> {
    let program = std::env::var_os("CARGO").unwrap_or("cargo".into());
    let output = Command::new(program).args(arguments).current_dir(root()).stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "cargo {} has failed", arguments[0]);
    Ok(String::from_utf8(output.stdout)?)
}
