//! The `lcdfs` command.

fn main() -> std::process::ExitCode {
    lcdfs::main()
}
