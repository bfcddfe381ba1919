//! Expands `macro_rules!` on tokens. Where it cannot be sure which rule applies, it gives up.

use std::ops::Range;

use super::Invocation;
use crate::text::{Composer, Fragment, Mark, Source, Token, TokenKind, group_end, tokens};

const MAX_REPETITION_DEPTH: usize = 4;

/// One element of a rule, on either side of its `=>`.
enum Part<'a> {
    Token(&'a str),
    /// `kind` is given on the left only.
    Variable {
        name: &'a str,
        kind: &'a str,
    },
    Repetition {
        parts: Vec<Part<'a>>,
        separator: Option<&'a str>,
        operator: &'a str,
    },
}

struct Capture<'a> {
    name: &'a str,
    kind: &'a str,
    /// The round of each repetition around it.
    rounds: Vec<usize>,
    tokens: Range<usize>,
}

/// How often a repetition that holds this variable matched, within these rounds. A round may capture nothing.
struct Count<'a> {
    name: &'a str,
    rounds: Vec<usize>,
    count: usize,
}

enum Failure {
    /// The next rule is tried.
    Mismatch,
    Unsure,
}

/// Tells whether some of an invocation's tokens parse as one fragment.
type IsWhole<'a> = &'a mut dyn FnMut(Fragment, Range<usize>) -> bool;

/// `None` for the kinds that stay tokens, and for those that are not understood.
fn fragment_of(kind: &str) -> Option<Fragment> {
    Some(match kind {
        "block" => Fragment::Block,
        "expr" | "expr_2021" => Fragment::Expression,
        "item" => Fragment::Item,
        "literal" => Fragment::Literal,
        "meta" => Fragment::Meta,
        "pat" | "pat_param" => Fragment::Pattern,
        "path" => Fragment::Path,
        "stmt" => Fragment::Statement,
        "ty" => Fragment::Type,
        "vis" => Fragment::Visibility,
        _ => return None,
    })
}

pub(super) fn expand(
    definition: &str,
    invocation: &Invocation,
    mark: Mark,
    room: usize,
    is_whole: IsWhole,
) -> Option<Composer> {
    let all: Vec<Token> = tokens(definition, 0..definition.len()).collect();
    let mut at = all.iter().position(|token| token.kind == TokenKind::Open)? + 1;
    while all.get(at)?.kind == TokenKind::Open {
        let arrow = group_end(&all, at);
        all.get(arrow + 1).filter(|_| all[arrow].text == "=>")?;
        let end = group_end(&all, arrow + 1);
        let pattern = parts(all.get(at + 1..arrow - 1)?, true, 0)?;
        let has_bar = all[at..arrow]
            .windows(4)
            .any(|four| matches!([0, 1, 2, 3].map(|at| four[at].text), [":", "pat", "|", _] | [":", "pat", ")", "|"]));
        let mut matcher = Matcher {
            input: &invocation.tokens,
            source: invocation.node.source,
            is_whole: &mut *is_whole,
            at: 0,
            captures: Vec::new(),
            counts: Vec::new(),
            rounds: Vec::new(),
            has_bar,
            may_be_greedy: false,
        };
        match matcher.sequence(&pattern) {
            // Before the 2021 edition a `pat` has no alternatives, so a later rule may be the one.
            Ok(()) if matcher.has_alternatives() && all.get(end + 1).is_some_and(|it| it.kind == TokenKind::Open) => {
                return None;
            }
            Ok(()) if matcher.at == invocation.tokens.len() => {
                let mut writer = Writer {
                    invocation,
                    captures: matcher.captures,
                    counts: matcher.counts,
                    composer: Composer::new(),
                    mark,
                    room,
                    ends_statement: false,
                };
                writer.write(&parts(all.get(arrow + 2..end - 1)?, false, 0)?, &mut Vec::new())?;
                return Some(writer.composer);
            }
            Ok(()) | Err(Failure::Mismatch) if !matcher.may_be_greedy => at = end + 1,
            _ => return None,
        }
    }
    None
}

fn parts<'a>(tokens: &[Token<'a>], is_pattern: bool, depth: usize) -> Option<Vec<Part<'a>>> {
    let text = |at: usize| tokens.get(at).map(|token| token.text);
    let (mut found, mut at) = (Vec::new(), 0);
    while let Some(first) = text(at) {
        let (part, next) = match (first, text(at + 1)) {
            ("$", Some("(")) if depth < MAX_REPETITION_DEPTH => {
                let end = group_end(tokens, at + 1);
                let parts = parts(tokens.get(at + 2..end - 1)?, is_pattern, depth + 1)?;
                let separator = text(end).filter(|text| !matches!(*text, "*" | "+" | "?"));
                let last = end + usize::from(separator.is_some());
                (Part::Repetition { parts, separator, operator: text(last)? }, last + 1)
            }
            ("$", Some("(")) => return None,
            ("$", Some("crate")) => (Part::Token("crate"), at + 2),
            ("$", Some(name)) if is_pattern => (Part::Variable { name, kind: text(at + 3)? }, at + 4),
            ("$", Some(name)) => (Part::Variable { name, kind: "" }, at + 2),
            _ => (Part::Token(first), at + 1),
        };
        found.push(part);
        at = next;
    }
    Some(found)
}

