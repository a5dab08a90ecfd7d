//! Compiles the C decoders for the target `bundle`, with AddressSanitizer whenever the Rust has it.

fn main() {
    println!("cargo::rerun-if-changed=c/decoder.c");
    println!("cargo::rerun-if-changed=../src/bundle/decoders");
    let mut build = cc::Build::new();
    if std::env::var("CARGO_CFG_SANITIZE").is_ok_and(|names| names.contains("address")) {
        // Undefined behaviour traps, so that it needs no library of its own.
        build.flag("-fsanitize=address,undefined").flag("-fsanitize-undefined-trap-on-error");
    }
    build.file("c/decoder.c").debug(true).compile("decoder");
}
