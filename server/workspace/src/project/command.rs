//! A recorded command, split into words, with its response files read.

use std::path::Path;

use super::compiler;
use crate::files;

const MAX_RESPONSE_FILES: usize = 64;
const MAX_RESPONSE_BYTES: u64 = 1 << 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Quoting {
    /// As the format of `compile_commands.json` defines it: only `"` and `\` are special.
    Database,
    /// `'` quotes too.
    ResponseFile,
    /// A backslash is part of a path, unless it is among those before a `"`.
    Windows,
}

impl Quoting {
    /// Builds on Windows record their commands as that system quotes them.
    pub(super) fn of(command: &str, directory: &str) -> Self {
        let has_drive = |path: &str| matches!(path.as_bytes(), [b'A'..=b'Z' | b'a'..=b'z', b':', b'/' | b'\\', ..]);
        let program = command.trim_start().trim_start_matches('"').split(['"', ' ']).next().unwrap_or_default();
        if has_drive(directory) || has_drive(program) || compiler::takes_microsoft_flags(program) {
            Self::Windows
        } else {
            Self::Database
        }
    }
}

/// `None` if a quote is not closed.
pub(super) fn split(mut text: &str, quoting: Quoting) -> Option<Vec<String>> {
    let mut words = Vec::new();
    while let Some(rest) = Some(text.trim_ascii_start()).filter(|rest| !rest.is_empty()) {
        let whole = (quoting == Quoting::Database).then(|| word_in_apostrophes(rest)).flatten();
        let (word, rest) = whole.or_else(|| first_word(rest, quoting))?;
        words.push(word);
        text = rest;
    }
    Some(words)
}

/// Meson quotes whole arguments as a shell does. By the format, no flag starts with an apostrophe.
fn word_in_apostrophes(text: &str) -> Option<(String, &str)> {
    const ESCAPED: &str = r#"'"'"'"#;
    let (mut word, mut rest) = (String::new(), text.strip_prefix('\'')?);
    loop {
        let at = rest.find('\'')?;
        word += &rest[..at];
        let Some(after) = rest[at..].strip_prefix(ESCAPED) else {
            let rest = &rest[at + 1..];
            return rest.chars().next().is_none_or(|next| next.is_ascii_whitespace()).then_some((word, rest));
        };
        word.push('\'');
        rest = after;
    }
}

fn first_word(text: &str, quoting: Quoting) -> Option<(String, &str)> {
    let (mut word, mut quote, mut chars) = (String::new(), None, text.chars());
    while let Some(each) = chars.next() {
        match each {
            '\\' if quoting == Quoting::Windows => {
                let rest = chars.as_str().trim_start_matches('\\');
                let count = 1 + chars.as_str().len() - rest.len();
                let precedes_quote = rest.starts_with('"');
                word += &"\\".repeat(if precedes_quote { count / 2 } else { count });
                chars = rest.chars();
                word.extend((precedes_quote && count % 2 == 1).then(|| chars.next()).flatten());
            }
            '\\' => word.extend(chars.next()),
            // Linux's build writes `-DNAME='"text"'`, which by the format would be a long character constant.
            '\'' if quoting == Quoting::Database
                && quote.is_none()
                && word.ends_with('=')
                && chars.as_str().starts_with('"') =>
            {
                let from_here = &text[text.len() - chars.as_str().len() - 1..];
                match word_in_apostrophes(from_here) {
                    Some((value, rest)) => return Some((word + &value, rest)),
                    None => word.push(each),
                }
            }
            _ if quote == Some(each) => quote = None,
            '"' if quote.is_none() => quote = Some(each),
            '\'' if quote.is_none() && quoting == Quoting::ResponseFile => quote = Some(each),
            _ if quote.is_none() && each.is_ascii_whitespace() => break,
            _ => word.push(each),
        }
    }
    quote.is_none().then_some((word, chars.as_str()))
}

/// Replaces each `@file` by the words in it. The second result says why some could not be.
pub(super) fn expanded(arguments: &[String], folder: &Path, quoting: Quoting) -> (Vec<String>, Option<String>) {
    let quoting = if quoting == Quoting::Windows { quoting } else { Quoting::ResponseFile };
    let mut pending: Vec<_> = arguments.iter().rev().cloned().collect();
    let (mut words, mut files_read, mut problem) = (Vec::new(), 0, None);
    while let Some(word) = pending.pop() {
        // Apple's linker has paths such as `@rpath/name`.
        let is_linker_path = ["@rpath", "@loader_path", "@executable_path"].iter().any(|start| word.starts_with(start));
        let Some(name) = word.strip_prefix('@').filter(|_| !is_linker_path) else {
            words.push(word);
            continue;
        };
        files_read += 1;
        let contents = match files_read <= MAX_RESPONSE_FILES {
            true => read(&folder.join(name.replace('\\', "/")), quoting),
            false => Err(format!("it comes after {MAX_RESPONSE_FILES} others")),
        };
        match contents {
            Ok(contents) => pending.extend(contents.into_iter().rev()),
            Err(reason) => {
                _ = problem.get_or_insert(format!("the flags in the response file `{name}` are left out: {reason}"))
            }
        }
    }
    (words, problem)
}

fn read(path: &Path, quoting: Quoting) -> Result<Vec<String>, String> {
    let bytes = files::read_bytes(path, MAX_RESPONSE_BYTES).map_err(|error| files::describe(&error))?;
    split(files::decode(&bytes).text.trim_start_matches('\u{feff}'), quoting)
        .ok_or_else(|| "a quote is not closed".into())
}
