//! The command line: results on standard output, progress and messages on standard error.

mod accuracy;
mod bench;
mod cell;
mod converge;
mod modes;
mod notices;
mod options;
mod paper;
mod progress;
mod report;
mod run;
mod stability;
mod sweep;
mod typed_flags;
mod values;

use std::fmt::Display;
use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use self::options::Overrides;
use self::typed_flags::TypedFlags;
use crate::error::{Error, ErrorKind, Result};
use crate::export::atomic;
use crate::interrupt::on_interrupt;
use crate::scenario::presets::PRESETS;

/// A laboratory for the lattice Boltzmann scheme for 2D linear elasticity.
///
/// Without a command it opens the window. Exit status: 0 done, 2 bad input, 3 diverged, 1 anything else.
#[derive(Parser)]
#[command(name = "elastolab", version, args_conflicts_with_subcommands = true)]
struct ProgramArguments {
    /// A scenario file, a lesson file or a preset's name, to open in the window
    scenario: Option<String>,
    #[command(flatten)]
    overrides: Overrides,
    #[command(subcommand)]
    command: Option<CliCommand>,
}

#[derive(Subcommand)]
enum CliCommand {
    /// Solve a scenario, to its steady state, through its waves, or for a number of steps
    Run(Box<run::RunArguments>),
    /// Find the lowest natural frequencies, and their shapes
    Modes(modes::ModesArguments),
    /// Find the effective stiffness of a periodic pattern
    Cell(cell::CellArguments),
    /// Tell whether any wave grows, or map where they do
    Stability(stability::StabilityArguments),
    /// Give the constants of the leading-order error, or map them
    Accuracy(accuracy::AccuracyArguments),
    /// Measure the orders of convergence on a series of lattices
    Converge(converge::ConvergeArguments),
    /// Solve a scenario for several values of one of its numbers
    Sweep(Box<sweep::SweepArguments>),
    /// Rerun every experiment of the paper, beside the paper's figures
    Paper(paper::PaperArguments),
    /// List the built-in scenarios, or print one as a file
    Presets {
        /// The preset to print
        name: Option<String>,
    },
    /// List the numbers that a lesson can quote or wait for
    #[cfg(feature = "window")]
    Readings,
    /// Measure the solver's speed, by lattice size and thread count
    Bench(bench::BenchArguments),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ExitStatus {
    Done,
    Diverged,
}

/// Runs the `elastolab` program with the arguments of this process.
#[must_use]
pub fn main() -> ExitCode {
    // The macOS Finder may pass a process serial number as an argument.
    let words = std::env::args_os().filter(|word| !word.as_encoded_bytes().starts_with(b"-psn_"));
    let matches = ProgramArguments::command().try_get_matches_from(words).unwrap_or_else(|error| {
        #[cfg(feature = "window")]
        explain_dropped_files();
        error.exit()
    });
    let ProgramArguments { scenario, overrides, command } =
        ProgramArguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let given = &TypedFlags(matches.subcommand().map_or(&matches, |(_, own)| own));
    if command.is_some() {
        on_interrupt(|interrupt| atomic::discard_drafts(|| interrupt.end_the_program()));
    }
    let outcome = match command {
        None => open_window(scenario.as_deref(), &overrides).map(|()| ExitStatus::Done),
        Some(CliCommand::Run(arguments)) => run::execute(&arguments, given),
        Some(CliCommand::Converge(arguments)) => converge::execute(&arguments, given),
        Some(CliCommand::Sweep(arguments)) => sweep::execute(&arguments, given),
        Some(CliCommand::Modes(arguments)) => modes::execute(&arguments, given).map(|()| ExitStatus::Done),
        Some(CliCommand::Cell(arguments)) => cell::execute(&arguments, given).map(|()| ExitStatus::Done),
        Some(CliCommand::Stability(arguments)) => stability::execute(&arguments, given).map(|()| ExitStatus::Done),
        Some(CliCommand::Accuracy(arguments)) => accuracy::execute(&arguments, given).map(|()| ExitStatus::Done),
        Some(CliCommand::Paper(arguments)) => paper::execute(&arguments, given).map(|()| ExitStatus::Done),
        Some(CliCommand::Presets { name }) => presets(name.as_deref()).map(|()| ExitStatus::Done),
        #[cfg(feature = "window")]
        Some(CliCommand::Readings) => {
            crate::app::list_of_readings().iter().try_for_each(print).map(|()| ExitStatus::Done)
        }
        Some(CliCommand::Bench(arguments)) => bench::execute(&arguments).map(|()| ExitStatus::Done),
    };
    match outcome {
        Ok(ExitStatus::Done) => ExitCode::SUCCESS,
        Ok(ExitStatus::Diverged) => ExitCode::from(3),
        Err(error) => {
            tell("error", &error);
            ExitCode::from(if error.kind() == ErrorKind::Input { 2 } else { 1 })
        }
    }
}

#[cfg(feature = "window")]
fn open_window(name: Option<&str>, overrides: &Overrides) -> Result<()> {
    let error_display = crate::app::ErrorDisplay::find();
    load_and_open(name, overrides).inspect_err(|error| error_display.alert(error))
}

#[cfg(feature = "window")]
fn load_and_open(name: Option<&str>, overrides: &Overrides) -> Result<()> {
    let name = name.or((*overrides != Overrides::default()).then_some("trig"));
    let Some(name) = name else { return crate::app::open(None) };
    let path = std::path::Path::new(name);
    if crate::app::is_lesson(path) {
        return crate::app::open_lesson(path);
    }
    let scenario = overrides.load_refusing(crate::scenario::Strictness::ValuesOutOfRange, name)?;
    let file =
        path.is_file().then(|| crate::scenario::OpenedFile::read(&std::path::absolute(path).unwrap_or(path.into())));
    // If the window cannot open, it cannot show an error in the scenario. Report that error in preference.
    crate::app::open(Some((scenario, file.transpose()?))).map_err(|error| overrides.load(name).err().unwrap_or(error))
}

/// Several files that were dropped on the program arrive as its arguments.
#[cfg(feature = "window")]
fn explain_dropped_files() {
    let mut arguments = std::env::args_os().skip(1);
    if arguments.len() > 1 && arguments.all(|path| std::path::Path::new(&path).is_file()) {
        crate::app::ErrorDisplay::find()
            .alert(&Error::input("a window shows one scenario. Open the files one at a time"));
    }
}

#[cfg(not(feature = "window"))]
fn open_window(_: Option<&str>, _: &Overrides) -> Result<()> {
    Err(Error::failed("this build has no window. Use `elastolab run`, or build with the default features"))
}

fn presets(name: Option<&str>) -> Result<()> {
    match name {
        Some(name) => print(crate::Scenario::preset(name)?.to_toml().trim_end()),
        None => PRESETS.iter().try_for_each(|preset| print(format!("{:18}{}", preset.name, preset.scenario().title))),
    }
}

/// A pool of this many threads. 0 means one for each core.
fn pool(threads: usize) -> Result<rayon::ThreadPool> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| Error::failed(format!("cannot start the threads: {error}. Ask for fewer with --threads")))
}

/// Prints a line of results. A closed pipe, as with `head`, is not an error.
fn print(line: impl Display) -> Result<()> {
    match writeln!(std::io::stdout(), "{line}") {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::failed(format!("cannot write the results: {error}")))
        }
        _ => Ok(()),
    }
}

fn print_json(value: &serde_json::Value) -> Result<()> {
    print(format!("{value:#}"))
}

fn tell(kind: &str, message: impl Display) {
    // If standard error cannot be written, there is nowhere to report that.
    _ = writeln!(std::io::stderr(), "{kind}: {message}");
}
