//! Uses of the library that change what other calls in the unit do. They are told by their names.

use std::sync::LazyLock;

use invar_c_preprocessor::{Token, Word};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Usage {
    /// A stream runs functions of the program, or takes the place of a standard one.
    CustomStreams,
    RecursiveMutexes,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Shows(Usage),
    StandardStream,
}

const NAMES: [(Role, &str); 3] = [
    (Role::StandardStream, "stdin stdout stderr __stdinp __stdoutp __stderrp"),
    (
        Role::Shows(Usage::CustomStreams),
        "fopencookie funopen fropen fwopen fdevopen register_printf_specifier register_printf_function",
    ),
    (
        Role::Shows(Usage::RecursiveMutexes),
        "pthread_mutexattr_settype PTHREAD_MUTEX_RECURSIVE PTHREAD_MUTEX_RECURSIVE_NP PTHREAD_RECURSIVE_MUTEX_INITIALIZER \
         PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP mtx_recursive __invar_mtx_recursive",
    ),
];

/// By the index of the word, since every token of the unit is looked up.
static ROLES: LazyLock<Vec<Option<Role>>> = LazyLock::new(|| {
    let mut table = Vec::new();
    for (role, names) in NAMES {
        for index in names.split_whitespace().map(|name| Word::new(name).index()) {
            table.resize(table.len().max(index + 1), None);
            table[index] = Some(role);
        }
    }
    table
});

fn role(word: Word) -> Option<Role> {
    ROLES.get(word.index()).copied().flatten()
}

pub(crate) fn names_standard_stream(word: Word) -> bool {
    role(word) == Some(Role::StandardStream)
}

impl Usage {
    pub(crate) fn in_tokens(tokens: &[Token]) -> impl Iterator<Item = Self> {
        let word_at = |at: Option<usize>| at.and_then(|at| tokens.get(at)).map(|token| token.word);
        tokens.iter().enumerate().filter_map(move |(at, token)| match role(token.word)? {
            Role::Shows(usage) => Some(usage),
            Role::StandardStream => {
                let is_changed =
                    word_at(Some(at + 1)) == Some(Word::ASSIGN) || word_at(at.checked_sub(1)) == Some(Word::AMPERSAND);
                is_changed.then_some(Self::CustomStreams)
            }
        })
    }
}
