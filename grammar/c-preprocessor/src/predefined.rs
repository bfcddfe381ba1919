//! The directives that come before a file's own text: the predefined macros, and those of the command line.

use std::fmt::Write;

use crate::{Configuration, MacroFlag, Standard};

pub(crate) const PATH: &str = "<built-in>/command line";

pub(crate) fn prelude(configuration: &Configuration) -> String {
    let Configuration { options, platform, .. } = configuration;
    let mut prelude = Prelude(String::new());
    // A strict standard leaves names such as `linux` to the program.
    for each in platform.macros().iter().filter(|each| !options.strict_iso || each.starts_with(['_', '!'])) {
        match each.strip_prefix('!') {
            Some(name) => prelude.directive("undef", name),
            None => prelude.define(each),
        }
    }
    prelude.language(configuration);
    for flag in &options.macros {
        match flag {
            MacroFlag::Define(definition) => prelude.define(definition),
            MacroFlag::Undefine(name) => prelude.directive("undef", name),
        }
    }
    // GCC reads this header of the library by itself.
    if !options.system_dirs.is_empty() && !platform.is_clang() {
        prelude.0 += "#if __STDC_HOSTED__ && __has_include(<stdc-predef.h>)\n#include <stdc-predef.h>\n#endif\n";
    }
    for path in &configuration.macro_files {
        prelude.directive("__include_macros", &format!("\"{}\"", path.display()));
    }
    for path in &options.forced_includes {
        prelude.directive("include", &format!("\"{}\"", path.display()));
    }
    prelude.0
}

struct Prelude(String);

impl Prelude {
    /// The empty line keeps a final backslash from joining two directives.
    fn directive(&mut self, name: &str, operands: &str) {
        let _ = writeln!(self.0, "#{name} {}\n", operands.split(['\n', '\r']).next().unwrap_or_default());
    }

    fn define(&mut self, definition: &str) {
        let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
        self.directive("define", &format!("{name} {value}"));
    }

    fn language(&mut self, Configuration { options, platform, .. }: &Configuration) {
        match options.standard {
            Standard::C89 => {}
            Standard::C99 => self.define("__STDC_VERSION__=199901L"),
            Standard::C11 => self.define("__STDC_VERSION__=201112L"),
            Standard::C17 => self.define("__STDC_VERSION__=201710L"),
            Standard::C23 => self.define("__STDC_VERSION__=202311L"),
        }
        if !platform.is_microsoft() {
            let has_gnu_inline = platform.has_gnu_inline().unwrap_or(options.standard == Standard::C89);
            self.define(if has_gnu_inline { "__GNUC_GNU_INLINE__" } else { "__GNUC_STDC_INLINE__" });
            if options.strict_iso {
                self.define("__STRICT_ANSI__");
            }
        }
    }
}
