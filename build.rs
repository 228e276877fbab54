//! Generates the header and the model's declarations into `OUT_DIR`, names the shared library, and
//! probes the compiler.

use cbindgen::ir::{Function, GenericArgument, PrimitiveType, Type};
use cbindgen::{Bindings, Builder};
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
    "references",
    "list",
    "list_bulk",
    "list_search",
    "list_order",
    "sorter",
    "random",
    "node",
    "slice",
    "snapshot",
    "weights",
    "items",
    "item_builders",
    "lazy",
    "pair",
    "by_pointer",
];

/// Spells as a plain pointer each wrapper that keeps the exports free of raw ones. cbindgen would
/// give each a typedef, and has no option for this.
fn unwrap_pointers(wrapped: &mut Type) {
    let Type::Path(path) = wrapped else { return };
    let (mut target, is_const) = match (path.name(), path.generics()) {
        ("Context", []) => (Type::Primitive(PrimitiveType::Void), false),
        ("ConstHandle" | "In", [GenericArgument::Type(target)]) => (target.clone(), true),
        ("Handle" | "Out" | "MaybeOut" | "OutArray", [GenericArgument::Type(target)]) => {
            (target.clone(), false)
        }
        _ => return,
    };
    unwrap_pointers(&mut target);
    *wrapped = Type::Ptr { ty: Box::new(target), is_const, is_nullable: true, is_ref: false };
}

/// Marks the first export of a file with the file's heading.
fn add_heading(functions: &mut [Function], source: &str) {
    let heading = source.lines().next().and_then(|line| line.strip_prefix("//! "));
    let is_here = |function: &&mut Function| source.contains(&format!("fn {}(", function.path));
    if let (Some(heading), Some(first)) = (heading, functions.iter_mut().find(is_here)) {
        first.documentation.doc_comment.insert(0, format!(" @@{heading}@@"));
    }
}

/// A C type as `src/model` spells it. The model holds every opaque type by a plain `Handle`.
fn model_type(c_type: &Type, opaque: &str) -> String {
    let is_opaque = |it: &Type| matches!(it, Type::Path(path) if opaque.contains(&format!("struct {}", path.export_name())));
    match c_type {
        Type::Ptr { ty, .. } if is_opaque(ty) => "Handle".into(),
        Type::Ptr { ty, is_const, .. } => {
            format!("*{} {}", if *is_const { "const" } else { "mut" }, model_type(ty, opaque))
        }
        Type::Primitive(PrimitiveType::Char) => "u8".into(),
        Type::Primitive(primitive) => primitive.to_repr_rust().into(),
        Type::Path(path) => path.export_name().into(),
        other => panic!("no export should have a {other:?}"),
    }
}

fn model_declarations(functions: &[Function]) -> Result<String, Box<dyn Error>> {
    let opaque = fs::read_to_string("src/ffi/opaque.rs")?;
    let declare = |function: &Function| {
        let arguments =
            function.args.iter().map(|it| format!("_: {}, ", model_type(&it.ty, &opaque)));
        let result = model_type(&function.ret, &opaque);
        let result = if result == "c_void" { "()" } else { &result };
        format!("pub safe fn {}({}) -> {result};\n", function.path, String::from_iter(arguments))
    };
    Ok(format!("unsafe extern \"C\" {{\n{}}}\n", String::from_iter(functions.iter().map(declare))))
}

fn bindings() -> Result<Bindings, Box<dyn Error>> {
    let mut config = cbindgen::Config::from_file("include/parts/cbindgen.toml")?;
    let mut opening = fs::read_to_string("include/parts/opening.h")?;
    for part in ["_MAJOR", "_MINOR", "_PATCH", ""] {
        opening = opening
            .replace(&format!("@VERSION{part}@"), &env::var(format!("CARGO_PKG_VERSION{part}"))?);
    }
    config.header = Some(opening);
    config.trailer = Some(fs::read_to_string("include/parts/inline.h")?);

    let sections = || SECTIONS.iter().map(|section| format!("src/ffi/{section}.rs"));
    let types =
        Builder::new().with_config(config).with_src("src/abi.rs").with_src("src/ffi/opaque.rs");
    let mut bindings = sections().fold(types, Builder::with_src).generate()?;
    let arguments = bindings.functions.iter_mut().flat_map(|function| &mut function.args);
    arguments.for_each(|argument| unwrap_pointers(&mut argument.ty));
    for section in sections() {
        add_heading(&mut bindings.functions, &fs::read_to_string(section)?);
    }
    Ok(bindings)
}

fn header(bindings: &Bindings) -> Result<String, Box<dyn Error>> {
    let mut text = Vec::new();
    bindings.write(&mut text);
    let text =
        String::from_utf8(text)?.replace("// @@", "/* ==== ").replace("@@\n", " ==== */\n\n");
    let mut tidied = String::new();
    for line in text.lines() {
        // cbindgen leaves negative constants bare, and C macros want parentheses. It tags a struct
        // only if every use says `struct` too.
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
    let bindings = bindings()?;
    fs::write(out_dir.join("minilist.h"), header(&bindings)?)?;
    fs::write(out_dir.join("exports.rs"), model_declarations(&bindings.functions)?)?;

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
