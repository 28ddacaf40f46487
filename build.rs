//! With the feature `capi`, generates the C header into `OUT_DIR`. `make header` copies it to include/.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "capi")]
    generate_header();
}

#[cfg(feature = "capi")]
fn generate_header() {
    for input in ["cbindgen.toml", "src/capi", "src/error.rs"] {
        println!("cargo::rerun-if-changed={input}");
    }
    let out_dir = std::env::var("OUT_DIR").expect("cargo sets OUT_DIR");
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file("cbindgen.toml").expect("a valid cbindgen.toml"))
        .with_src("src/capi/mod.rs")
        .with_src("src/error.rs")
        .generate()
        .expect("sources that cbindgen can parse")
        .write_to_file(std::path::Path::new(&out_dir).join("lebwohl.h"));
}
