//! Expands a use of a `macro_rules!` to text, and parses that.

mod rules;

use std::ops::Range;
use std::sync::Arc;

use tree_sitter::Parser;

use crate::text::{Composer, Fragment, Mark, Source, Syntax, Token, doc_comments, group_end, tokens};

/// The tokens between a macro's brackets.
pub(crate) struct Invocation<'a> {
    pub node: Syntax<'a>,
    pub tokens: Vec<Token<'a>>,
}

pub(crate) enum Piece {
    Text(&'static str),
    Tokens(Range<usize>),
}

impl<'a> Invocation<'a> {
    pub(crate) fn of(node: Syntax<'a>) -> Option<Self> {
        let range = node.part("token_tree").filter(|_| !node.has_error())?.range();
        Some(Self { node, tokens: tokens(&node.source.text, range.start + 1..range.end - 1).collect() })
    }

    /// The tokens between the commas. A comma of a closure or a turbofish makes parts that do not parse.
    pub(crate) fn arguments(&self) -> Vec<Range<usize>> {
        let (mut arguments, mut start, mut at) = (Vec::new(), 0, 0);
        while at < self.tokens.len() {
            if self.tokens[at].text == "," {
                arguments.push(std::mem::replace(&mut start, at + 1)..at);
            }
            at = group_end(&self.tokens, at);
        }
        arguments.extend((start < at).then_some(start..at));
        arguments
    }

    /// The same as a `macro_rules!` sees it, where each doc comment is an attribute. Those tokens start at the comment.
    fn with_documentation(&self) -> Self {
        let (text, whole) = (&self.node.source.text, self.node.part("token_tree").map_or(0..0, Syntax::range));
        let (mut all, mut end) = (Vec::new(), whole.start + 1);
        for token in self.tokens.iter().map(Some).chain([None]) {
            for (start, is_inner) in doc_comments(text, end..token.map_or(whole.end.saturating_sub(1), |it| it.start)) {
                let attribute = if is_inner { "#![doc = \"\"]" } else { "#[doc = \"\"]" };
                all.extend(tokens(attribute, 0..attribute.len()).map(|token| Token { start, ..token }));
            }
            all.extend(token);
            end = token.map_or(end, Token::end);
        }
        Self { node: self.node, tokens: all }
    }

    fn copy(&self, part: Range<usize>, composer: &mut Composer) {
        let is_of_comment =
            |token: &Token| ["//", "/*"].iter().any(|it| self.node.source.text[token.start..].starts_with(it));
        for run in self.tokens.get(part).unwrap_or_default().chunk_by(|a, b| !is_of_comment(a) && !is_of_comment(b)) {
            match run {
                [only] if is_of_comment(only) => composer.write(only.text, Mark::USER),
                _ => composer.copy(self.node.source, run[0].start..run[run.len() - 1].end()),
            }
        }
    }

    pub(crate) fn compose(&self, pieces: &[Piece]) -> Composer {
        let mut composer = Composer::new();
        for piece in pieces {
            match piece {
                Piece::Text(text) => composer.write(text, Mark::USER),
                Piece::Tokens(part) => self.copy(part.clone(), &mut composer),
            }
        }
        composer
    }
}

/// Parses and expands within a budget of bytes.
pub(crate) struct Expander<'a> {
    pub parser: &'a mut Parser,
    pub spent: &'a mut usize,
    pub limit: usize,
}

impl Expander<'_> {
    /// Parses the text that stands for `node`.
    pub(crate) fn parse(&mut self, composer: Composer, node: Syntax) -> Option<Arc<Source>> {
        *self.spent += composer.len();
        (*self.spent <= self.limit).then(|| composer.parse(self.parser, node))?
    }

    /// `mark` goes on the names that the definition writes.
    pub(crate) fn expand(&mut self, definition: &str, invocation: &Invocation, mark: Mark) -> Option<Arc<Source>> {
        let room = self.limit.checked_sub(*self.spent)?;
        // Matching reads the definition and the arguments, whether or not anything comes of it.
        *self.spent += definition.len() + invocation.tokens.len();
        let invocation = &invocation.with_documentation();
        let is_whole = &mut |fragment, part| self.is_whole(invocation, fragment, part);
        let expansion = rules::expand(definition, invocation, mark, room, is_whole)?;
        self.parse(expansion, invocation.node)
    }

    /// Whether these tokens parse as one fragment of that kind.
    fn is_whole(&mut self, invocation: &Invocation, fragment: Fragment, part: Range<usize>) -> bool {
        let (before, after) = match fragment {
            Fragment::Type | Fragment::Path => ("let _:", ";"),
            Fragment::Pattern => ("let (", ");"),
            Fragment::Statement => ("", ";"),
            _ => ("(", ");"),
        };
        let composer = invocation.compose(&[Piece::Text(before), Piece::Tokens(part), Piece::Text(after)]);
        let source = self.parse(composer, invocation.node);
        source.as_ref().and_then(Syntax::expansion).is_some_and(|block| block.children().len() == 1)
    }
}
