//! After any edits, a server says exactly what a fresh one would.
//!
//! `HISTORY_SEEDS=0..1000 cargo test --release history` makes a long run.

use std::collections::BTreeMap;

use invar_tests::random::Random;

use super::*;

const ROUNDS: usize = 12;

const HEADER: &str = "\
#define LIMIT 8
#define CLAMP(x, top) ((x) > (top) ? (top) : (x))
typedef unsigned char byte;
enum mode { IDLE, BUSY = 3, DONE };
struct ring { int head; byte slots[LIMIT]; };
static inline int wrap(unsigned x) { return x % LIMIT; }
";

const C: &str = "\
#include \"shared.h\"
#define STEP 2
static int table[16];
static int cursor = 1;
static const byte widths[4] = {1, 2, 4, 8};
static int odd(int n);
static int even(int n) { return n <= 0 ? 1 : odd(n - 1); }
static int odd(int n) { return n <= 0 ? 0 : even(n - 1); }
static int at(int i) {
    return table[i];
}
static void advance(void) {
    cursor = wrap(cursor + 3);
}
int push(struct ring *r, byte b, enum mode m) {
    int k = CLAMP(b, 7);
    if (m == DONE)
        return 100 / widths[k & 3];
    r->slots[wrap(r->head)] = b;
    advance();
    return at(k) + at(cursor);
}
int sum(int n) {
    int s = 0;
    for (int i = 0; i < n && i < 12; i += STEP) {
        s += at(i + even(n));
    }
    switch (n & 3) {
    case 1: return s;
    case 5: return 9;
    }
    return table[cursor];
}
";

const RUST: &str = "\
const LIMIT: usize = 8;
type Small = u8;
struct Ring { head: usize, slots: [Small; LIMIT] }
fn wrap(x: usize) -> usize {
    x % 8
}
fn at(ring: &Ring, i: usize) -> Small {
    ring.slots[i]
}
impl Ring {
    pub fn next(&mut self) -> Small {
        self.head = wrap(self.head + 1);
        at(self, wrap(self.head))
    }
}
pub fn sum(v: &[u8], k: u8) -> u32 {
    let mut s = 0u32;
    for i in 1..v.len() {
        let step = (k & 7) + 1;
        s ^= (v[i - 1] / step) as u32;
    }
    s
}
";

const WHILE: &str = "\
fn half(x) {
  return x / 2;
}
fn count(n) {
  if (n <= 0) { return 0; }
  return count(n - 1) + 1;
}
array a[10];
i := 0;
j := 4;
while (i < 20) {
  a[half(i)] := j;
  i := i + 2;
  j := j + 1;
}
assert count(3) >= 0;
print 100 / j;
";

const FRAGMENTS: &[&str] = &[
    "{",
    "}",
    "(",
    ")",
    ";",
    "/*",
    "*/",
    "//",
    "\"",
    "'",
    "\\",
    "\n",
    "\r",
    " ",
    "é😀",
    "-",
    "=",
    "&",
    "[",
    "static ",
    "\n#if 0\n",
    "\n#endif\n",
    "\n#undef LIMIT\n",
    "\n#define at(x) 3\n",
    "\ntypedef int cursor;\n",
    "cursor = 20;",
    "at(40);",
    "return 0;",
    "\nmod child;\n",
    "pub ",
];

/// The bytes to replace, and their replacement.
pub(super) fn random_edit(random: &mut Random, text: &str, original: &str) -> (usize, usize, String) {
    let places = |wanted: fn(char) -> bool| text.match_indices(wanted).map(|(at, _)| at).collect::<Vec<_>>();
    let anywhere = random.pick(&[places(|_| true), vec![text.len()]].concat());
    let line_starts: Vec<_> = std::iter::once(0).chain(places(|c| c == '\n').iter().map(|at| at + 1)).collect();
    let line = random.pick(&line_starts);
    let line_end = text[line..].find('\n').map_or(text.len(), |length| line + length + 1);
    let digits = places(|c| c.is_ascii_digit());
    match (random.below(10), (!digits.is_empty()).then(|| random.pick(&digits))) {
        (0..=3, Some(digit)) => (digit, digit + 1, random.below(20).to_string()),
        (4, _) => (line, line_end, String::new()),
        (5, _) => (line, line, random.pick(&original.split_inclusive('\n').collect::<Vec<_>>()).into()),
        (6, _) => {
            (anywhere, anywhere + text[anywhere..].chars().take(3).map(char::len_utf8).sum::<usize>(), String::new())
        }
        (7, _) => (0, text.len(), original.into()),
        _ => (anywhere, anywhere, random.pick(FRAGMENTS).into()),
    }
}

