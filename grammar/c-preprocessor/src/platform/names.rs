//! The answers of `__has_builtin` and `__has_attribute`. `None` stands for one that is not known.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::Platform;

/// The lists leave out the functions of one processor, whose names start like this after `__builtin_`.
const PROCESSORS: [&str; 17] = [
    "ia32_",
    "cpu_",
    "arm_",
    "aarch64_",
    "neon_",
    "sve_",
    "riscv_",
    "ppc_",
    "altivec_",
    "vsx_",
    "mips_",
    "wasm_",
    "s390_",
    "avr_",
    "loongarch_",
    "HEXAGON_",
    "bpf_",
];

/// Whether a compiler has these depends on the target.
const TARGET_ATTRIBUTES: &str = "cdecl cmse_nonsecure_call cmse_nonsecure_entry dllexport dllimport fastcall ifunc interrupt \
    isr long_call ms_abi ms_struct naked pcs progmem regparm selectany short_call signal stdcall sysv_abi target_clones thiscall";

/// What GCC has, and what Clang has.
type Names = [FxHashSet<String>; 2];

static FUNCTIONS: LazyLock<Names> = LazyLock::new(|| read(include_str!("../../targets/functions.txt"), function_names));
static ATTRIBUTES: LazyLock<Names> =
    LazyLock::new(|| read(include_str!("../../targets/attributes.txt"), |word| vec![word.into()]));

fn read(text: &str, names_of: fn(&str) -> Vec<String>) -> Names {
    let (mut names, mut compilers) = (Names::default(), 0..0);
    for word in text.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace) {
        match word {
            "[both]" => compilers = 0..2,
            "[gcc]" => compilers = 0..1,
            "[clang]" => compilers = 1..2,
            _ => names[compilers.clone()].iter_mut().for_each(|set| set.extend(names_of(word))),
        }
    }
    names
}

fn function_names(word: &str) -> Vec<String> {
    let prefixes: &[&str] = match word.as_bytes().first() {
        Some(b'+') => &["", "__builtin_"],
        Some(b'=') => &[""],
        _ => &["__builtin_"],
    };
    let mut parts = word.trim_start_matches(['+', '=']).split('/');
    let stem = parts.next().unwrap_or_default();
    let suffixes = parts.chain([""]);
    suffixes.flat_map(|suffix| prefixes.iter().map(move |prefix| [prefix, stem, suffix].concat())).collect()
}

impl Platform {
    pub(crate) fn has_function(&self, name: &str) -> Option<bool> {
        let is_of_processor =
            name.strip_prefix("__builtin_").is_some_and(|rest| PROCESSORS.iter().any(|each| rest.starts_with(each)));
        (!is_of_processor).then(|| FUNCTIONS[usize::from(self.is_clang())].contains(name))
    }

    pub(crate) fn has_attribute(&self, name: &str) -> Option<bool> {
        let is_listed_target = self.facts.is("cpu", "x86") && self.facts.is("system", "linux");
        let is_known = is_listed_target || !TARGET_ATTRIBUTES.split(' ').any(|each| each == name);
        is_known.then(|| ATTRIBUTES[usize::from(self.is_clang())].contains(name))
    }
}
