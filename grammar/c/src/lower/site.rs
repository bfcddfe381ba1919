//! Where terms and statements stand in the text, and what hints call them.

use invar_c_preprocessor::{Item, Token, TokenKind, Word};
use invar_ir::*;

use super::Lowering;
use crate::syntax::Tokens;
use crate::typed::{Origin, TermId, TermKind};

/// A longer chain of members gets no name.
const MAX_PATH: u32 = 5;

#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Value,
    /// The checks on an operation's operands.
    Operation,
    /// The checks on a pointer that is dereferenced.
    Pointer,
    Condition,
}

pub(super) type TermSites = [Option<SiteId>; 4];

/// A function's map without any site.
pub(crate) fn outline(item: &Item, name: u32) -> SourceMap {
    let extent = Span::new(0, item.tokens.iter().map(|token| token.span.end).max().unwrap_or(0));
    let span = |index: u32| item.tokens.get(index as usize).map_or(extent, |token| token.span);
    SourceMap { extent, name: span(name), body_start: span(item.body.unwrap_or(0)).end, ..SourceMap::default() }
}

impl<'a> Lowering<'a> {
    pub(super) fn token(&self, index: u32) -> &'a Token {
        &self.tokens[(index as usize).min(self.tokens.len() - 1)]
    }

    /// A token from a macro's body stands for the macro's whole use, so the operator is covered too.
    fn span_at(&self, Origin { tokens, operator, .. }: Origin) -> Span {
        let spans = [tokens.start, operator, tokens.end.max(tokens.start + 1) - 1].map(|index| self.token(index).span);
        spans.into_iter().fold(spans[0], |all, each| Span::new(all.start.min(each.start), all.end.max(each.end)))
    }

    pub(super) fn span(&self, id: TermId) -> Span {
        self.span_at(self.term(id).origin)
    }

    pub(super) fn site_at(&self, origin: Origin, role: Role) -> Site {
        let span = self.span_at(origin);
        // The text of a macro's use does spell the value of all that it expands to.
        let is_from_macro = self.token(origin.operator).is_expanded() && role != Role::Expression;
        Site { expanded: is_from_macro || !self.fills(origin.tokens, span), ..Site::new(span, role) }
    }

    /// Whether the span yields no other tokens but parentheses around these. With `#define M a + b`, the text
    /// `x * M` yields more than the product.
    fn fills(&self, Tokens { mut start, mut end }: Tokens, span: Span) -> bool {
        let inside = |index: u32| {
            let token = self.tokens.get(index as usize)?;
            (span.start <= token.span.start && token.span.end <= span.end).then_some(token.word)
        };
        loop {
            match (inside(start.wrapping_sub(1)), inside(end)) {
                (Some(Word::OPEN_PAREN), Some(Word::CLOSE_PAREN)) => (start, end) = (start - 1, end + 1),
                neighbours => return neighbours == (None, None),
            }
        }
    }

    /// The site of the checks on an operation's result.
    pub(super) fn result_site(&mut self, id: TermId) -> SiteId {
        if self.token(self.term(id).origin.operator).is_expanded() {
            self.operation_site(id, Purpose::Operation, None, None)
        } else {
            self.value_site(id)
        }
    }

    /// Whether its value is that of the text at its origin.
    pub(super) fn is_written(&self, id: TermId) -> bool {
        !self.term(id).origin.is_implied
    }

    pub(super) fn site(&mut self, id: TermId, purpose: Purpose, make: impl FnOnce(&Self) -> Site) -> SiteId {
        self.sites[id.0 as usize][purpose as usize].unwrap_or_else(|| {
            let site = make(self);
            *self.sites[id.0 as usize][purpose as usize].insert(self.ir.site(site))
        })
    }

    pub(super) fn plain_site(&self, id: TermId, role: Role) -> Site {
        let term = self.term(id);
        Site { notation: term.ty.notation(), ..self.site_at(term.origin, role) }
    }

    pub(super) fn value_site(&mut self, id: TermId) -> SiteId {
        self.site(id, Purpose::Value, |this| Site {
            notation: this.notation(id),
            ..this.plain_site(id, Role::Expression)
        })
    }

    /// The site of a read of the place.
    pub(super) fn read_site(&mut self, place: TermId) -> SiteId {
        let name = match &self.term(place).kind {
            TermKind::Local(local) => self.tables[*local].name,
            TermKind::Entity(entity) => Some(entity.name),
            _ => None,
        };
        self.site(place, Purpose::Value, |this| {
            this.plain_site(place, name.map_or(Role::Expression, |name| Role::Read { name: name.as_str().into() }))
        })
    }

    pub(super) fn operation_site(
        &mut self,
        id: TermId,
        purpose: Purpose,
        subject: Option<TermId>,
        container: Option<TermId>,
    ) -> SiteId {
        self.site(id, purpose, |this| {
            let [subject, container] = [subject, container].map(|part| part.map(|part| this.span(part)));
            this.plain_site(id, Role::Operation { subject, container })
        })
    }

    pub(super) fn declaration_site(&mut self, token: u32, notation: Notation) -> SiteId {
        let site = self.site_at(Tokens::one(token).into(), Role::Declaration);
        self.ir.site(Site { notation, ..site })
    }

    /// `None` for a target that hints cannot name.
    pub(super) fn assignment_site(&mut self, id: TermId, target: TermId, value: TermId) -> Option<SiteId> {
        let target = Some(target).filter(|&target| self.is_written(target))?;
        let name = self.path(target).or_else(|| self.simple_spelling(target))?;
        let literal = self.is_literal(value);
        let notation = match self.term(target).ty.notation() {
            Notation::Decimal if self.is_truth(value) => Notation::Boolean,
            Notation::Decimal => self.notation(value),
            own => own,
        };
        Some(self.site(id, Purpose::Value, |this| Site {
            notation,
            ..this.plain_site(id, Role::Assignment { name, literal })
        }))
    }

    fn is_truth(&self, value: TermId) -> bool {
        match self.term(value).kind {
            TermKind::Convert { operand, .. } => self.is_truth(operand),
            ref kind => matches!(kind, TermKind::Compare { .. } | TermKind::Not(_) | TermKind::Logical { .. }),
        }
    }

    /// A constant that is written as one number or one name.
    fn is_literal(&self, value: TermId) -> bool {
        let term = self.term(value);
        let tokens = term.origin.tokens.of(self.tokens);
        let is_operand = |token: &&Token| token.kind != TokenKind::Punctuator && !token.word.is_declaration_keyword();
        let mut spans = tokens.iter().filter(is_operand).map(|token| token.span);
        let first = spans.next();
        matches!(term.kind, TermKind::Integer(_))
            && spans.all(|span| Some(span) == first)
            && tokens.iter().all(|token| !matches!(token.word, Word::TILDE | Word::SIZEOF) || token.is_expanded())
    }

    /// Bits that are combined with a hexadecimal number read best in hexadecimal.
    fn notation(&self, id: TermId) -> Notation {
        let is_hexadecimal = |&operand: &TermId| {
            let is_hex = |token: &Token| token.text().starts_with("0x") || token.text().starts_with("0X");
            self.tables.integer(operand).is_some()
                && self.term(operand).origin.tokens.of(self.tokens).iter().any(is_hex)
        };
        match self.term(id).kind {
            TermKind::Arithmetic { op: BinaryOp::And | BinaryOp::Or | BinaryOp::Xor, left, right }
                if [left, right].iter().any(is_hexadecimal) =>
            {
                Notation::Mask
            }
            TermKind::Convert { operand, .. } if self.term(id).ty.notation() == Notation::Decimal => {
                Some(self.notation(operand)).filter(|inner| *inner == Notation::Mask).unwrap_or_default()
            }
            _ => self.term(id).ty.notation(),
        }
    }

    /// The name of a place that is a variable and members of it.
    pub(super) fn path(&self, place: TermId) -> Option<Symbol> {
        let mut text = String::new();
        self.write_path(place, MAX_PATH, &mut text).map(|()| text.into())
    }

    fn write_path(&self, place: TermId, room: u32, text: &mut String) -> Option<()> {
        let name = match self.term(place).kind {
            TermKind::Local(local) => self.tables[local].name?,
            TermKind::Entity(ref entity) => entity.name,
            TermKind::Member { base, member } => {
                let (base, operator) = match self.term(base).kind {
                    TermKind::Dereference(pointer) => (self.read_place(pointer)?, "->"),
                    _ => (base, "."),
                };
                self.write_path(base, room.checked_sub(1)?, text)?;
                text.push_str(operator);
                member.name
            }
            _ => return None,
        };
        text.push_str(name.as_str());
        Some(())
    }

    pub(super) fn read_place(&self, value: TermId) -> Option<TermId> {
        if let TermKind::Read(place) = self.term(value).kind { Some(place) } else { None }
    }

    /// `*out` or `table[i]`, which an assignment to it cannot make name another place.
    fn simple_spelling(&self, place: TermId) -> Option<Symbol> {
        let (tokens, effects) = (self.term(place).origin.tokens.of(self.tokens), self.effects(place));
        let is_plain =
            |token: &Token| !token.is_expanded() && token.word != Word::OPEN_PAREN && token.word != Word::CLOSE_PAREN;
        let is_simple = tokens.len() <= 8 && effects.is_pure() && effects.reads == 0 && tokens.iter().all(is_plain);
        (is_simple && tokens.len() > 1).then(|| tokens.iter().map(Token::text).collect::<String>().into())
    }

    /// The site of a statement that the text shows as a whole and once, which may therefore be faded.
    pub(super) fn statement_site(&mut self, tokens: Tokens) -> Option<SiteId> {
        let site = self.site_at(tokens.into(), Role::Statement);
        let (first, last) = (self.token(tokens.start), self.token(tokens.end.checked_sub(1)?));
        let starts_anew = self.token(tokens.start.checked_sub(1)?).span.end <= site.span.start;
        let is_followed = self.tokens.get(tokens.end as usize).is_none_or(|next| next.span.start >= site.span.end);
        let is_argument = first.is_argument() && last.is_argument();
        (tokens.len() > 1 && starts_anew && is_followed && !is_argument)
            .then(|| self.ir.site(Site { expanded: false, ..site }))
    }

    pub(super) fn loop_site(&mut self, keyword: u32, body: Tokens) -> SiteId {
        let opener =
            Some(self.token(body.start)).filter(|token| token.word == Word::OPEN_BRACE && !token.is_expanded());
        let header_end = self.token(body.start.saturating_sub(1)).span.end;
        let role = Role::Loop { header_end, body_start: opener.map(|token| token.span.end) };
        let site = self.site_at(Tokens::one(keyword).into(), role);
        self.ir.site(site)
    }
}
