//! With the feature `capi`, generates the C headers into `OUT_DIR`. `make header` copies them to include/.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "capi")]
    generate_headers();
}

#[cfg(feature = "capi")]
fn generate_headers() {
    for input in ["cbindgen.toml", "src/capi", "src/kernel/error.rs"] {
        println!("cargo::rerun-if-changed={input}");
    }
    let kernel = cbindgen::Config::from_file("cbindgen.toml").expect("a valid cbindgen.toml");
    let mut study = kernel.clone();
    study.include_guard = Some("LEBWOHL_STUDY_H".into());
    study.header = Some(include_str!("src/capi/study/preamble.h").trim_end().into());
    (study.sys_includes, study.includes) = (Vec::new(), vec!["lebwohl.h".into()]);
    study.export.include.clear();
    generate(kernel, &["src/capi/mod.rs", "src/kernel/error.rs"], "lebwohl.h");
    generate(study, &["src/capi/study/mod.rs"], "lebwohl_study.h");
}

#[cfg(feature = "capi")]
fn generate(config: cbindgen::Config, sources: &[&str], name: &str) {
    let out_dir = std::env::var("OUT_DIR").expect("cargo sets OUT_DIR");
    sources
        .iter()
        .fold(cbindgen::Builder::new().with_config(config), cbindgen::Builder::with_src)
        .generate()
        .expect("sources that cbindgen can parse")
        .write_to_file(std::path::Path::new(&out_dir).join(name));
}
