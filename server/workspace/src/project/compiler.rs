//! What a compiler's name tells of it and of its target.

use std::path::Path;

use invar_c::{Compiler, Platform};

/// Compilers whose types or flags are their own. Their names stand for targets that invar does not know.
const FOREIGN: &str = "armcc armcl avr32-gcc psp-gcc c51 c166 c251 cc65 ccrl ccrx cl2000 cl430 cl65 cl6x cxstm8 icc430 icc8051 iccarm iccavr \
    iccriscv iccrl78 iccrx iccstm8 ia16-gcc sdcc tricore-gcc xc-dsc-gcc xc16-gcc xc32-gcc xc8 xc8-cc";

/// These end a triple, but never the name of a wrapper such as `afl-gcc`.
const SYSTEMS: [&str; 9] = ["elf", "eabi", "eabihf", "gnu", "gnueabi", "gnueabihf", "linux", "musl", "none"];

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Driver {
    pub compiler: Compiler,
    /// `None` for this machine.
    pub triple: Option<String>,
    /// It compiles a `.c` file as C++.
    pub is_cplusplus: bool,
}

impl Driver {
    pub(super) fn named(path: &str) -> Self {
        let name = program_name(path);
        let mut parts: Vec<_> = name.split('-').collect();
        parts.pop_if(|last| matches!(*last, "posix" | "win32"));
        let version = parts.pop_if(|last| last.starts_with(|first: char| first.is_ascii_digit()));
        let version = version.and_then(|version| version.split('.').next()?.parse().ok());
        let (whole, tool) = (parts.join("-"), parts.pop().unwrap_or_default());
        let compiler = match tool {
            _ if whole == "cl" => Compiler::Msvc,
            "gcc" | "g++" | "xgcc" => Compiler::Gcc(version),
            "clang" | "clang++" | "cl" => Compiler::Clang(version),
            "armclang" | "tiarmclang" | "emcc" | "icx" | "zig" => Compiler::Clang(None),
            _ => Compiler::Unnamed,
        };
        let prefix = parts.join("-");
        let starts_like_triple = parts.first().is_some_and(|first| Platform::new(first, compiler, &[]).is_ok());
        let is_triple =
            starts_like_triple || (parts.len() > 1 && parts.last().is_some_and(|last| SYSTEMS.contains(last)));
        let triple = match &*whole {
            "cl" | "clang-cl" => Some(microsoft_triple(path)),
            "emcc" => Some("wasm32-unknown-emscripten".into()),
            "mingw32-gcc" => Some("i686-mingw32".into()),
            "musl-gcc" | "musl-clang" => Some(format!("{}-musl", Platform::host_triple())),
            "tiarmclang" => Some("arm-none-eabi".into()),
            _ if FOREIGN.split(' ').any(|each| each == whole) => Some(whole.clone()),
            _ => is_triple.then_some(prefix),
        };
        Self { compiler, triple, is_cplusplus: tool.ends_with("++") }
    }
}

pub(super) fn takes_microsoft_flags(path: &str) -> bool {
    let name = program_name(path);
    name == "cl" || name.starts_with("clang-cl")
}

/// Visual Studio keeps a `cl` for each target, in a folder named after it.
pub(super) fn microsoft_triple(path: &str) -> String {
    let path = path.to_ascii_lowercase().replace('\\', "/");
    let mut folders = path.rsplit('/').skip(1);
    let processor = match (folders.next().unwrap_or_default(), folders.next()) {
        ("x86" | "amd64_x86", _) | ("bin", Some("vc")) => "i686",
        ("arm64", _) => "aarch64",
        ("arm" | "x86_arm" | "amd64_arm", _) => "thumbv7",
        _ => "x86_64",
    };
    format!("{processor}-pc-windows-msvc")
}

/// The command without what only starts the compiler, such as `ccache` or `cd build &&`.
pub(super) fn without_launchers(words: &[String]) -> &[String] {
    let is_compiler = |word: &String| {
        let Driver { compiler, triple, .. } = Driver::named(word);
        let is_program =
            !word.contains('=') && !Path::new(word).extension().is_some_and(|each| each == "c" || each == "o");
        is_program
            && (compiler != Compiler::Unnamed || triple.is_some() || matches!(&*program_name(word), "cc" | "c++"))
    };
    // A folder may be named like a compiler.
    let before_flags = words.iter().take_while(|word| !word.starts_with('-'));
    let start = before_flags.enumerate().filter(|(_, word)| *word == "&&").last().map_or(0, |(at, _)| at + 1);
    let found = words[start..].iter().take_while(|word| !word.starts_with('-')).position(is_compiler);
    &words[start + found.unwrap_or(0)..]
}

/// `gcc` for `/usr/bin/gcc` and `cl` for `C:\VC\CL.EXE`.
fn program_name(path: &str) -> String {
    let name = path.rsplit(['/', '\\']).next().unwrap_or_default().to_ascii_lowercase();
    [".exe", ".cmd", ".bat"].iter().find_map(|ending| name.strip_suffix(ending)).unwrap_or(&name).into()
}
