//! The headers that are built in, for every target. Their text is in the crate's include/ folder.

use std::path::Path;
use std::sync::Arc;

use crate::source::Header;

const FOLDER: &str = "<built-in>";

#[derive(Clone, Copy)]
pub(crate) enum Precedence {
    /// Before the system's: those that come with a compiler, and those that wrap the system's.
    Preferred,
    /// After the system's, which knows the values and layouts that these must leave open.
    Fallback,
}

macro_rules! headers {
    ($folder:literal: $($name:literal)*) => {
        &[$(($name, include_str!(concat!("../include/", $folder, "/", $name)))),*]
    };
}

const PREFERRED: &[(&str, &str)] = headers!("preferred":
    "assert.h" "float.h" "invar/integers.h" "invar/library.h" "iso646.h" "limits.h" "stdalign.h" "stdarg.h"
    "stdatomic.h" "stdbool.h" "stdckdint.h" "stddef.h" "stdint.h" "stdnoreturn.h" "tgmath.h"
);

const ISO: &[(&str, &str)] = headers!("fallback":
    "complex.h" "ctype.h" "errno.h" "fenv.h" "inttypes.h" "locale.h" "math.h" "setjmp.h" "signal.h" "stdint.h" "stdio.h"
    "stdlib.h" "string.h" "time.h" "wchar.h" "wctype.h"
);

/// A target may well lack these.
const OPTIONAL: &[(&str, &str)] = headers!("fallback":
    "alloca.h" "dirent.h" "fcntl.h" "pthread.h" "stdbit.h" "strings.h" "sys/socket.h" "sys/stat.h" "sys/time.h"
    "sys/types.h" "threads.h" "uchar.h" "unistd.h"
);

fn text(headers: &[(&str, &'static str)], name: &str) -> Option<&'static str> {
    headers.iter().find(|(known, _)| *known == name).map(|header| header.1)
}

pub(crate) fn exists(name: &str) -> bool {
    [PREFERRED, ISO, OPTIONAL].iter().any(|headers| text(headers, name).is_some())
}

/// Whether some compilers have such a header in their own folder, which is not searched.
pub(crate) fn may_be_the_compilers(name: &str) -> bool {
    const NAMES: [&str; 10] = [
        "altivec.h",
        "backtrace.h",
        "stdfix.h",
        "cpuid.h",
        "mm_malloc.h",
        "omp.h",
        "openacc.h",
        "quadmath.h",
        "riscv_vector.h",
        "unwind.h",
    ];
    NAMES.contains(&name) || name.ends_with("intrin.h") || name.starts_with("arm_") || name.starts_with("sanitizer/")
}

/// Whether it is built in, and says nothing of whether the target has such a header.
pub(crate) fn is_optional(path: &Path) -> bool {
    path.strip_prefix(FOLDER).is_ok_and(|name| OPTIONAL.iter().any(|(known, _)| name == Path::new(known)))
}

pub(crate) fn find(name: &str, precedence: Precedence) -> Option<Arc<Header>> {
    let text = match precedence {
        Precedence::Preferred => text(PREFERRED, name),
        Precedence::Fallback => text(ISO, name).or_else(|| text(OPTIONAL, name)),
    }?;
    Some(Header::shared(&Path::new(FOLDER).join(name), text.into()))
}

pub(crate) fn is_built_in(path: &Path) -> bool {
    path.as_os_str().as_encoded_bytes().starts_with(FOLDER.as_bytes())
}
