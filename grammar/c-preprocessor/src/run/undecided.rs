//! Conditions whose outcome hangs on what only the real compiler or library knows.
//!
//! No branch of such a condition is read. The macros that its branches may define become undecided too, and their text
//! is replaced by a marker, which the front end takes for code that may do anything to what it names.

use std::path::Path;
use std::sync::Arc;

use invar_ir::Span;
use invar_syntax::NoteKind;
use rustc_hash::FxHashSet;

use super::Run;
use super::include::Search;
use crate::condition::UNDECIDED_PREFIX;
use crate::lexer::Lexer;
use crate::macros::{Macro, Meaning, Part};
use crate::source::Source;
use crate::token::{cover, flag};
use crate::{Pack, Token, TokenKind, Word, builtin_headers, limits};

/// What the branches hold.
#[derive(Default)]
struct Unread {
    names: Vec<Word>,
    has_text: bool,
    has_effect: bool,
    /// The last token so far leaves a declaration unfinished, and whether some branch has ended so.
    is_open: bool,
    ends_open: bool,
    pragmas: Vec<Vec<Token>>,
    headers: FxHashSet<Arc<Path>>,
}

impl Run<'_> {
    /// For a name that is not defined here: what decides whether the real build defines it, if that is not known.
    pub(super) fn undecided(&self, name: Word) -> Option<Word> {
        let header = self.source.header.as_ref();
        let is_built_in = header.is_some_and(|header| builtin_headers::is_built_in(&header.path));
        match self.environment.macros.get(name).map(|each| &**each) {
            _ if header.is_some_and(|header| header.guard == Some(name)) => None,
            // The built-in headers ask about these only to supply what is missing.
            Some(Macro::Undecided { meaning: Meaning::Name, .. }) | None if is_built_in => None,
            Some(&Macro::Undecided { cause, .. }) => Some(cause),
            Some(_) => None,
            None => self.environment.configuration.platform.may_predefine(name.as_str()).then_some(name),
        }
    }

    /// What decides the macro that the token names, if the program may have defined it in an undecided branch.
    pub(super) fn cause_of_macro(&mut self, token: Token) -> Option<Word> {
        match self.look_up(token.word).map(|each| &**each) {
            Some(&Macro::Undecided { cause, meaning }) if meaning != Meaning::Name => Some(cause),
            _ => None,
        }
    }

    /// What a use of an undecided macro becomes.
    pub(super) fn undecided_token(&self, name: Token, cause: Word, meaning: Meaning) -> Token {
        match meaning {
            Meaning::Name => name,
            Meaning::Constant => undecided_value(cause.as_str(), name).with(name.flags & flag::LAYOUT),
            Meaning::Anything => Token { word: Word::UNKNOWN_MACRO, ..name }.with(flag::EXPANDED),
        }
    }

    /// Each may be a macro of the compiler or the library, unless it is known to be.
    pub(super) fn doubt_macros(&mut self, names: impl Iterator<Item = Word>) {
        for name in names {
            if !self.is_macro(name) {
                self.forget_macro(name, name, Meaning::Name);
            }
        }
    }

    fn forget_macro(&mut self, name: Word, cause: Word, meaning: Meaning) {
        let meaning = self.look_up(name).map_or(meaning, |old| old.meaning().max(meaning));
        self.set_macro(name, Some(Arc::new(Macro::Undecided { cause, meaning })));
    }

    /// Passes over all that is left of the conditional, whose outcome hangs on `cause`.
    pub(super) fn forget_branches(&mut self, directive: &Token, cause: Word) {
        let (mut unread, span) = (Unread::default(), directive.span);
        self.scan_branches(&mut unread, cause, 0);
        // What a system header leaves open is mentioned where the program depends on it.
        if (unread.has_text || unread.has_effect) && !self.is_in_system_header() {
            let message = format!(
                "code that depends on `{cause}` is not analysed, since only the target's compiler or C library knows it; \
                 settle it with `define` or `undefine` in invar.toml, or give the library's headers with `--sysroot`"
            );
            self.note(NoteKind::MissingHeader, span, message);
        }
        let ending = self.at_file_scope(";", span);
        let (is_outside, is_in_body) = (self.cutter.is_empty(), self.cutter.is_between_statements());
        let mut text = Vec::new();
        if unread.has_text || (!unread.names.is_empty() && (is_outside || is_in_body)) {
            let names = self.with_replacements(unread.names);
            // Anywhere else, part of a declaration or an expression is missing.
            let flags = if is_outside || is_in_body { 0 } else { flag::MALFORMED };
            text.extend(
                unknown_text(Word::UNKNOWN_TEXT, &names, span).into_iter().map(|token| token.with(flags)).chain(ending),
            );
        }
        // These only make the front end know less.
        for pragma in &unread.pragmas {
            text.extend(self.pragma(pragma, span));
        }
        if is_outside && unread.ends_open {
            text.extend(made(Word::UNKNOWN_MACRO.as_str(), span));
        }
        text.into_iter().for_each(|token| self.emit(token.with(self.state.packing().as_flags())));
    }

    fn is_in_system_header(&self) -> bool {
        let holds = |folder| self.source.header.as_ref().is_some_and(|header| header.path.starts_with(folder));
        self.is_in_library() || self.environment.configuration.isystem_dirs.iter().any(holds)
    }

    /// Reads to the `#endif`, or to the end of a header that a branch includes.
    fn scan_branches(&mut self, unread: &mut Unread, cause: Word, include_depth: usize) {
        let mut depth = 1_usize;
        while (depth > 0 || include_depth > 0) && self.chunk.steps <= self.steps_left {
            let Some(token) = self.source.next() else { break };
            self.chunk.steps += 1;
            if !token.starts_directive() {
                (unread.has_text, unread.is_open) = (true, !matches!(token.word, Word::SEMICOLON | Word::CLOSE_BRACE));
                unread.names.extend(token.is_name().then_some(token.word));
                if token.string_contents().is_some_and(|text| text.starts_with("pack")) {
                    self.forget_packing();
                }
                continue;
            }
            let line = self.source.rest_of_line();
            self.chunk.steps += line.len() as u64;
            let [name, operands @ ..] = &line[..] else { continue };
            match name.text() {
                "if" | "ifdef" | "ifndef" => depth += 1,
                "else" | "elif" | "elifdef" | "elifndef" | "endif" => {
                    depth = depth.saturating_sub(usize::from(name.text() == "endif"));
                    unread.ends_open |= depth + include_depth <= 1 && std::mem::take(&mut unread.is_open);
                }
                "include" | "include_next" | "import" => self.scan_header(operands, unread, cause, include_depth),
                "embed" => unread.has_text = true,
                directive => self.scan_directive(directive, operands, unread, cause),
            }
        }
    }

    fn scan_directive(&mut self, directive: &str, operands: &[Token], unread: &mut Unread, cause: Word) {
        let [first, rest @ ..] = operands else { return };
        match (directive, first.text()) {
            ("define", _) => {
                self.forget_macro(
                    first.word,
                    cause,
                    Macro::parse(rest).map_or(Meaning::Anything, |each| each.meaning()),
                );
                unread.names.extend(rest.iter().filter(|each| each.is_name()).map(|each| each.word));
            }
            ("undef", _) => self.forget_macro(first.word, cause, Meaning::Name),
            ("pragma", "pack" | "ms_struct" | "scalar_storage_order" | "options" | "align") => self.forget_packing(),
            ("pragma", "push_macro" | "pop_macro") => {
                let name = rest.get(1).and_then(Token::string_contents).map(Word::new);
                name.into_iter().for_each(|name| self.forget_macro(name, cause, Meaning::Anything));
            }
            ("pragma", "omp" | "acc" | "weak" | "redefine_extname") => unread.pragmas.push(operands.into()),
            ("pragma", "GCC" | "clang") if matches!(rest.first().map(Token::text), Some("optimize" | "attribute")) => {
                unread.pragmas.push(operands.into())
            }
            _ => return,
        }
        unread.has_effect = true;
    }

    /// A header of the library counts as missing, since reading it twice must do no harm.
    fn scan_header(&mut self, operands: &[Token], unread: &mut Unread, cause: Word, include_depth: usize) {
        let header =
            self.header_name(operands).and_then(|name| self.find(&name, Search::First).ok()).map(|found| found.header);
        if header.as_ref().and_then(|header| header.guard).is_some_and(|guard| self.is_macro(guard)) {
            return;
        }
        unread.has_text = true;
        let is_library = |path: &Path| self.environment.configuration.is_library_header(path);
        match header.filter(|header| !is_library(&header.path) && include_depth < limits::INCLUDE_DEPTH) {
            Some(header) if unread.headers.insert(header.path.clone()) => {
                let includer = std::mem::replace(&mut self.source, Source::of_header(header));
                self.scan_branches(unread, cause, include_depth + 1);
                self.source = includer;
            }
            Some(_) => {}
            None => self.chunk.misses_header = true,
        }
    }

    /// Each name once, with those that the macros among them may bring in.
    pub(super) fn with_replacements(&mut self, mut waiting: Vec<Word>) -> Vec<Word> {
        let (mut names, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(name) = waiting.pop() {
            self.chunk.steps += 1;
            if !seen.insert(name) {
                continue;
            }
            names.push(name);
            if let Some(Macro::Object(body) | Macro::Function { body, .. }) = self.look_up(name).map(|each| &**each) {
                waiting.extend(body.iter().filter_map(|part| match part {
                    Part::Token(token) if token.is_name() => Some(token.word),
                    _ => None,
                }));
            }
        }
        names
    }
}

