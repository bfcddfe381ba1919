//! Macros: those of the standard library by what they do, and the crate's own by expanding them.

use std::ops::Range;
use std::sync::Arc;

use super::builder::Builder;
use super::*;
use crate::items::{Meaning, Namespace, is_item, is_logging_macro, segments};
use crate::macros::{Expander, Invocation, Piece};
use crate::text::{Composer, Mark, Source, Syntax, Token, TokenKind};
use crate::types::Head;

/// The text that the macros of one function may expand to.
const MAX_EXPANDED_BYTES: usize = 1 << 20;

impl Builder<'_, '_> {
    pub(super) fn macro_expression(&mut self, node: Syntax) -> ExprKind {
        match self.macro_meaning(node) {
            Meaning::Either(all) => {
                let version = |meaning| {
                    let kind = self.choosing(meaning, |this| this.macro_value(meaning, node));
                    let value = self.add(kind, node.location());
                    self.add(ExprKind::Conditional(value), node.location())
                };
                ExprKind::Consume(all.iter().map(version).collect())
            }
            meaning => self.macro_value(&meaning, node),
        }
    }

    fn choosing<T>(&mut self, version: &Meaning, read: impl FnOnce(&mut Self) -> T) -> T {
        self.chosen.push(version.clone());
        let result = read(self);
        self.chosen.pop();
        result
    }

    fn macro_value(&mut self, meaning: &Meaning, node: Syntax) -> ExprKind {
        let understood = Invocation::of(node).and_then(|invocation| match *meaning {
            Meaning::Item(definition) => {
                let source = self.expand(definition, &invocation)?;
                Some(self.block(Syntax::expansion(&source)?))
            }
            _ => self.known_macro(meaning, &invocation),
        });
        understood.unwrap_or_else(|| self.unknown_macro(node))
    }

    /// As a statement, a macro can also declare variables.
    pub(super) fn macro_statement(&mut self, node: Syntax, block: &mut Block) {
        match self.macro_meaning(node) {
            Meaning::Either(all) => {
                for meaning in &all {
                    self.conditionally(node, block, |this, inner| {
                        this.choosing(meaning, |this| this.add_macro(meaning, node, inner))
                    });
                }
            }
            meaning => self.add_macro(&meaning, node, block),
        }
    }

    fn add_macro(&mut self, meaning: &Meaning, node: Syntax, block: &mut Block) {
        let invocation = Invocation::of(node);
        let known = match (meaning, &invocation) {
            (&Meaning::Item(definition), Some(invocation)) => {
                if self.splice(definition, invocation, block).is_some() {
                    return;
                }
                None
            }
            (_, Some(invocation)) => self.known_macro(meaning, invocation),
            _ => None,
        };
        let is_known = known.is_some();
        let kind = known.unwrap_or_else(|| self.unknown_macro(node));
        block.statements.push(Statement::Expr(self.add(kind, node.location())));
        let tokens = invocation.filter(|_| !is_known).map(|invocation| invocation.tokens).unwrap_or_default();
        for (index, token) in tokens.iter().enumerate() {
            let mark = node.source.mark(token.start);
            let is_bare = !tokens.get(index + 1).is_some_and(|next| matches!(next.text, "." | "[" | "("));
            if token.kind == TokenKind::Word
                && token.text != "self"
                && is_bare
                && self.lookup(token.name(), mark).is_some()
            {
                self.rebind(token.name().into(), mark, node.location(), block);
            }
        }
    }

    fn splice(&mut self, definition: ItemId, invocation: &Invocation, block: &mut Block) -> Option<()> {
        let source = self.expand(definition, invocation)?;
        let statements = Syntax::expansion(&source).filter(|list| !list.children().into_iter().any(is_item))?;
        self.deeper(|this| this.fill_block(statements, block))?;
        block.statements.extend(block.tail.take().map(Statement::Expr));
        Some(())
    }

    fn macro_meaning(&self, node: Syntax) -> Meaning {
        let path = node.field("macro").map(segments).unwrap_or_default();
        match &path[..] {
            _ if !self.items.may_see_local_macros(&self.context) => self.items.macro_named(&path, &self.context),
            [name] if self.items.has_local_macro_module() && !self.items.is_plain_macro(name) => Meaning::Unknown,
            // Of several in the function, it is not worked out which is in force.
            [name] if self.items.is_local_macro(name) => {
                match self.items.resolve(&path, Namespace::Macros, &self.context) {
                    Meaning::Item(id) if self.macros.iter().any(|defined| defined.item == id) => {
                        if self.items.item(id).declaration.attributes.conditional {
                            Meaning::Unknown
                        } else {
                            Meaning::Item(id)
                        }
                    }
                    _ => Meaning::Unknown,
                }
            }
            _ => {
                // A version of a macro leads to the same version of itself.
                let meaning = self.items.macro_named(&path, &self.context);
                let is_chosen = |each: &&Meaning| matches!(each, Meaning::Item(_)) && self.chosen.contains(each);
                meaning.alternatives().iter().find(is_chosen).cloned().unwrap_or(meaning)
            }
        }
    }

