//! The compiler flags that change what a C file means, as GCC, Clang and MSVC spell them.

use std::path::{Path, PathBuf};

use invar_c::{Compiler, Configuration, MacroFlag, Options, Platform, Standard, Target};

use super::compiler::{self, Driver};
use super::system;
use crate::config::Settings;
use crate::files;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Flags {
    /// They were recorded for this very file, so nothing needs to be guessed.
    pub is_exact: bool,
    driver: Driver,
    /// Those without a value of their own, as GCC spells them. The platform takes what concerns it.
    switches: Vec<String>,
    /// Each flag that names a folder of headers, with that folder as it is written.
    folders: Vec<(&'static str, String)>,
    macro_files: Vec<PathBuf>,
    sysroot: Option<PathBuf>,
    directory: PathBuf,
    standard: Option<Standard>,
    /// It is named `c2x`, which before GCC 14 and Clang 18 was a draft.
    is_draft: bool,
    has_precompiled_header: bool,
    options: Options,
}

/// The flags that take a value, joined to them or as the next word, each with its usual spelling.
/// Of two that start alike, the longer is first.
const GNU_VALUED: &[(&str, &str)] = &[
    ("-I", "-I"),
    ("--include-directory-after", "-idirafter"),
    ("--include-directory", "-I"),
    ("-iquote", "-iquote"),
    ("-isystem-after", "-idirafter"),
    ("-isystem", "-isystem"),
    ("-idirafter", "-idirafter"),
    ("-iprefix", "-iprefix"),
    ("-iwithprefixbefore", "-iwithprefixbefore"),
    ("-iwithprefix", "-iwithprefix"),
    ("-iwithsysroot", "-iwithsysroot"),
    ("-isysroot", "-isysroot"),
    ("--sysroot", "--sysroot"),
    ("-D", "-D"),
    ("--define-macro", "-D"),
    ("-U", "-U"),
    ("--undefine-macro", "-U"),
    ("-include-pch", "-include-pch"),
    ("-include", "-include"),
    ("--include", "-include"),
    ("-imacros", "-imacros"),
    ("--imacros", "-imacros"),
    ("-target-", ""),
    ("-target", "--target"),
    ("--target", "--target"),
    ("-triple", "--target"),
    ("-arch", "-arch"),
    ("-stdlib", ""),
    ("-std", "-std"),
    ("--std", "-std"),
    ("-x", "-x"),
    ("-o", ""),
    ("-MF", ""),
    ("-MQ", ""),
    ("-MT", ""),
    ("-mllvm", ""),
    ("-Xassembler", ""),
    ("-Xlinker", ""),
];
const MSVC_VALUED: &[(&str, &str)] = &[
    ("-I", "-I"),
    ("-external:I", "-isystem"),
    ("-imsvc", "-isystem"),
    ("-D", "-D"),
    ("-U", "-U"),
    ("-FI", "-include"),
    ("-std:", "-std"),
    ("-target", "--target"),
    ("--target", "--target"),
];

impl Flags {
    /// Relative paths count from `directory`.
    pub(super) fn parse(program: &str, arguments: &[String], directory: &Path) -> Self {
        let mut flags = Self { driver: Driver::named(program), directory: directory.into(), ..Self::default() };
        let has_cl_mode = arguments.iter().any(|word| word == "--driver-mode=cl");
        if has_cl_mode {
            flags.driver.triple.get_or_insert_with(|| compiler::microsoft_triple(program));
        }
        let is_msvc = has_cl_mode || compiler::takes_microsoft_flags(program);
        let all = arguments.iter().map(String::as_str).take_while(|&word| !matches!(word, "--" | "/link"));
        // The driver hands these on after its own.
        let for_preprocessor =
            all.clone().filter_map(|word| word.strip_prefix("-Wp,")).flat_map(|list| list.split(','));
        let is_own = |word: &&str| !matches!(*word, "-Xclang" | "-Xpreprocessor") && !word.starts_with("-Wp,");
        let mut words = all.clone().filter(is_own).chain(for_preprocessor);
        while let Some(word) = words.next() {
            let word = match word.strip_prefix('/').filter(|_| is_msvc && !word.ends_with(".c")) {
                Some(rest) => format!("-{rest}"),
                None => word.into(),
            };
            let for_clang = word.strip_prefix("-clang:");
            let (word, is_msvc) = (for_clang.unwrap_or(&word), is_msvc && for_clang.is_none());
            let valued = if is_msvc { MSVC_VALUED } else { GNU_VALUED };
            match valued.iter().find_map(|&(start, flag)| Some((start, flag, word.strip_prefix(start)?))) {
                Some(("-target-", ..)) => _ = words.next(),
                Some((_, flag, "")) => flags.take_valued(flag, words.next().unwrap_or_default()),
                Some((start, flag, value)) if start.starts_with("--") || matches!(flag, "-std" | "--target") => {
                    flags.take_valued(flag, value.trim_start_matches(['=', ' ']));
                }
                // Microsoft's compiler also takes `/DNAME#VALUE`.
                Some((_, "-D", value)) if is_msvc && !value.contains('=') => {
                    flags.take_valued("-D", &value.replacen('#', "=", 1))
                }
                Some((_, flag, value)) => flags.take_valued(flag, value.trim_start()),
                None if is_msvc => flags.take_microsoft_switch(word),
                None => flags.take_switch(word),
            }
        }
        // CMake also names the header that was precompiled.
        if flags.has_precompiled_header && flags.options.forced_includes.is_empty() {
            flags.switches.push("-include-pch".into());
        }
        flags
    }

    pub(super) fn exact_if(self, is_exact: bool) -> Self {
        Self { is_exact, ..self }
    }

    fn path(&self, value: &str) -> PathBuf {
        files::absolute(&self.directory.join(value.replace('\\', "/")))
    }

    fn take_valued(&mut self, flag: &'static str, value: &str) {
        // A name that is not beside the build is searched for like any header.
        let header = || Some(self.path(value)).filter(|path| path.exists()).unwrap_or(value.into());
        match flag {
            "-include" => self.options.forced_includes.push(header()),
            "-imacros" => self.macro_files.push(header()),
            "-D" => self.options.macros.push(MacroFlag::Define(value.into())),
            "-U" => self.options.macros.push(MacroFlag::Undefine(value.into())),
            "--sysroot" if self.folders.iter().any(|(flag, _)| *flag == "-isysroot") => {}
            "--sysroot" | "-isysroot" => {
                self.sysroot = Some(self.path(value));
                self.folders.push((flag, value.into()));
            }
            "--target" | "-arch" => {
                self.driver.triple = Some(if flag == "-arch" { format!("{value}-apple-darwin") } else { value.into() });
                // GCC has neither flag.
                if self.driver.compiler == Compiler::Unnamed {
                    self.driver.compiler = Compiler::Clang(None);
                }
            }
            "-std" => self.take_standard(value),
            "-include-pch" => self.has_precompiled_header = true,
            "-x" if value != "none" => self.driver.is_cplusplus = value.contains("c++"),
            _ if flag.starts_with("-i") || flag == "-I" => self.folders.push((flag, value.into())),
            _ => {}
        }
    }

    fn take_switch(&mut self, flag: &str) {
        match flag {
            "-ansi" => self.take_standard("c89"),
            _ if flag.starts_with('-') => self.switches.push(flag.into()),
            _ => {}
        }
    }

    fn take_microsoft_switch(&mut self, flag: &str) {
        let same = match flag {
            "-J" => "-funsigned-char",
            "-X" => "-nostdinc",
            "-u" => "-undef",
            "-Zp" => "-fpack-struct=1",
            "-Zc:trigraphs" => "-trigraphs",
            "-fp:fast" | "-fp:strict" => "-frounding-math",
            "-arch:AVX" => "-mavx",
            "-arch:AVX2" | "-arch:AVX512" => "-march=x86-64-v3",
            "-TP" | "-TC" => return self.driver.is_cplusplus = flag == "-TP",
            _ if flag.starts_with("-openmp") && !flag.ends_with('-') => "-fopenmp",
            _ if flag.starts_with("-Zp") => return self.switches.push(format!("-fpack-struct={}", &flag[3..])),
            _ if flag.starts_with("-execution-charset:") => {
                return self.switches.push(format!("-fexec-charset={}", &flag[19..]));
            }
            _ if flag.starts_with("-O") && self.driver.compiler == Compiler::Msvc => return,
            _ => flag,
        };
        self.take_switch(same);
    }

    fn take_standard(&mut self, name: &str) {
        self.standard = Some(match name.trim_start_matches("gnu").trim_start_matches('c') {
            "89" | "90" | "iso9899:1990" | "iso9899:199409" => Standard::C89,
            "99" | "9x" | "iso9899:1999" => Standard::C99,
            "11" | "1x" | "iso9899:2011" => Standard::C11,
            "17" | "18" | "iso9899:2017" | "iso9899:2018" => Standard::C17,
            "23" | "2x" | "2y" | "latest" | "iso9899:2024" => Standard::C23,
            _ => return,
        });
        (self.options.strict_iso, self.is_draft) = (!name.starts_with("gnu"), name.ends_with("2x"));
    }

    /// The last of these flags, if any.
    fn last_of<'a>(&self, flags: &[&'a str]) -> Option<&'a str> {
        self.switches.iter().rev().find_map(|switch| flags.iter().copied().find(|flag| flag == switch))
    }

    fn wraps(&self) -> bool {
        if matches!(self.driver.compiler, Compiler::Clang(_)) {
            let last = self
                .last_of(&["-fwrapv", "-fno-wrapv"])
                .or(self.last_of(&["-fno-strict-overflow", "-fstrict-overflow"]));
            return matches!(last, Some("-fwrapv" | "-fno-strict-overflow"));
        }
        let last = self.last_of(&["-fwrapv", "-fno-strict-overflow", "-fno-wrapv", "-fstrict-overflow", "-ftrapv"]);
        matches!(last, Some("-fwrapv" | "-fno-strict-overflow"))
    }

    /// The user's settings come before what the build recorded. An error says why the file cannot be analysed.
    pub(super) fn into_configuration(self, settings: &Settings) -> Result<Configuration, String> {
        if self.is_exact && self.driver.is_cplusplus {
            return Err("its build compiles it as C++".into());
        }
        let platform = self
            .platform(settings)
            .map_err(|reason| format!("{reason}; choose another with `target` in invar.toml"))?;
        let by_default =
            if matches!(self.driver.compiler, Compiler::Gcc(Some(15..))) { Standard::C23 } else { Standard::C17 };
        let mut options = Options {
            standard: self.standard.unwrap_or(by_default),
            wrapv: settings.wrapv.unwrap_or(self.wraps()),
            include_dirs: settings.include.iter().map(|folder| files::absolute(folder)).collect(),
            ..self.options.clone()
        };
        if self.driver.compiler == Compiler::Msvc && self.standard.is_none() {
            options.macros.insert(0, MacroFlag::Undefine("__STDC_VERSION__".into()));
        }
        let has_final_c23 =
            matches!(self.driver.compiler, Compiler::Gcc(Some(14..)) | Compiler::Clang(None | Some(18..)));
        if self.is_draft && !has_final_c23 {
            options.macros.insert(0, MacroFlag::Define("__STDC_VERSION__=202000L".into()));
        }
        options.macros.extend(settings.macros.iter().cloned());
        let ignores_parallel_directives = self.is_exact && !platform.has_parallel_directives();
        let mut configuration = Configuration::new(options, platform);
        configuration.ignores_parallel_directives = ignores_parallel_directives;
        configuration.skips_standard_dirs = self.last_of(&["-nostdinc"]).is_some();
        self.add_folders(&mut configuration);
        if self.last_of(&["-nostdinc", "-nostdlibinc"]).is_none() {
            system::add_folders(&mut configuration, self.sysroot.as_deref());
        }
        configuration.macro_files = self.macro_files;
        Ok(configuration)
    }

    fn platform(&self, settings: &Settings) -> Result<Platform, String> {
        let triple = self.driver.triple.clone().unwrap_or_else(Platform::host_triple);
        let recorded = Platform::new(&triple, self.driver.compiler, &self.switches);
        let target = settings.target.map(Target::from);
        let Some(chosen) = settings.triple.clone().or(target.map(Platform::triple_of)) else { return recorded };
        // A short name that fits the recorded target does not discard what else is known of that.
        let fits = |platform: &Platform| {
            platform.shares_headers_with(&chosen) || target.is_some_and(|target| platform.is_like(target))
        };
        recorded.ok().filter(fits).map(Ok).unwrap_or_else(|| {
            let for_any_target: Vec<_> = self
                .switches
                .iter()
                .filter(|flag| !flag.starts_with("-m") && !flag.starts_with("-E"))
                .cloned()
                .collect();
            let compiler =
                if self.driver.compiler == Compiler::Msvc { Compiler::Unnamed } else { self.driver.compiler };
            Platform::new(&chosen, compiler, &for_any_target)
        })
    }

    fn add_folders(&self, configuration: &mut Configuration) {
        let Configuration { options, isystem_dirs, after_dirs, .. } = configuration;
        let (own, mut prefix) = (options.include_dirs.len(), "");
        let in_sysroot =
            |rest: &str| self.sysroot.as_deref().unwrap_or(Path::new("/")).join(rest.trim_start_matches('/'));
        for (flag, value) in &self.folders {
            let path =
                value.strip_prefix('=').or(value.strip_prefix("$SYSROOT")).map_or_else(|| self.path(value), in_sysroot);
            match *flag {
                "-I" if value == "-" => options.quote_dirs.extend(options.include_dirs.drain(own..)),
                "-I" => options.include_dirs.push(path),
                "-iquote" => options.quote_dirs.push(path),
                "-isystem" => isystem_dirs.push(path),
                "-iwithsysroot" => isystem_dirs.push(in_sysroot(value)),
                "-idirafter" => after_dirs.push(path),
                "-iprefix" => prefix = value,
                "-iwithprefixbefore" => options.include_dirs.push(self.path(&format!("{prefix}{value}"))),
                "-iwithprefix" => after_dirs.push(self.path(&format!("{prefix}{value}"))),
                _ => {}
            }
        }
    }
}
