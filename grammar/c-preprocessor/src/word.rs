//! Interned spellings, shared by every file of the process.

use std::cell::Cell;
use std::fmt;
use std::hash::BuildHasher;
use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

/// A token's spelling. Its number depends on what was read before, so words have no order.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Word(u32);

macro_rules! known_words {
    ($($name:ident $text:literal)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Known { $($name),* }
        const KNOWN: &[&str] = &[$($text),*];
        impl Word {
            $(pub const $name: Word = Word(Known::$name as u32);)*
        }
    };
}

// The methods below rely on the order of the keywords.
known_words! {
    EMPTY "" OPEN_PAREN "(" CLOSE_PAREN ")" OPEN_BRACKET "[" CLOSE_BRACKET "]" OPEN_BRACE "{" CLOSE_BRACE "}"
    SEMICOLON ";" COMMA "," COLON ":" QUESTION "?" DOT "." ARROW "->" ELLIPSIS "..." HASH "#" PASTE "##"
    ASSIGN "=" STAR "*" SLASH "/" PERCENT "%" PLUS "+" MINUS "-" TILDE "~" NOT "!" AMPERSAND "&" PIPE "|" CARET "^"
    LESS "<" GREATER ">" LESS_EQUAL "<=" GREATER_EQUAL ">=" EQUAL "==" NOT_EQUAL "!=" AND "&&" OR "||"
    SHIFT_LEFT "<<" SHIFT_RIGHT ">>" ZERO "0" ONE "1"
    VOID "void" CHAR "char" SHORT "short" INT "int" LONG "long" FLOAT "float" DOUBLE "double" SIGNED "signed"
    UNSIGNED "unsigned" BOOL "_Bool" STRUCT "struct" UNION "union" ENUM "enum"
    TYPEDEF "typedef" EXTERN "extern" STATIC "static"
    AUTO "auto" REGISTER "register" INLINE "inline" CONST "const" VOLATILE "volatile"
    IF "if" ELSE "else" WHILE "while" DO "do" FOR "for" SWITCH "switch" CASE "case" DEFAULT "default"
    BREAK "break" CONTINUE "continue" GOTO "goto" RETURN "return" SIZEOF "sizeof"
    DEFINED "defined" VA_ARGS "__VA_ARGS__" VA_OPT "__VA_OPT__" ASSERT "__invar_assert"
    UNKNOWN_TEXT "__invar_unknown_text" CONSTRUCT "__invar_construct" OPTIONS "__invar_options"
    UNKNOWN_MACRO "__INVAR_UNKNOWN_MACRO" UNKNOWN_ENUMS "__invar_unknown_enums"
}

struct Entry {
    text: &'static str,
    hash: u64,
}

/// Segment `n` holds `FIRST_SEGMENT << n` entries, so the table grows without moving and is read without a lock.
const FIRST_SEGMENT: usize = 1 << 12;
static SEGMENTS: [OnceLock<Box<[OnceLock<Entry>]>>; 21] = [const { OnceLock::new() }; 21];

static NUMBERS: LazyLock<Mutex<FxHashMap<&'static str, Word>>> = LazyLock::new(|| {
    let mut numbers = FxHashMap::default();
    for text in KNOWN {
        register(&mut numbers, text);
    }
    Mutex::new(numbers)
});

const RECENT_SLOTS: usize = 1 << 12;

thread_local! {
    /// Spares the lock for all but a few per cent of the words.
    static RECENT: Box<[Cell<(&'static str, Word)>]> = vec![Cell::new(("", Word::EMPTY)); RECENT_SLOTS].into();
}

fn slot(word: Word) -> &'static OnceLock<Entry> {
    let position = word.index() + FIRST_SEGMENT;
    let segment = (position / FIRST_SEGMENT).ilog2() as usize;
    let size = FIRST_SEGMENT << segment;
    &SEGMENTS[segment].get_or_init(|| (0..size).map(|_| OnceLock::new()).collect())[position - size]
}

fn register(numbers: &mut FxHashMap<&'static str, Word>, text: &'static str) -> Word {
    let word = Word(numbers.len() as u32);
    slot(word).get_or_init(|| Entry { text, hash: xxhash_rust::xxh3::xxh3_64(text.as_bytes()) });
    numbers.insert(text, word);
    word
}

impl Word {
    pub fn new(text: &str) -> Self {
        RECENT.with(|recent| {
            let recent = &recent[FxBuildHasher.hash_one(text) as usize % RECENT_SLOTS];
            if recent.get().0 != text {
                let mut numbers = NUMBERS.lock().unwrap_or_else(PoisonError::into_inner);
                let known = numbers.get(text).copied();
                let word = known.unwrap_or_else(|| register(&mut numbers, Box::leak(text.into())));
                recent.set((word.as_str(), word));
            }
            recent.get().1
        })
    }

    fn entry(self) -> &'static Entry {
        slot(self).get().unwrap_or_else(|| {
            LazyLock::force(&NUMBERS);
            slot(self).wait()
        })
    }

    pub fn as_str(self) -> &'static str {
        self.entry().text
    }

    /// A hash of the text, the same in every run.
    pub fn stable_hash(self) -> u64 {
        self.entry().hash
    }

    /// Small and dense, for tables.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    fn is_between(self, first: Self, last: Self) -> bool {
        (first.0..=last.0).contains(&self.0)
    }

    /// `int`, `struct` and the like.
    pub fn is_type_keyword(self) -> bool {
        self.is_between(Self::VOID, Self::ENUM)
    }

    /// A type keyword, a storage class or a qualifier.
    pub fn is_declaration_keyword(self) -> bool {
        self.is_between(Self::VOID, Self::VOLATILE)
    }

    /// A keyword of statements or expressions.
    pub fn is_statement_keyword(self) -> bool {
        self.is_between(Self::IF, Self::SIZEOF)
    }
}

impl fmt::Debug for Word {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), formatter)
    }
}

impl fmt::Display for Word {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.as_str())
    }
}
