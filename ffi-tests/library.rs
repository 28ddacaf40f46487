//! Built as a static or shared library, this has all C functions of the crate, and compiles none of them again.

extern crate lebwohl;