/// `None` between the two characters of a line break, where the protocol has no position.
fn position(text: &str, offset: usize) -> Option<(u32, u32)> {
    let before = text[..offset].replace("\r\n", "\n").replace('\r', "\n");
    let column = before.rsplit('\n').next()?.encode_utf16().count();
    let splits_break = text[..offset].ends_with('\r') && text[offset..].starts_with('\n');
    (!splits_break).then(|| (before.matches('\n').count() as u32, column as u32))
}

pub(super) fn send_edit(
    editor: &mut Editor,
    name: &str,
    text: &mut String,
    (start, end, new): (usize, usize, String),
) -> (usize, usize, String) {
    let places = position(text, start).zip(position(text, end));
    let undo = (start, start + new.len(), text[start..end].to_owned());
    text.replace_range(start..end, &new);
    match places {
        Some((start, end)) => editor.edit(name, start, end, &new),
        None => editor.change(name, Value::Null, text),
    }
    undo
}

/// Everything that the server says of the file, without the name of the folder.
fn results(editor: &mut Editor, name: &str) -> String {
    // A new version makes sure that these diagnostics follow every earlier message.
    editor.edit(name, (0, 0), (0, 0), "");
    let all = [editor.diagnostics(name), editor.hints(name)].concat();
    editor.client.unread.clear();
    editor.portable(&all)
}

fn fresh_results(texts: &BTreeMap<&str, String>, name: &str) -> String {
    let mut editor = Editor::new();
    texts.iter().for_each(|(name, text)| editor.write(name, text));
    editor.open(name, &texts[name]);
    results(&mut editor, name)
}

pub(super) fn seeds(default_count: u64) -> std::ops::Range<u64> {
    std::env::var("HISTORY_SEEDS").ok().map_or(0..default_count, |seeds| {
        let (first, end) = seeds.split_once("..").unwrap();
        first.parse().unwrap()..end.parse().unwrap()
    })
}

/// Edits any of `files`, and compares the results of the first.
fn compare_with_fresh_servers(files: &[(&str, &str)], default_seeds: u64) {
    let main = files[0].0;
    for seed in seeds(default_seeds) {
        let (mut random, mut editor) = (Random::new(seed), Editor::new());
        let mut texts: BTreeMap<_, _> = files.iter().map(|&(name, text)| (name, text.to_owned())).collect();
        files.iter().rev().for_each(|(name, text)| editor.open(name, text));
        let mut seen = std::collections::BTreeSet::new();
        let mut undos = Vec::new();
        for round in 0..ROUNDS {
            for _ in 0..=random.below(3) {
                let (name, original) = if random.below(4) == 0 { files[files.len() - 1] } else { files[0] };
                match undos.pop_if(|_| random.below(3) == 0) {
                    Some((name, undo)) => _ = send_edit(&mut editor, name, texts.get_mut(name).unwrap(), undo),
                    None => {
                        let edit = random_edit(&mut random, &texts[name], original);
                        undos.push((name, send_edit(&mut editor, name, texts.get_mut(name).unwrap(), edit)));
                    }
                }
                // Early answers about part of the file must leave no trace either.
                if random.below(2) == 0 {
                    let line = random.below(30) as u32;
                    editor.client.hints(&editor.uri(main), line..line + 3).unwrap();
                }
            }
            let (followed, fresh) = (results(&mut editor, main), fresh_results(&texts, main));
            let sources = texts.values().cloned().collect::<Vec<_>>().join("\n-----\n");
            assert!(followed == fresh, "seed {seed}, round {round}:\n{sources}\nfollowed: {followed}\nfresh: {fresh}");
            seen.insert(fresh);
        }
        assert!(seen.len() > 1, "the edits of seed {seed} changed nothing");
    }
}

#[test]
fn c_with_a_header_calls_and_globals() {
    compare_with_fresh_servers(&[("a.c", C), ("shared.h", HEADER)], 8);
}

#[test]
fn rust() {
    compare_with_fresh_servers(&[("a.rs", RUST)], 4);
}

#[test]
fn while_language() {
    compare_with_fresh_servers(&[("a.while", WHILE)], 3);
}
