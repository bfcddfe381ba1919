//! The `#include` lines of a text, found without preprocessing it.

use memchr::memmem;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Include {
    pub name: String,
    /// `"name"` rather than `<name>`.
    pub is_quoted: bool,
}

const KEYWORD: &[u8] = b"include";
const MAX_NAME_BYTES: usize = 1024;

/// Those in comments and in inactive branches too.
pub(super) fn scan(text: &[u8]) -> Vec<Include> {
    memmem::find_iter(text, KEYWORD)
        .filter(|&at| text[..at].trim_ascii_end().ends_with(b"#"))
        .filter_map(|at| operand(text[at + KEYWORD.len()..].trim_ascii_start()))
        .collect()
}

fn operand(text: &[u8]) -> Option<Include> {
    let (open, rest) = text.split_first()?;
    let close = match open {
        b'"' => b'"',
        b'<' => b'>',
        _ => return None,
    };
    let length = rest.iter().take(MAX_NAME_BYTES).take_while(|&&byte| byte != b'\n').position(|&byte| byte == close)?;
    Some(Include { name: String::from_utf8_lossy(&rest[..length]).replace('\\', "/"), is_quoted: close == b'"' })
}
