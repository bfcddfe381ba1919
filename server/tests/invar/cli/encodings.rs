use super::*;

const TEXT: &str = "// café\n#define N \\\n 4\nint table[N];\n\u{c}\nint last(void) {\n\t/* é */ return table[N];\n}\n";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(unit).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|each| each as u8).collect()
}

#[test]
fn every_way_to_save_a_file_gives_the_same_report() {
    let folder = Folder::with(&[("mes données/a b.c", TEXT)]);
    let report = || folder.run("check --all --format json").json();
    let expected = report();
    assert_eq!(
        (&expected["files"][0]["checks"][0]["line"], &expected["files"][0]["checks"][0]["column"]),
        (&7.into(), &17.into())
    );
    for (name, bytes) in [
        ("BOM", format!("\u{feff}{TEXT}").into_bytes()),
        ("UTF-16LE", utf16(&TEXT.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(TEXT, u16::to_be_bytes)),
        ("Latin-1", latin1(TEXT)),
        ("CRLF", TEXT.replace('\n', "\r\n").into_bytes()),
        ("CR", TEXT.replace('\n', "\r").into_bytes()),
        ("Ctrl-Z", format!("{TEXT}\u{1a}").into_bytes()),
    ] {
        folder.write("mes données/a b.c", bytes);
        assert_eq!(report(), expected, "{name}");
    }
}

#[test]
fn a_literal_in_a_legacy_encoding_does_not_get_its_size_in_utf8() {
    let header = "#define WORD \"café\"\n";
    for expression in ["sizeof WORD", "sizeof copy", "__builtin_strlen(WORD) + 1"] {
        let source = format!("#include \"word.h\"\nconst char copy[] = WORD;\n{}", probe(expression));
        let folder = Folder::with(&[("word.h", header), ("a.c", &source)]);
        let (min, max) = folder.last_value("a.c");
        assert!((min..=max).contains(&6), "{expression}");
        folder.write("word.h", latin1(header));
        let (min, max) = folder.last_value("a.c");
        assert!((min..=max).contains(&5), "{expression} is in {min}..{max}");
    }
}

#[test]
fn settings_and_headers_are_decoded_like_sources() {
    let folder = Folder::with(&[("a.c", &format!("#include \"b.h\"\n{}", probe("A + B")))]);
    folder.write("invar.toml", utf16("define = ['A=30']\r\n", u16::to_le_bytes));
    folder.write("b.h", "\u{feff}// old Mac\r#define B 4\r\u{1a}");
    assert_eq!(folder.last_value("a.c"), (34, 34));
}
