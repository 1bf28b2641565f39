//! The `sectorscope` command.

fn main() -> std::process::ExitCode {
    sectorscope::run_command_line()
}
