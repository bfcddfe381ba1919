//! All that the command line and the project say about one file.

use std::path::{Path, PathBuf};

use crate::{Options, Platform, Standard, builtin_headers};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Configuration {
    /// `platform` decides in place of its `target`, `char_is_signed` and `short_enums`.
    pub options: Options,
    pub platform: Platform,
    /// `-isystem`
    pub isystem_dirs: Vec<PathBuf>,
    /// `-idirafter`
    pub after_dirs: Vec<PathBuf>,
    /// `-nostdinc`: the built-in headers are a last resort.
    pub skips_standard_dirs: bool,
    /// `-imacros`
    pub macro_files: Vec<PathBuf>,
    /// Where the headers are that no configured folder has.
    pub discovered: Vec<Discovered>,
    /// The build is known to run without OpenMP and OpenACC.
    pub ignores_parallel_directives: bool,
}

/// The outcome of looking for a header in the project.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Discovered {
    /// As the `#include` spells it.
    pub name: String,
    pub is_quoted: bool,
    /// `None` if no folder is the best.
    pub folder: Option<PathBuf>,
    /// What the user should know of the choice.
    pub note: Option<String>,
}

impl Configuration {
    pub fn new(options: Options, platform: Platform) -> Self {
        let (isystem_dirs, after_dirs, macro_files, discovered) = Default::default();
        Self {
            options,
            platform,
            isystem_dirs,
            after_dirs,
            skips_standard_dirs: false,
            macro_files,
            discovered,
            ignores_parallel_directives: false,
        }
    }

    /// Whether invar has a header of this name for when the system has none.
    pub fn has_built_in_header(name: &str) -> bool {
        builtin_headers::exists(name)
    }

    /// Whether the header is built in or the system's own, and so belongs to the C library.
    pub fn is_library_header(&self, path: &Path) -> bool {
        // Comparing bytes is much faster than comparing components, and every declaration asks.
        let holds = |folder: &PathBuf| {
            let rest = path.as_os_str().as_encoded_bytes().strip_prefix(folder.as_os_str().as_encoded_bytes());
            rest.is_some_and(|rest| matches!(rest, [b'/' | b'\\', ..]))
        };
        builtin_headers::is_built_in(path) || self.options.system_dirs.iter().any(holds)
    }

    pub(crate) fn has_trigraphs(&self) -> bool {
        (self.options.strict_iso && self.options.standard < Standard::C23) || self.platform.has_trigraphs()
    }
}

impl From<Options> for Configuration {
    fn from(options: Options) -> Self {
        let sign = options.char_is_signed.map(|is_signed| if is_signed { "-fsigned-char" } else { "-funsigned-char" });
        let flags: Vec<_> = sign.into_iter().chain(options.short_enums.then_some("-fshort-enums")).collect();
        let platform = Platform::of_target(options.target, &flags);
        Self::new(options, platform)
    }
}
