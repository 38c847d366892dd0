//! The `m2ical` command.

fn main() -> std::process::ExitCode {
    m2ical::run()
}
