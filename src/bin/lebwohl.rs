//! The command-line tool. It is a module of the library, so that the Python package can bring it along.

fn main() -> std::process::ExitCode {
    lebwohl::tool::main(std::env::args_os().collect()).into()
}
