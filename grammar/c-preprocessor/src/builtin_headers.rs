//! The headers that are built in, for every target. Their text is in the crate's include/ folder.

use std::path::Path;
use std::sync::Arc;

use crate::source::Header;

const FOLDER: &str = "<built-in>";

#[derive(Clone, Copy)]
pub(crate) enum Precedence {
    /// Before the system's: the target settles what they say, and they are a fraction of the size.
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
    "assert.h" "ctype.h" "float.h" "inttypes.h" "invar/library.h" "iso646.h" "limits.h" "math.h" "stdalign.h" "stdarg.h"
    "stdatomic.h" "stdbool.h" "stdckdint.h" "stddef.h" "stdint.h" "stdio.h" "stdlib.h" "stdnoreturn.h" "string.h" "tgmath.h"
);

const FALLBACK: &[(&str, &str)] = headers!("fallback":
    "alloca.h" "complex.h" "dirent.h" "errno.h" "fcntl.h" "fenv.h" "locale.h" "pthread.h" "setjmp.h" "signal.h" "stdbit.h"
    "strings.h" "sys/socket.h" "sys/stat.h" "sys/time.h" "sys/types.h" "threads.h" "time.h" "uchar.h" "unistd.h" "wchar.h" "wctype.h"
);

pub(crate) fn find(name: &str, precedence: Precedence) -> Option<Arc<Header>> {
    let headers = match precedence {
        Precedence::Preferred => PREFERRED,
        Precedence::Fallback => FALLBACK,
    };
    let &(_, text) = headers.iter().find(|(known, _)| *known == name)?;
    Some(Header::shared(&Path::new(FOLDER).join(name), text.into()))
}

pub(crate) fn is_built_in(path: &Path) -> bool {
    path.as_os_str().as_encoded_bytes().starts_with(FOLDER.as_bytes())
}