struct Matcher<'a> {
    input: &'a [Token<'a>],
    source: &'a Source,
    is_whole: IsWhole<'a>,
    at: usize,
    captures: Vec<Capture<'a>>,
    counts: Vec<Count<'a>>,
    rounds: Vec<usize>,
    /// A `|` follows a pattern in the rule, as older editions allow, so that is where one ends.
    has_bar: bool,
    /// A repetition of plain tokens has taken some, which the rest of the rule may need: `$(a)* a`.
    may_be_greedy: bool,
}

impl<'a> Matcher<'a> {
    fn sequence(&mut self, pattern: &[Part<'a>]) -> Result<(), Failure> {
        pattern.iter().try_for_each(|part| match *part {
            Part::Token(text) => self.token(text),
            Part::Variable { name, kind } => {
                let start = self.at;
                self.at = self.fragment_end(kind)?;
                self.captures.push(Capture { name, kind, rounds: self.rounds.clone(), tokens: start..self.at });
                Ok(())
            }
            Part::Repetition { ref parts, separator, operator } => self.repetition(parts, separator, operator),
        })
    }

    fn has_alternatives(&self) -> bool {
        let patterns = self.captures.iter().filter(|capture| capture.kind == "pat");
        patterns.flat_map(|capture| &self.input[capture.tokens.clone()]).any(|token| token.text == "|")
    }

    fn token(&mut self, text: &str) -> Result<(), Failure> {
        let token = self.input.get(self.at).filter(|token| token.text == text).ok_or(Failure::Mismatch)?;
        if self.source.fragment_at(token.start).is_some() {
            return Err(Failure::Mismatch);
        }
        self.at += 1;
        Ok(())
    }

    fn repetition(&mut self, parts: &[Part<'a>], separator: Option<&str>, operator: &str) -> Result<(), Failure> {
        let mut round = 0;
        while round == 0 || operator != "?" {
            let (start, captured, counted) = (self.at, self.captures.len(), self.counts.len());
            self.rounds.push(round);
            let separated = separator.filter(|_| round > 0).map_or(Ok(()), |separator| self.token(separator));
            let outcome = separated.and_then(|()| self.sequence(parts));
            self.rounds.pop();
            match outcome {
                Ok(()) if self.at > start => {
                    self.may_be_greedy |= self.captures.len() == captured;
                    round += 1;
                }
                Err(Failure::Unsure) => return outcome,
                _ => {
                    self.at = start;
                    self.captures.truncate(captured);
                    self.counts.truncate(counted);
                    break;
                }
            }
        }
        let mut waiting = Vec::from_iter(parts.iter().filter(|_| round > 0));
        while let Some(part) = waiting.pop() {
            match part {
                Part::Token(_) => {}
                Part::Variable { name, .. } => {
                    self.counts.push(Count { name, rounds: self.rounds.clone(), count: round })
                }
                Part::Repetition { parts, .. } => waiting.extend(parts),
            }
        }
        if round == 0 && operator == "+" { Err(Failure::Mismatch) } else { Ok(()) }
    }

    fn fragment_end(&mut self, kind: &str) -> Result<usize, Failure> {
        if kind == "vis" {
            return Ok(self.visibility_end(self.at));
        }
        let first = self.input.get(self.at).filter(|token| token.kind != TokenKind::Close).ok_or(Failure::Mismatch)?;
        let wanted = fragment_of(kind);
        match (self.source.fragment_at(first.start), wanted) {
            (None, _) | (Some(Fragment::Block | Fragment::Literal), Some(Fragment::Expression)) => {}
            (Some(Fragment::Block | Fragment::Expression | Fragment::Pattern), _) if kind == "tt" => {}
            (Some(Fragment::Visibility), Some(Fragment::Item)) | (Some(Fragment::Path), Some(Fragment::Type)) => {}
            (passed, wanted) if passed == wanted => {}
            _ => return Err(Failure::Unsure),
        }
        let one = |fits: bool| if fits { Ok(group_end(self.input, self.at)) } else { Err(Failure::Mismatch) };
        let is_literal =
            matches!(first.kind, TokenKind::Literal | TokenKind::String) || matches!(first.text, "true" | "false");
        let followers: &[&str] = match kind {
            "tt" => return one(true),
            "ident" => return one(first.kind == TokenKind::Word && first.text != "_"),
            "lifetime" => return one(first.kind == TokenKind::Lifetime),
            "block" => return one(first.text == "{"),
            "literal" if first.text == "-" => return Err(Failure::Unsure),
            "literal" => return one(is_literal),
            "item" => return self.item_end(),
            "meta" if first.kind == TokenKind::Word && first.text != "unsafe" => return Ok(self.meta_end()),
            "expr" | "expr_2021" | "stmt" => &[",", ";", "=>"],
            "pat" if !self.has_bar => &[",", "=>", "=", "if", "in"],
            "pat" | "pat_param" => &[",", "=>", "=", "|", "if", "in"],
            "ty" | "path" => &[",", ";", "=>", "=", "|", ":", "as", "where", "{", ">"],
            _ => return Err(Failure::Unsure),
        };
        match first.text {
            "," | ";" | "=>" | "@" | "=" | ":" | "." => return Err(Failure::Mismatch),
            "let" if kind == "stmt" => {}
            "let" | "fn" | "pub" | "mut" | "ref" | "struct" | "enum" | "impl" | "const" | "type" => {
                return Err(Failure::Unsure);
            }
            _ => {}
        }
        let end = self.run_to(followers, matches!(kind, "ty" | "path"));
        match wanted {
            Some(wanted) if self.is_surely(wanted, self.at..end) => Ok(end),
            _ => Err(Failure::Unsure),
        }
    }

    /// Whether the compiler takes just these tokens for such a fragment, and they stay one inside parentheses.
    fn is_surely(&mut self, wanted: Fragment, range: Range<usize>) -> bool {
        let part = &self.input[range.clone()];
        let (Some(first), Some(last)) = (part.first(), part.last()) else { return false };
        let is_name = first.kind == TokenKind::Word && first.text != "_";
        let is_doubtful = match wanted {
            Fragment::Path => !is_name && first.text != "::",
            Fragment::Pattern => first.text.starts_with("..") || last.text == "..",
            // Cut at the comma of `x as Pair<A, B>`, what comes before reads as a comparison.
            Fragment::Expression => {
                let mut cast = part.iter().skip_while(|token| token.text != "as");
                let after_type = cast.find(|token| token.kind != TokenKind::Word && token.text != "::");
                first.text == "_"
                    || part.len() == 1 && first.text == ".."
                    || after_type.is_some_and(|it| it.text == "<")
            }
            _ => false,
        };
        // A recursive macro passes each of these on at every level, and parsing is slow.
        let is_plain = match part {
            [only] if only.kind != TokenKind::Word => {
                wanted == Fragment::Expression && matches!(only.kind, TokenKind::Literal | TokenKind::String)
            }
            [only] if only.text.starts_with(char::is_uppercase) => true,
            _ => group_end(part, 0) == part.len() && self.source.fragment_at(first.start) == Some(wanted),
        };
        !is_doubtful && (is_plain || (self.is_whole)(wanted, range))
    }

    /// A fragment runs up to a token that may follow it, unless that token is a part of it.
    fn run_to(&self, followers: &[&str], has_angles: bool) -> usize {
        let (mut at, mut angles) = (self.at, 0usize);
        while let Some(token) = self.input.get(at).filter(|token| token.kind != TokenKind::Close) {
            match token.text {
                text if at > self.at && angles == 0 && followers.contains(&text) => break,
                "<" | "<<" if has_angles => angles += token.text.len(),
                ">" | ">>" => angles = angles.saturating_sub(token.text.len()),
                _ => {}
            }
            at = group_end(self.input, at);
        }
        at
    }

    fn text(&self, at: usize) -> &str {
        self.input.get(at).map_or("", |token| token.text)
    }

    /// A visibility may be empty.
    fn visibility_end(&self, at: usize) -> usize {
        match [0, 1, 2, 3].map(|ahead| self.text(at + ahead)) {
            ["pub", "(", "in", _] | ["pub", "(", "crate" | "self" | "super", ")"] => group_end(self.input, at + 1),
            ["pub", ..] => at + 1,
            _ => at,
        }
    }

    /// A path, and then nothing, a group or a value.
    fn meta_end(&mut self) -> usize {
        let mut at = self.at + 1;
        while self.text(at) == "::" && self.input.get(at + 1).is_some_and(|next| next.kind == TokenKind::Word) {
            at += 2;
        }
        match self.text(at) {
            "(" | "[" | "{" => group_end(self.input, at),
            "=" => self.run_to(&[",", ";", "=>"], false),
            _ => at,
        }
    }

    fn item_end(&self) -> Result<usize, Failure> {
        let mut at = self.at;
        while (self.text(at), self.text(at + 1)) == ("#", "[") {
            at = group_end(self.input, at + 1);
        }
        at = self.visibility_end(at);
        let ends_at_braces = match (self.text(at), self.text(at + 1)) {
            ("const", "fn" | "unsafe" | "async" | "extern") | (_, "!") => true,
            ("const" | "static" | "type" | "use", _) => false,
            ("async" | "enum" | "extern" | "fn" | "impl" | "mod" | "struct" | "trait" | "union" | "unsafe", _) => true,
            _ => return Err(Failure::Unsure),
        };
        while let Some(token) = self.input.get(at).filter(|token| token.kind != TokenKind::Close) {
            at = group_end(self.input, at);
            if token.text == ";" || token.text == "{" && ends_at_braces && self.text(at) != ">" {
                return Ok(at);
            }
        }
        Err(Failure::Unsure)
    }
}

/// Whether the expression needs no semicolon as a statement. One that another macro passed on has parentheses.
fn is_block_like(mut taken: &[Token], source: &Source) -> bool {
    while let [open, inside @ .., _] = taken
        && open.text == "("
        && source.fragment_at(open.start).is_some()
    {
        taken = inside;
    }
    matches!(taken, [first, .., last] if last.text == "}"
        && matches!(first.text, "{" | "for" | "if" | "loop" | "match" | "unsafe" | "while"))
}

struct Writer<'a> {
    invocation: &'a Invocation<'a>,
    captures: Vec<Capture<'a>>,
    counts: Vec<Count<'a>>,
    composer: Composer,
    mark: Mark,
    /// Bounds the text, and the searching that goes into it.
    room: usize,
    /// The last thing written is a block or the like that may be a whole statement, in parentheses.
    ends_statement: bool,
}

impl Writer<'_> {
    fn write(&mut self, parts: &[Part], rounds: &mut Vec<usize>) -> Option<()> {
        for part in parts {
            self.room = self
                .room
                .checked_sub(1 + (self.captures.len() + self.counts.len()) / 8)
                .filter(|&room| self.composer.len() < room)?;
            match part {
                Part::Token("." | "?" | "}" | ";" | "," | "=>") => self.ends_statement = false,
                Part::Repetition { .. } => {}
                _ if std::mem::take(&mut self.ends_statement) => self.composer.write(";", self.mark),
                _ => {}
            }
            match part {
                Part::Token(text) => self.composer.write(text, self.mark),
                Part::Variable { name, .. } => self.substitute(name, rounds)?,
                Part::Repetition { parts, separator, .. } => {
                    for round in 0..self.count(parts, rounds) {
                        if let Some(separator) = separator.filter(|_| round > 0) {
                            self.write(&[Part::Token(separator)], rounds)?;
                        }
                        rounds.push(round);
                        self.write(parts, rounds)?;
                        rounds.pop();
                    }
                }
            }
        }
        Some(())
    }

