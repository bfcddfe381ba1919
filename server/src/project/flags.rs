//! The compiler flags that change what a C file means, as GCC, Clang and MSVC spell them.

use std::path::{Path, PathBuf};

use invar_c::{MacroFlag, Options, Standard, Target};

use super::system;
use crate::config::Settings;
use crate::files;

#[derive(Clone, Debug, Default)]
pub(super) struct Flags {
    /// They were recorded for this very file, so nothing needs to be guessed.
    pub is_exact: bool,
    pub target: Option<Target>,
    pub sysroot: Option<PathBuf>,
    pub no_system_headers: bool,
    /// What the target does with `char`, which a flag overrides.
    native_char_is_signed: Option<bool>,
    is_32_bit: bool,
    options: Options,
}

const MAX_RESPONSE_FILES: usize = 64;

/// The flags that take a value, joined to them or as the next word. Of two that start alike, the longer is first.
const GNU_VALUED: [&str; 17] = [
    "-I",
    "-D",
    "-U",
    "-iquote",
    "-isystem",
    "-idirafter",
    "-include-pch",
    "-include",
    "-imacros",
    "-isysroot",
    "--sysroot",
    "-target",
    "--target",
    "-std",
    "-o",
    "-MF",
    "-MT",
];
const MSVC_VALUED: [&str; 7] = ["-I", "-D", "-U", "-FI", "-external:I", "-imsvc", "-std:"];

impl Flags {
    /// Relative paths count from `folder`.
    pub(super) fn parse(compiler: &str, arguments: &[String], folder: &Path) -> Self {
        let name = program_name(compiler);
        let is_msvc = matches!(name.as_str(), "cl" | "clang-cl") || arguments.iter().any(|a| a == "--driver-mode=cl");
        let mut flags = Self::default();
        flags.take_triple(if is_msvc { "x86_64-windows" } else { &name });
        let mut words = expanded(arguments, folder).into_iter().filter(|word| word != "-Xclang");
        while let Some(mut word) = words.next() {
            if is_msvc && word.starts_with('/') && !word.ends_with(".c") {
                word.replace_range(..1, "-");
            }
            let valued = if is_msvc { &MSVC_VALUED[..] } else { &[] }.iter().chain(&GNU_VALUED);
            match valued.into_iter().find_map(|&flag| Some((flag, word.strip_prefix(flag)?))) {
                Some((flag, "")) => flags.take_valued(flag, &words.next().unwrap_or_default(), folder),
                Some((flag, value)) => flags.take_valued(flag, value.trim_start_matches(['=', ' ']), folder),
                None => flags.take_switch(&word),
            }
        }
        flags
    }

    pub(super) fn exact_if(self, is_exact: bool) -> Self {
        Self { is_exact, ..self }
    }

    fn take_valued(&mut self, flag: &str, value: &str, folder: &Path) {
        let path = || files::absolute(&folder.join(value.replace('\\', "/")));
        match flag {
            "-I" => self.options.include_dirs.push(path()),
            "-iquote" => self.options.quote_dirs.push(path()),
            "-isystem" | "-idirafter" | "-external:I" | "-imsvc" => self.options.system_dirs.push(path()),
            // A name that is not beside the build is searched for like any header.
            "-include" | "-imacros" | "-FI" => {
                self.options.forced_includes.push(Some(path()).filter(|path| path.exists()).unwrap_or(value.into()))
            }
            "-D" => self.options.macros.push(MacroFlag::Define(value.into())),
            "-U" => self.options.macros.push(MacroFlag::Undefine(value.into())),
            "--sysroot" | "-isysroot" => self.sysroot = Some(path()),
            "-target" | "--target" => self.take_triple(value),
            "-std" | "-std:" => self.take_standard(value),
            _ => {}
        }
    }

    fn take_switch(&mut self, flag: &str) {
        match flag {
            "-fwrapv" | "-fno-strict-overflow" => self.options.wrapv = true,
            "-fno-wrapv" | "-fstrict-overflow" | "-ftrapv" => self.options.wrapv = false,
            "-funsigned-char" | "-fno-signed-char" | "-J" => self.options.char_is_signed = Some(false),
            "-fsigned-char" | "-fno-unsigned-char" => self.options.char_is_signed = Some(true),
            "-fshort-enums" | "-fno-short-enums" => self.options.short_enums = flag == "-fshort-enums",
            "-m32" | "-m64" => self.is_32_bit = flag == "-m32",
            "-nostdinc" | "-X" => self.no_system_headers = true,
            "-ansi" => self.take_standard("c89"),
            "-mthumb" | "-marm" => self.target = Some(Target::Arm32),
            _ if flag.starts_with("-mmcu=a") => self.target = Some(Target::Avr),
            _ if flag.starts_with("-mmcu=") => self.target = Some(Target::Int16),
            _ => {}
        }
    }

