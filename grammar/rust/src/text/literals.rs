//! The values of literals.

pub(crate) struct Number<'a> {
    /// `None` if it is too large for the IR.
    pub value: Option<i128>,
    pub suffix: &'a str,
    pub is_decimal: bool,
}

pub(crate) fn number(text: &str) -> Number<'_> {
    let (radix, rest) = match text.get(..2) {
        Some("0x") => (16, &text[2..]),
        Some("0o") => (8, &text[2..]),
        Some("0b") => (2, &text[2..]),
        _ => (10, text),
    };
    let (digits, suffix) = rest.split_at(rest.find(|c: char| c != '_' && !c.is_digit(radix)).unwrap_or(rest.len()));
    let value = i128::from_str_radix(&digits.replace('_', ""), radix).ok().filter(|&value| value < i128::MAX);
    Number { value, suffix, is_decimal: radix == 10 }
}

/// The code of `'a'` or `b'a'`.
pub(crate) fn character(text: &str) -> Option<u32> {
    let inner = text.trim_start_matches('b').strip_prefix('\'')?.strip_suffix('\'')?;
    match unescape(inner)?[..] {
        [code] => Some(code),
        _ => None,
    }
}

/// The bytes of a string or a byte string, raw or not.
pub(crate) fn string(text: &str) -> Option<Vec<u8>> {
    let (prefix, rest) = text.split_once('"')?;
    // The compiler reads a CRLF as one line feed.
    let inner = rest.rsplit_once('"')?.0.replace("\r\n", "\n");
    if prefix.contains('r') {
        return Some(inner.into_bytes());
    }
    let codes = unescape(&inner)?.into_iter();
    if prefix == "b" {
        codes.map(|code| u8::try_from(code).ok()).collect()
    } else {
        codes.map(char::from_u32).collect::<Option<String>>().map(String::into_bytes)
    }
}

fn unescape(mut text: &str) -> Option<Vec<u32>> {
    let mut codes = Vec::new();
    while let Some((plain, escaped)) = text.split_once('\\') {
        codes.extend(plain.chars().map(u32::from));
        let (letter, rest) = escaped.split_at_checked(1)?;
        let (code, rest) = match letter {
            "\n" => (None, rest.trim_start_matches([' ', '\t', '\n', '\r'])),
            "x" => (Some(u32::from_str_radix(rest.get(..2)?, 16).ok()?), &rest[2..]),
            "u" => {
                let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
                (Some(u32::from_str_radix(&digits.replace('_', ""), 16).ok()?), rest)
            }
            _ => (Some(u32::from(b"\n\r\t\0\\'\""["nrt0\\'\"".find(letter)?])), rest),
        };
        codes.extend(code);
        text = rest;
    }
    codes.extend(text.chars().map(u32::from));
    Some(codes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hexadecimal_digit_is_not_a_suffix() {
        assert_eq!((number("0x1f32").value, number("0x1f32").suffix), (Some(0x1f32), ""));
        assert_eq!((number("1_0u8").value, number("1f32").suffix), (Some(10), "f32"));
    }

    #[test]
    fn strings_are_measured_in_bytes() {
        assert_eq!(string("\"é\\u{1_F600}\\n\\\n   x\"").unwrap(), "é\u{1F600}\nx".as_bytes());
        assert_eq!(string(r#"b"\xff\0""#).unwrap(), b"\xff\0");
        assert_eq!(string("r#\"\\n\"\r\n\"#").unwrap(), b"\\n\"\n");
        assert_eq!(character(r"b'\''"), Some(39));
    }
}