    fn substitute(&mut self, name: &str, rounds: &[usize]) -> Option<()> {
        let capture =
            self.captures.iter().find(|capture| capture.name == name && rounds.starts_with(&capture.rounds))?;
        let copy = |composer: &mut Composer| self.invocation.copy(capture.tokens.clone(), composer);
        let taken = &self.invocation.tokens[capture.tokens.clone()];
        self.ends_statement = self.composer.is_between_statements()
            && match fragment_of(capture.kind) {
                Some(Fragment::Expression) => is_block_like(taken, self.invocation.node.source),
                Some(Fragment::Statement) => true,
                _ => false,
            };
        match fragment_of(capture.kind) {
            // It stays one unit, whatever operators surround it.
            Some(fragment @ (Fragment::Expression | Fragment::Pattern)) => {
                self.composer.fragment(fragment, |composer| {
                    composer.write("(", self.mark);
                    copy(composer);
                    composer.write(")", self.mark);
                })
            }
            Some(fragment) => self.composer.fragment(fragment, copy),
            None => copy(&mut self.composer),
        }
        Some(())
    }

    /// How often the variables in `parts` were matched, within these rounds.
    fn count(&self, parts: &[Part], rounds: &[usize]) -> usize {
        let counts = parts.iter().map(|part| match part {
            Part::Token(_) => 0,
            Part::Repetition { parts, .. } => self.count(parts, rounds),
            Part::Variable { name, .. } => {
                self.counts.iter().find(|each| each.name == *name && each.rounds == rounds).map_or(0, |each| each.count)
            }
        });
        counts.max().unwrap_or(0)
    }
}
