//! Compiles the one C function, and leaves Python's symbols to the interpreter.

fn main() {
    println!("cargo::rerun-if-changed=src/host/unwinding.c");
    cc::Build::new().file("src/host/unwinding.c").flag("-fexceptions").compile("unwinding");
    if std::env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|vendor| vendor == "apple") {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-undefined,dynamic_lookup");
    }
}
