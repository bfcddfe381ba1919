//! The places that compiled code can still blame for a panic.

use std::collections::{BTreeMap, BTreeSet};

/// The file, line and column of each `Location` among the constants of a module of LLVM IR.
pub(super) fn locations(module: &str) -> BTreeSet<(String, usize, usize)> {
    let constants = || module.lines().filter(|line| line.starts_with('@')).filter_map(|line| line.split_once(" = "));
    let files: BTreeMap<&str, Vec<u8>> = constants()
        .filter(|(_, value)| value.contains(".rs"))
        .filter_map(|(name, it)| Some((name, bytes(it)?)))
        .collect();
    let location = |(_, value): (&str, &str)| {
        let (file, rest) = value.split_once("}> <{ ptr ")?.1.split_once(", [16 x i8] ")?;
        let (file, numbers) = (files.get(file)?, bytes(rest)?);
        // The length of the file's name comes first.
        let number = |at: usize| Some(u32::from_le_bytes(numbers.get(at..at + 4)?.try_into().ok()?) as usize);
        Some((String::from_utf8_lossy(file).trim_end_matches('\0').to_owned(), number(8)?, number(12)?))
    };
    constants().filter_map(location).collect()
}

/// The contents of the first `c"..."`.
fn bytes(text: &str) -> Option<Vec<u8>> {
    let (mut rest, mut all) = (text.split_once("c\"")?.1.split_once('"')?.0.as_bytes(), Vec::new());
    loop {
        let (byte, width) = match rest {
            [] => return Some(all),
            [b'\\', b'\\', ..] => (b'\\', 2),
            [b'\\', ..] => (u8::from_str_radix(std::str::from_utf8(rest.get(1..3)?).ok()?, 16).ok()?, 3),
            [plain, ..] => (*plain, 1),
        };
        all.push(byte);
        rest = &rest[width..];
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_location_has_its_file_line_and_column() {
        let module = r#"
@file = private constant [9 x i8] c"src/a.rs\00", align 1
@place = private constant <{ ptr, [16 x i8] }> <{ ptr @file, [16 x i8] c"\08\00\00\00\00\00\00\00\\\01\00\00M\00\00\00" }>
"#;
        assert_eq!(Vec::from_iter(super::locations(module)), [("src/a.rs".into(), 0x15c, 77)]);
    }
}
