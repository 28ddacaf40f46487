//! The benchmarks' plots, drawn as the command-line tool draws its own. They need the feature `files`.

pub use lebwohl::study::plot::{Axis, Curve, Panel, Style};

/// Writes `NAME.svg` into the folder that `FIGURES` names, or else into the build folder.
pub fn save(name: &str, title: &str, panels: &[Panel]) {
    let folder = std::env::var("FIGURES").unwrap_or(env!("CARGO_TARGET_TMPDIR").into());
    let description =
        format!("lebwohl {}: cargo bench --bench {}", lebwohl::VERSION, env!("CARGO_CRATE_NAME"));
    let path = format!("{folder}/{name}.svg");
    lebwohl::report::pictures::figure(title, &description, panels)
        .and_then(|svg| std::fs::write(&path, svg))
        .expect("a folder to write the plot in");
    println!("wrote {path}");
}
