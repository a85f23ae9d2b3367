//! The `wordsieve` program.

fn main() -> std::process::ExitCode {
    wordsieve::cli::main()
}
