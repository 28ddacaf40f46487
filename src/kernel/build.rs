//! Marks the microcontrollers that have a fused multiply-add, which no stable `cfg` shows.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(lebwohl_cortex_m)");
    let target = std::env::var("TARGET").unwrap_or_default();
    if ["thumbv7em-none-eabihf", "thumbv8m.main-none-eabihf"].contains(&target.as_str()) {
        println!("cargo::rustc-cfg=lebwohl_cortex_m");
    }
}
