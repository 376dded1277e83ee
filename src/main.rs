//! The `elastolab` program.

fn main() -> std::process::ExitCode {
    elastolab::main()
}