/// A token in place of `at` whose value hangs on `cause`.
pub(super) fn undecided_value(cause: &str, at: Token) -> Token {
    Token::made(TokenKind::Identifier, Word::new(&format!("{UNDECIDED_PREFIX}{cause}")), at.span)
}

/// What a use of a macro becomes if it pasted an undecided one, so that its `expansion` may be wrong.
pub(super) fn unknown_use(expansion: &[Token], name: Token, pack: Pack) -> Vec<Token> {
    let names: Vec<_> = expansion.iter().filter(|token| token.is_name()).map(|token| token.word).collect();
    let span = expansion.iter().fold(name.span, |span, token| cover(span, token.span));
    unknown_text(Word::UNKNOWN_MACRO, &names, span).into_iter().map(|token| token.with(pack.as_flags())).collect()
}

/// `marker("a b")`. In a string the names are never expanded, and never part of the syntax.
pub(super) fn unknown_text(marker: Word, names: &[Word], span: Span) -> Vec<Token> {
    let names: Vec<_> = names.iter().map(|name| name.as_str()).filter(|name| !name.contains(['\\', '"'])).collect();
    made(&format!("{marker}(\"{}\")", names.join(" ")), span)
}

pub(super) fn made(text: &str, span: Span) -> Vec<Token> {
    Lexer::new(text, 0).map(|token| Token::made(token.kind, token.word, span).with(flag::PAINTED)).collect()
}
