//! With the feature `capi`, generates the C header into `OUT_DIR`. `make header` copies it to include/.

fn main() {
    println!("cargo::rustc-check-cfg=cfg(lebwohl_cortex_m, lebwohl_small)");
    // These have a fused multiply-add, which no stable `cfg` shows.
    if matches!(std::env::var("TARGET").as_deref(), Ok("thumbv7em-none-eabihf" | "thumbv8m.main-none-eabihf"))
    {
        println!("cargo::rustc-cfg=lebwohl_cortex_m");
    }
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
