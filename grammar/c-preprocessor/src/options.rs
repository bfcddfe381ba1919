//! What a compiler's command line would say.

use std::path::PathBuf;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Options {
    /// `-iquote`: searched for `"name"` only, after the including file's folder.
    pub quote_dirs: Vec<PathBuf>,
    /// `-I`
    pub include_dirs: Vec<PathBuf>,
    /// The system's own folders. The built-in headers that a compiler supplies, such as `<stddef.h>`, come before these.
    pub system_dirs: Vec<PathBuf>,
    /// `-include`
    pub forced_includes: Vec<PathBuf>,
    /// `-D` and `-U`, in order.
    pub macros: Vec<MacroFlag>,
    pub target: Target,
    pub standard: Standard,
    /// `-std=c11` rather than `-std=gnu11`.
    pub strict_iso: bool,
    /// `None` takes the target's choice.
    pub char_is_signed: Option<bool>,
    pub short_enums: bool,
    pub wrapv: bool,
    /// A header, or a file known to be included: its static names are not private.
    pub is_included: bool,
}

impl Options {
    pub fn has_signed_char(&self) -> bool {
        self.char_is_signed.unwrap_or(!self.target.is_arm())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum MacroFlag {
    /// `NAME`, `NAME=VALUE` or `NAME(a,b)=VALUE`.
    Define(String),
    Undefine(String),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Target {
    /// 64-bit Unix.
    #[default]
    Lp64,
    /// 64-bit Windows.
    Llp64,
    /// 32-bit ARM, whose `char` is unsigned.
    Arm32,
    /// 32-bit x86 Unix, where nothing in a structure is aligned to more than 4 bytes.
    X86,
    /// A microcontroller with 16-bit `int` and pointers, aligned to 2 bytes as on the MSP430.
    Int16,
    /// The same without alignment, and with a 32-bit `double`.
    Avr,
}

impl Target {
    pub const ALL: [Self; 6] = [Self::Lp64, Self::Llp64, Self::Arm32, Self::X86, Self::Int16, Self::Avr];

    pub fn int_bits(self) -> u8 {
        self.pointer_bits().min(32)
    }

    pub fn long_bits(self) -> u8 {
        if self == Self::Lp64 { 64 } else { 32 }
    }

    pub fn pointer_bits(self) -> u8 {
        match self {
            Self::Lp64 | Self::Llp64 => 64,
            Self::Arm32 | Self::X86 => 32,
            Self::Int16 | Self::Avr => 16,
        }
    }

    pub fn wchar_bits(self) -> u8 {
        match self {
            Self::Lp64 | Self::Arm32 | Self::X86 => 32,
            Self::Llp64 | Self::Int16 | Self::Avr => 16,
        }
    }

    pub fn has_signed_wchar(self) -> bool {
        self != Self::Llp64 && !self.is_arm()
    }

    /// Whether it follows ARM's procedure call standard. LP64 means the host, whose system headers are read.
    fn is_arm(self) -> bool {
        self == Self::Arm32 || (self == Self::Lp64 && cfg!(all(target_arch = "aarch64", target_os = "linux")))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Standard {
    C89,
    C99,
    C11,
    #[default]
    C17,
    C23,
}
