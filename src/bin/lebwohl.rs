//! The command-line tool. It is a module of the library, so that the Python package can bring it along.

fn main() {
    lebwohl::tool::exit(lebwohl::tool::main(std::env::args_os().collect()))
}
