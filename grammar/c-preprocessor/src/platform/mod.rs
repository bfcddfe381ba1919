//! A target with its compiler and flags: the types' sizes and the predefined macros.
//!
//! The knowledge is data, in the crate's targets/ folder. The triple and then the flags set facts such as
//! `cpu=arm`. Further rules complete those with the types, and choose the macros.

mod abi;
mod macros;
mod names;
mod rules;

use std::env::consts::{ARCH, OS};

pub use abi::{Abi, BitFields, IntegerRank, IntegerType};
use rules::Facts;

use crate::Target;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Compiler {
    /// Whichever is usual for the target.
    #[default]
    Unnamed,
    /// With its major version, if that is known.
    Gcc(Option<u8>),
    Clang(Option<u8>),
    Msvc,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Platform {
    abi: Abi,
    facts: Facts,
    /// `NAME=VALUE` or `!NAME`, in order.
    macros: Vec<String>,
    /// Patterns for the macros of which it is not known whether the compiler defines them.
    undecided: Vec<String>,
    notes: Vec<String>,
}

impl Platform {
    /// `flags` are spelled as for GCC, and those that say nothing of the target are ignored.
    /// The error names what changes the basic types and is not modelled.
    pub fn new(triple: &str, compiler: Compiler, flags: &[String]) -> Result<Self, String> {
        let mut facts = of_triple(triple).ok_or_else(|| format!("invar does not know the target `{triple}`"))?;
        let (name, version) = match compiler {
            Compiler::Unnamed => ("", None),
            Compiler::Gcc(version) => ("gcc", version),
            Compiler::Clang(version) => ("clang", version),
            Compiler::Msvc => ("msvc", None),
        };
        facts.set("compiler", name);
        facts.set("version", &version.map(|version| version.to_string()).unwrap_or_default());
        let mut notes = Vec::new();
        for flag in flags {
            let mut rule = facts.take(&rules::FLAGS, flag);
            while facts.is("again", "yes") {
                facts.set("again", "");
                rule = facts.take(&rules::FLAGS, flag);
            }
            if facts.is("refused", "yes") {
                return Err(format!("`{flag}` changes the basic types in a way that invar does not model"));
            }
            let note = rule
                .and_then(|rule| rule.unknown)
                .map(|what| format!("`{flag}` is not modelled, so {what} are unknown"));
            notes.extend(note.filter(|note| !notes.contains(note)));
        }
        Ok(Self::completed(facts, notes))
    }

    fn completed(mut facts: Facts, notes: Vec<String>) -> Self {
        facts.complete(&rules::TYPES);
        let abi = Abi::new(&facts);
        let (undecided, mut macros): (Vec<_>, Vec<_>) =
            facts.effects(&rules::MACROS).partition(|effect| effect.starts_with('?'));
        if facts.is("macros", "none") {
            macros.retain(|each| each.starts_with("__STDC") || each == "__INVAR__");
        }
        macros.splice(0..0, macros::of_types(&abi, &facts));
        let undecided = undecided.iter().map(|pattern| pattern[1..].into()).collect();
        Self { abi, facts, macros, undecided, notes }
    }

    /// One of the six short names, with flags that cannot be refused.
    pub(crate) fn of_target(target: Target, flags: &[&str]) -> Self {
        let mut facts = of_triple(&Self::triple_of(target)).unwrap_or_default();
        flags.iter().for_each(|flag| _ = facts.take(&rules::FLAGS, flag));
        Self::completed(facts, Vec::new())
    }

    /// What one of the six short names stands for.
    pub fn triple_of(target: Target) -> String {
        match target {
            Target::Lp64 if cfg!(all(unix, target_pointer_width = "64")) => return Self::host_triple(),
            Target::Lp64 => "x86_64-linux-gnu",
            Target::Llp64 => "x86_64-windows",
            Target::Arm32 => "arm-none-eabi",
            Target::X86 => "i686-linux-gnu",
            Target::Int16 => "int16",
            Target::Avr => "avr",
        }
        .into()
    }

    pub fn host_triple() -> String {
        let order = match ARCH {
            "powerpc64" if cfg!(target_endian = "little") => "le",
            "mips" | "mips64" if cfg!(target_endian = "little") => "el",
            _ => "",
        };
        format!("{ARCH}{order}-{OS}")
    }

    pub fn abi(&self) -> &Abi {
        &self.abi
    }

    /// What is unknown because a flag is not modelled, a sentence for each.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Whether the headers of the C library for `triple` describe this target too.
    pub fn shares_headers_with(&self, triple: &str) -> bool {
        let same = |other: Self| {
            let is_same_library =
                self.facts.get("library") == other.facts.get("library") || self.facts.is("system", "windows");
            ["cpu", "bits", "pointer", "order", "system"].iter().all(|key| self.facts.get(key) == other.facts.get(key))
                && is_same_library
        };
        Self::new(triple, Compiler::Unnamed, &[]).is_ok_and(same)
    }

    /// Whether the basic types are as wide and as aligned as under this short name.
    pub fn is_like(&self, target: Target) -> bool {
        let sizes = |abi: Abi| (abi.int_bits, abi.long_bits, abi.pointer_bits, abi.scalar_align);
        sizes(self.abi) == sizes(Self::of_target(target, &[]).abi)
    }

    /// Whether `inline` means what it did to GCC before C99, unless the standard decides.
    pub fn has_gnu_inline(&self) -> Option<bool> {
        (!self.facts.is("inline", "")).then(|| self.facts.is("inline", "gnu"))
    }

    /// Whether a flag turns on the directives of OpenMP or OpenACC.
    pub fn has_parallel_directives(&self) -> bool {
        self.facts.is("directives", "on")
    }

    pub(crate) fn has_trigraphs(&self) -> bool {
        self.facts.is("trigraphs", "on")
    }

    pub(crate) fn is_clang(&self) -> bool {
        self.facts.is("dialect", "clang")
    }

    /// Microsoft's compiler, or Clang in its place.
    pub(crate) fn is_microsoft(&self) -> bool {
        self.facts.is("library", "msvc")
    }

    pub(crate) fn macros(&self) -> &[String] {
        &self.macros
    }

    pub(crate) fn may_predefine(&self, name: &str) -> bool {
        self.undecided.iter().any(|pattern| rules::matches(pattern, name))
    }
}

fn of_triple(triple: &str) -> Option<Facts> {
    let (mut facts, triple) = (Facts::default(), triple.to_ascii_lowercase());
    let mut parts = triple.split('-');
    facts.take(&rules::ARCHITECTURES, parts.next()?)?;
    let vendors = parts.filter(|part| facts.take(&rules::SYSTEMS, part).is_none()).count();
    // Without a known system, what was taken for a vendor may be a system with sizes of its own.
    (vendors == 0 || (vendors <= 2 && !facts.is("system", ""))).then_some(facts)
}