    fn expander(&mut self) -> Expander<'_> {
        Expander { parser: self.items.parser, spent: &mut self.expanded_bytes, limit: MAX_EXPANDED_BYTES }
    }

    fn expand(&mut self, definition: ItemId, invocation: &Invocation) -> Option<Arc<Source>> {
        // In a macro of another crate, `$crate` and the edition would be that one's.
        let declaration = Some(self.items.declaration(definition))
            .filter(|_| self.items.is_same_crate(definition, self.context.item))?;
        let visible =
            self.macros.iter().find(|defined| defined.item == definition).map_or(0, |defined| defined.bindings);
        self.expansions.push(visible);
        let mark = Mark(self.expansions.len() as u32);
        self.expander().expand(declaration.text_of_macro()?, invocation, mark)
    }

    /// Parses the text that stands for `node`.
    pub(super) fn parse(&mut self, composer: Composer, node: Syntax) -> Option<Arc<Source>> {
        self.expander().parse(composer, node)
    }

    /// Parses the pieces as one expression, and reads that.
    pub(super) fn reparse<T>(
        &mut self,
        invocation: &Invocation,
        pieces: &[Piece],
        read: impl FnOnce(&mut Self, Syntax) -> Option<T>,
    ) -> Option<T> {
        let source = self.parse(invocation.compose(pieces), invocation.node)?;
        let [only] = Syntax::expansion(&source)?.children()[..] else { return None };
        read(self, only)
    }

    fn list_of(&mut self, invocation: &Invocation, part: Range<usize>) -> Option<Vec<ExprId>> {
        self.reparse(invocation, &[Piece::Text("["), Piece::Tokens(part), Piece::Text("]")], |this, list| {
            this.list(list).ok()
        })
    }

    fn known_macro(&mut self, meaning: &Meaning, invocation: &Invocation) -> Option<ExprKind> {
        let (at, all) = (invocation.node.location(), 0..invocation.tokens.len());
        let any = |ty| Some(ExprKind::Observe { operands: Vec::new(), ty });
        let name = match meaning {
            Meaning::Library(path) => path.rsplit("::").next()?,
            Meaning::External(path) if is_logging_macro(path) => {
                let message = self.formatted(invocation, 0, Ty::unit())?;
                return Some(ExprKind::Aside(self.add(message, at)));
            }
            _ => return None,
        };
        match name {
            "assert" | "assert_eq" | "assert_ne" => self.assertion(invocation, name),
            "debug_assert" | "debug_assert_eq" | "debug_assert_ne" => {
                let assertion = self.assertion(invocation, &name["debug_".len()..])?;
                Some(ExprKind::Aside(self.add(assertion, at)))
            }
            "panic" | "unreachable" | "todo" | "unimplemented" => {
                let earlier = self.body.formatted.len();
                let message = self.formatted(invocation, 0, Ty::Unknown)?;
                self.body.formatted.truncate(earlier);
                Some(ExprKind::Panic(self.add(message, at)))
            }
            "print" | "println" | "eprint" | "eprintln" => self.formatted(invocation, 0, Ty::unit()),
            "format" => self.formatted(invocation, 0, Ty::new(Head::String, [])),
            "format_args" => self.formatted(invocation, 0, Ty::Unknown),
            "write" | "writeln" => self.write(invocation),
            "vec" => {
                self.reparse(invocation, &[Piece::Text("["), Piece::Tokens(all), Piece::Text("]")], |this, list| {
                    let elements = this.array(list, false)?;
                    Some(ExprKind::Vector(this.add(elements, at)))
                })
            }
            "dbg" => match self.list_of(invocation, all)?[..] {
                [only] => {
                    let output = self.add(
                        ExprKind::Observe { operands: Vec::new(), ty: Ty::unit() },
                        Location { expanded: true, ..at },
                    );
                    Some(ExprKind::Block(Block {
                        statements: vec![Statement::Expr(output)],
                        tail: Some(only),
                        label: None,
                    }))
                }
                _ => None,
            },
            "matches" => self.matches(invocation),
            "addr_of" | "addr_of_mut" => {
                let pieces = [Piece::Text("&raw mut ("), Piece::Tokens(all), Piece::Text(")")];
                self.reparse(invocation, &pieces, |this, pointer| {
                    Some(ExprKind::Consume(vec![this.expression(pointer)]))
                })
            }
            "cfg" => any(Ty::Bool),
            "line" | "column" => any(Ty::U32),
            "concat" | "stringify" | "env" | "file" | "module_path" | "include_str" => {
                any(Ty::new(Head::Str, []).reference(false))
            }
            "include_bytes" => any(Ty::new(Head::Array, [Ty::U8, Ty::Unknown]).reference(false)),
            _ => None,
        }
    }

    /// The format string and its operands, from the argument `first` on.
    fn formatted(&mut self, invocation: &Invocation, first: usize, ty: Ty) -> Option<ExprKind> {
        let start = invocation.arguments().get(first).map_or(invocation.tokens.len(), |argument| argument.start);
        let rest = &invocation.tokens[start..];
        // A width or a precision makes a `usize` of its operand.
        self.body.has_hidden_uses |=
            rest.first().is_some_and(|text| text.text.contains('$') || text.text.contains(".*"));
        self.note_captures(invocation, rest);
        if rest.is_empty() || (rest.len() == 1 && rest[0].kind == TokenKind::String) {
            return Some(ExprKind::Observe { operands: Vec::new(), ty });
        }
        let pieces = [Piece::Text("["), Piece::Tokens(start..invocation.tokens.len()), Piece::Text("]")];
        self.reparse(invocation, &pieces, |this, list| {
            let unnamed = |each: Syntax<'_>| each.kind() == "assignment_expression";
            let operands =
                list.children().into_iter().map(|each| if unnamed(each) { each.field("right") } else { Some(each) });
            Some(ExprKind::Observe { operands: operands.map(|each| this.required(each, list)).collect(), ty })
        })
    }

    /// `rest` starts with the format string.
    fn note_captures(&mut self, invocation: &Invocation, rest: &[Token]) {
        let Some(format) = rest.first() else { return };
        let (at, mark) = (invocation.node.location(), invocation.node.source.mark(format.start));
        // An escape may spell a brace or a name, and a macro may write a width.
        if format.kind != TokenKind::String || format.text.contains("\\u{") || format.text.contains("\\x7") {
            return self.body.formatted.push((at, None));
        }
        for inside in format.text.replace("{{", "").split('{').skip(1).filter_map(|part| part.split('}').next()) {
            let (name, options) = inside.split_once(':').unwrap_or((inside, ""));
            let name = name.trim();
            let is_operand = name.chars().all(|each| each.is_ascii_digit())
                || rest.windows(3).any(|three| [",", name, "="] == [three[0].text, three[1].text, three[2].text]);
            if options.contains(['$', '*']) {
                self.body.formatted.push((at, None));
            } else if !is_operand {
                self.body.formatted.push((at, self.lookup(name, mark)));
            }
        }
    }

    fn write(&mut self, invocation: &Invocation) -> Option<ExprKind> {
        let at = invocation.node.location();
        let [receiver] = self.list_of(invocation, invocation.arguments().first()?.clone())?[..] else { return None };
        let text = self.formatted(invocation, 1, Ty::Unknown)?;
        let arguments = vec![self.add(text, at)];
        let (name, scope) = ("write_fmt".into(), self.context.scope);
        Some(ExprKind::Method { receiver, name, name_at: at, generic: Ty::Unknown, scope, arguments })
    }

    fn assertion(&mut self, invocation: &Invocation, name: &str) -> Option<ExprKind> {
        let arguments = invocation.arguments();
        let end = arguments.get(usize::from(name != "assert"))?.end;
        // The message is left out, as it is evaluated only on the way to a panic. So it must not jump.
        let message = &invocation.tokens[end..];
        let is_unknown_macro = |pair: &[Token]| {
            pair[0].kind == TokenKind::Word && pair[1].text == "!" && !self.items.is_plain_macro(pair[0].text)
        };
        if message.iter().any(|token| matches!(token.text, "?" | "return" | "break" | "continue"))
            || message.windows(2).any(is_unknown_macro)
        {
            return None;
        }
        // An operator, a call or a width may decide the type of an integer.
        self.body.has_hidden_uses |= message.iter().any(|token| match token.kind {
            TokenKind::Punctuation => !matches!(token.text, "," | "." | "="),
            kind => kind == TokenKind::Open || token.text.contains(['$', '*']),
        });
        let words = message.iter().filter(|token| token.kind == TokenKind::Word);
        self.body.unresolved.extend(words.map(|token| Symbol::from(token.name())));
        let condition = match self.list_of(invocation, 0..end)?[..] {
            [condition] => condition,
            [left, right] => {
                let op = Operator::Compare(if name == "assert_eq" { Comparison::Eq } else { Comparison::Ne });
                let at =
                    invocation.node.source.locate(invocation.tokens.first()?.start..invocation.tokens[end - 1].end());
                self.add(ExprKind::Binary { op, left, right }, Location { expanded: true, ..at })
            }
            _ => return None,
        };
        Some(ExprKind::Assert(condition))
    }

    fn matches(&mut self, invocation: &Invocation) -> Option<ExprKind> {
        let arguments = invocation.arguments();
        let pieces = [
            Piece::Text("(match ("),
            Piece::Tokens(arguments.first()?.clone()),
            Piece::Text(") {"),
            Piece::Tokens(arguments.get(1)?.start..arguments.last()?.end),
            Piece::Text("=> true })"),
        ];
        let at = invocation.node.location();
        self.reparse(invocation, &pieces, |this, wrapped| {
            let ExprKind::Match { value, arms } = this.match_expression(wrapped.first()?)? else { return None };
            let [Arm { pattern, guard, .. }] = arms[..] else { return None };
            let test = ExprKind::Matches { pattern, value };
            Some(match guard {
                Some(right) => ExprKind::Binary { op: Operator::And, left: this.add(test, at), right },
                None => test,
            })
        })
    }
}
