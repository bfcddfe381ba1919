//! The base protocol. After a malformed message, reading resumes at the next header.

use std::io::{self, BufRead, Read, Write};

use serde_json::Value;

/// Room for the largest file that is analysed, even if JSON escapes much of it.
const MAX_MESSAGE_BYTES: u64 = 256 << 20;
const MAX_HEADER_BYTES: u64 = 64 << 10;
const LENGTH_HEADER: &[u8] = b"content-length:";

/// The next message, or why it could not be read. `None` at the end of the input.
pub(super) fn read(input: &mut impl BufRead) -> Option<Result<Value, String>> {
    let length = match read_headers(input)? {
        Ok(length) => length,
        Err(problem) => return Some(Err(problem)),
    };
    if length > MAX_MESSAGE_BYTES {
        // The length is more likely wrong than true, so the body is skipped like any other stray text.
        return Some(Err(format!("the message is larger than the limit of {} MB", MAX_MESSAGE_BYTES >> 20)));
    }
    let mut body = Vec::with_capacity(length.min(16 << 20) as usize);
    input.take(length).read_to_end(&mut body).ok().filter(|&read| read as u64 == length)?;
    let parsed = serde_json::from_slice(&body).or_else(|_| serde_json::from_str(&repaired(&body)));
    Some(parsed.map_err(|error| error.to_string()))
}

fn read_headers(input: &mut impl BufRead) -> Option<Result<u64, String>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        line.make_ascii_lowercase();
        // What is left of a malformed message may stand before the header, on the same line.
        if let Some(at) = memchr::memmem::rfind(&line, LENGTH_HEADER) {
            let digits = String::from_utf8_lossy(&line[at + LENGTH_HEADER.len()..]);
            length = Some(digits.trim().parse().map_err(|_| "Content-Length is not a number".to_owned()));
        } else if line.trim_ascii().is_empty() && length.is_some() {
            return length;
        }
    }
}

/// Editors send the text as they hold it, even if it is not Unicode. Dropping such an edit would put the
/// two copies of the document out of step for good, so what is invalid becomes U+FFFD.
fn repaired(body: &[u8]) -> String {
    let mut text = String::from_utf8_lossy(body).into_owned();
    let unit = |text: &str, at: usize| u16::from_str_radix(text.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    let mut at = 0;
    while let Some(escape) = text.as_bytes().get(at..).and_then(|rest| memchr::memchr(b'\\', rest)) {
        at += escape;
        match (unit(&text, at), unit(&text, at + 6)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => at += 12,
            (Some(0xD800..0xE000), _) => text.replace_range(at + 2..at + 6, "fffd"),
            _ => at += 2,
        }
    }
    text
}

pub(super) fn write(output: &mut impl Write, message: &impl serde::Serialize) -> io::Result<()> {
    let body = serde_json::to_vec(message)?;
    output.write_all(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), &body].concat())?;
    output.flush()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_a_surrogate_pair_becomes_one_replacement_character() {
        let body = r#""\ud83d \ud83d\ude00 \\ud83d \ude00""#;
        let framed = format!("content-length: {}\r\nContent-Type: text\r\n\r\n{body}", body.len());
        assert_eq!(read(&mut framed.as_bytes()), Some(Ok("\u{fffd} 😀 \\ud83d \u{fffd}".into())));
    }
}