    fn take_standard(&mut self, name: &str) {
        self.options.standard = match name.trim_start_matches("gnu").trim_start_matches('c') {
            "89" | "90" | "iso9899:1990" | "iso9899:199409" => Standard::C89,
            "99" | "9x" | "iso9899:1999" => Standard::C99,
            "11" | "1x" | "iso9899:2011" => Standard::C11,
            "17" | "18" | "iso9899:2017" | "iso9899:2018" => Standard::C17,
            "23" | "2x" | "2y" | "latest" | "iso9899:2024" => Standard::C23,
            _ => return,
        };
        self.options.strict_iso = !name.starts_with("gnu");
    }

    /// Takes a target triple, or the name of a cross compiler, which starts with one.
    fn take_triple(&mut self, triple: &str) {
        let machine = triple.split('-').next().unwrap_or_default();
        let has = |words: &[&str]| words.iter().any(|word| triple.contains(word));
        let is_windows = has(&["windows", "mingw", "w64"]);
        let (target, char_is_signed) = match machine {
            "x86_64" | "amd64" | "aarch64" | "arm64" if is_windows => (Target::Llp64, true),
            "aarch64" | "arm64" => (Target::Lp64, has(&["apple", "darwin"])),
            "x86_64" | "amd64" | "mips64" | "mips64el" | "loongarch64" | "sparc64" => (Target::Lp64, true),
            "riscv64" | "powerpc64" | "powerpc64le" | "s390x" => (Target::Lp64, false),
            "i386" | "i486" | "i586" | "i686" if !is_windows => (Target::X86, true),
            "i686" | "mips" | "mipsel" | "wasm32" => (Target::Arm32, true),
            "riscv32" | "powerpc" | "xtensa" => (Target::Arm32, false),
            "avr" => (Target::Avr, true),
            "msp430" => (Target::Int16, true),
            _ if machine.starts_with("arm") || machine.starts_with("thumb") => (Target::Arm32, false),
            _ => return,
        };
        (self.target, self.native_char_is_signed) = (Some(target), Some(char_is_signed));
        // GCC for bare-metal ARM packs enumerations.
        self.options.short_enums = triple.starts_with("arm-none-eabi-");
    }

    /// The user's settings come before what the build recorded.
    pub(super) fn apply(&mut self, settings: &Settings) {
        if self.is_32_bit {
            let is_x86 = self.target.unwrap_or_else(system::host_target) != Target::Llp64
                && self.native_char_is_signed != Some(false);
            self.target = Some(if is_x86 { Target::X86 } else { Target::Arm32 });
        }
        if let Some(target) = settings.target.map(Target::from).filter(|&target| Some(target) != self.target) {
            (self.target, self.native_char_is_signed) = (Some(target), None);
        }
        self.options.include_dirs.splice(0..0, settings.include.iter().map(|folder| files::absolute(folder)));
        self.options.macros.extend(settings.macros.iter().cloned());
        self.options.wrapv = settings.wrapv.unwrap_or(self.options.wrapv);
    }

    pub(super) fn into_options(self) -> Options {
        let of_host = self.target.is_none().then_some(system::HOST_CHAR_IS_SIGNED);
        Options {
            target: self.target.unwrap_or_else(system::host_target),
            char_is_signed: self.options.char_is_signed.or(self.native_char_is_signed).or(of_host),
            ..self.options
        }
    }
}

/// `gcc` for `/usr/bin/gcc` and `cl` for `C:\VC\CL.EXE`.
pub(super) fn program_name(path: &str) -> String {
    path.rsplit(['/', '\\']).next().unwrap_or_default().to_ascii_lowercase().trim_end_matches(".exe").into()
}

/// Replaces `@file` by the words in it, and `-Wp,a,b` by `a` and `b`.
fn expanded(arguments: &[String], folder: &Path) -> Vec<String> {
    let mut pending: Vec<_> = arguments.iter().rev().cloned().collect();
    let (mut words, mut files_read) = (Vec::new(), 0);
    while let Some(word) = pending.pop() {
        if let Some(name) = word.strip_prefix('@').filter(|_| files_read < MAX_RESPONSE_FILES) {
            files_read += 1;
            let bytes = files::read_bytes(&folder.join(name), 1 << 20).unwrap_or_default();
            pending.extend(split(&files::decode(&bytes).text).into_iter().rev());
        } else if let Some(list) = word.strip_prefix("-Wp,") {
            words.extend(list.split(',').map(String::from));
        } else {
            words.push(word);
        }
    }
    words
}

/// Splits a command into words. On Windows a backslash is part of a path unless a quote follows.
pub(super) fn split(command: &str) -> Vec<String> {
    let lower = command.to_ascii_lowercase();
    let is_windows = lower.contains(":\\") || lower.contains(".exe") || lower.starts_with("cl ");
    let escaped = if is_windows { command.replace('\\', "\\\\").replace("\\\\\"", "\\\"") } else { command.into() };
    shlex::Shlex::new(&escaped).collect()
}
