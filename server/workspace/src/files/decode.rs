//! From bytes to text, whatever encoding a file was saved in.

use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub struct Decoded {
    pub text: Arc<str>,
    /// If not, the text does not tell which bytes the compiler gives to characters outside ASCII.
    pub is_utf8: bool,
}

pub fn decode(bytes: &[u8]) -> Decoded {
    if let Some(text) = decode_utf32(bytes) {
        return Decoded { text: text.into(), is_utf8: false };
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let (text, had_errors) = encoding.decode_without_bom_handling(&bytes[mark..]);
    Decoded { text: text.into(), is_utf8: encoding == UTF_8 && !had_errors }
}

/// Any legacy code page is read as Windows-1252: it maps every byte, and only comments and literals differ.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(1024)];
    let zeros = |parity: usize| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let is_mostly_zero = |parity: usize| zeros(parity) * 4 > head.len() && zeros(1 - parity) * 16 <= head.len();
    if is_mostly_zero(1) {
        UTF_16LE
    } else if is_mostly_zero(0) {
        UTF_16BE
    } else if Encoding::utf8_valid_up_to(bytes) == bytes.len() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

fn decode_utf32(bytes: &[u8]) -> Option<String> {
    let (mark, rest) = bytes.split_first_chunk::<4>()?;
    let unit: fn([u8; 4]) -> u32 = match mark {
        [0xFF, 0xFE, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xFE, 0xFF] => u32::from_be_bytes,
        _ => return None,
    };
    let units = rest.as_chunks::<4>().0.iter();
    Some(units.map(|&each| char::from_u32(unit(each)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "int x; /* café */\n";
        let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
        let marked = format!("\u{feff}{text}");
        for (bytes, is_utf8) in [
            (text.as_bytes().to_vec(), true),
            (marked.as_bytes().to_vec(), true),
            (text.chars().map(|each| each as u8).collect(), false),
            (utf16(&marked, u16::to_le_bytes), false),
            (utf16(&marked, u16::to_be_bytes), false),
            (utf16(text, u16::to_le_bytes), false),
            (utf16(text, u16::to_be_bytes), false),
            (marked.chars().flat_map(|each| (each as u32).to_le_bytes()).collect(), false),
        ] {
            let decoded = decode(&bytes);
            assert_eq!((&*decoded.text, decoded.is_utf8), (text, is_utf8), "{bytes:x?}");
        }
    }
}
