//! The `beige` command.

fn main() -> std::process::ExitCode {
    beige::run_command_line()
}
