//! Generates the header into `OUT_DIR`, names the shared library, and probes the compiler.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// The files of exports, in the header's order. Each one's first line is its heading.
const SECTIONS: &[&str] = &[
    "library",
    "value",
    "text",
    "object",
    "list",
    "list_bulk",
    "list_search",
    "list_order",
    "random",
    "node",
    "slice",
    "items",
    "item_builders",
    "lazy",
    "pair",
    "by_pointer",
];

/// How C spells the wrappers that keep the exports free of raw pointers.
const GENERIC_WRAPPERS: [(&str, &str); 6] = [
    (": ConstHandle<", ": *const "),
    (": Handle<", ": *mut "),
    (": In<", ": *const "),
    (": Out<", ": *mut "),
    (": MaybeOut<", ": *mut "),
    (": OutArray<", ": *mut "),
];
const PLAIN_WRAPPERS: [(&str, &str); 4] = [
    ("InValue", "mini_value"),
    ("Context", "*mut c_void"),
    ("VoidPointer", "*mut c_void"),
    ("Count", "usize"),
];

/// The exports of one file, as bodiless functions with plain types.
fn declarations(source: &str) -> String {
    let mut heading = source.lines().next().and_then(|line| line.strip_prefix("//! "));
    let mut text = String::new();
    for item in source.split("\n\n") {
        let Some((docs, rest)) = item.split_once("#[unsafe(no_mangle)]") else { continue };
        let mut signature = rest.split('{').next().unwrap_or_default().replace("type_", "r#type");
        for (wrapper, pointer) in GENERIC_WRAPPERS {
            while let Some((before, after)) = signature.split_once(wrapper) {
                signature = format!("{before}{pointer}{}", after.replacen('>', "", 1));
            }
        }
        for (wrapper, plain) in PLAIN_WRAPPERS {
            signature = signature.replace(wrapper, plain);
        }
        let heading = heading.take().map(|title| format!("/// @@{title}@@\n")).unwrap_or_default();
        text += &format!("{heading}{docs}#[unsafe(no_mangle)]{signature}{{}}\n");
    }
    text
}

fn header(out_dir: &Path) -> Result<String, Box<dyn Error>> {
    let mut source = fs::read_to_string("src/abi.rs")?;
    let handles = fs::read_to_string("src/ffi/handles.rs")?;
    for (docs, line) in handles.lines().zip(handles.lines().skip(1)) {
        if let Some(name) = line.strip_prefix("pub struct mini_") {
            let name = name.split([' ', '(']).next().unwrap_or_default();
            source += &format!("{docs}\npub struct mini_{name} {{}}\n");
        }
    }
    for section in SECTIONS {
        source += &declarations(&fs::read_to_string(format!("src/ffi/{section}.rs"))?);
    }
    let interface = out_dir.join("interface.rs");
    fs::write(&interface, source)?;

    let mut config = cbindgen::Config::from_file("include/parts/cbindgen.toml")?;
    let mut opening = fs::read_to_string("include/parts/opening.h")?;
    for part in ["_MAJOR", "_MINOR", "_PATCH", ""] {
        opening = opening
            .replace(&format!("@VERSION{part}@"), &env::var(format!("CARGO_PKG_VERSION{part}"))?);
    }
    config.header = Some(opening);
    config.trailer = Some(fs::read_to_string("include/parts/inline.h")?);
    let mut text = Vec::new();
    cbindgen::Builder::new().with_config(config).with_src(interface).generate()?.write(&mut text);
    let text =
        String::from_utf8(text)?.replace("// @@", "/* ==== ").replace("@@\n", " ==== */\n\n");
    let mut tidied = String::new();
    for line in text.lines() {
        // cbindgen leaves negative constants bare, and C macros want parentheses.
        tidied += &match line.split_once(" -") {
            Some((name, digits)) if line.starts_with("#define") => format!("{name} (-{digits})\n"),
            _ if line == "typedef struct {" => {
                format!("typedef struct {} {{\n", next_name(&text, line))
            }
            _ => format!("{line}\n"),
        };
    }
    Ok(tidied)
}

/// The name that closes the struct which `line`, a part of `text`, opens.
fn next_name<'a>(text: &'a str, line: &str) -> &'a str {
    let rest = &text[line.as_ptr().addr() - text.as_ptr().addr()..];
    rest.split_once("\n} ").and_then(|(_, rest)| rest.split(';').next()).unwrap_or_default()
}

/// Whether this compiler has `std::hint::cold_path`. A version number would misjudge a nightly.
fn has_cold_path(out_dir: &Path) -> Result<bool, Box<dyn Error>> {
    let probe = out_dir.join("probe.rs");
    fs::write(&probe, "pub use std::hint::cold_path;")?;
    let mut rustc = Command::new(env::var("RUSTC")?);
    rustc.args(["--crate-type=lib", "--emit=metadata", "--out-dir"]).arg(out_dir).arg(probe);
    Ok(rustc.output()?.status.success())
}

fn main() -> Result<(), Box<dyn Error>> {
    for input in ["src/abi.rs", "src/ffi", "include/parts"] {
        println!("cargo::rerun-if-changed={input}");
    }
    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out_dir.join("minilist.h"), header(&out_dir)?)?;

    if has_cold_path(&out_dir)? {
        println!("cargo::rustc-cfg=has_cold_path");
    }

    let major = env::var("CARGO_PKG_VERSION_MAJOR")?;
    if env::var("CARGO_CFG_TARGET_VENDOR")? == "apple" {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-install_name,@rpath/libminilist.{major}.dylib");
    } else if env::var("CARGO_CFG_TARGET_FAMILY")? == "unix" {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libminilist.so.{major}");
    }
    Ok(())
}
