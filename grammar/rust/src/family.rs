//! Lowers one function of a file, with those that are declared inside it.

use std::sync::Arc;

use invar_ir::{Function, FunctionBuilder, Linkage, Role, SourceMap, Span, Symbol};
use invar_syntax::{FunctionSource, Problem};
use rustc_hash::FxHashSet;

use crate::item_tree::mentions_in;
use crate::items::{Declaration, ItemId, Items, Reach};
use crate::text::{Token, tokens};
use crate::{body, infer, lower};

/// Functions inside functions that nest deeper than this are not analysed.
const MAX_FUNCTION_DEPTH: u32 = 16;

#[derive(Default)]
pub(crate) struct Family {
    pub members: Vec<Member>,
    /// Any function that one of these may mean is used in a way that the IR does not show.
    pub mentions: FxHashSet<Symbol>,
    /// That of the unseen text which it brings in.
    pub reach: Reach,
}

pub(crate) struct Member {
    pub function: Arc<Function>,
    pub map: Arc<SourceMap>,
    pub problem: Option<Problem>,
    /// From the start of the outermost function.
    pub offset: u32,
    /// The mentions that may mean it.
    pub names: Vec<Symbol>,
    /// Unseen text that reaches this far can call it. A trait, an attribute or another crate may need no reach.
    pub reach_needed: Reach,
}

impl Member {
    /// For a function of which a syntax error leaves only the name, so that it is seen to be skipped.
    pub(crate) fn lost(name: &str, offset: usize, pointer_bits: u8) -> Self {
        let (function, _) = FunctionBuilder::new(name.into(), Linkage::Replaceable, pointer_bits).finish();
        let FunctionSource { base, map, problem, .. } =
            FunctionSource::of_lost_function(Span::new(offset as u32, (offset + name.len()) as u32));
        Self { function: function.into(), map, problem, offset: base, names: Vec::new(), reach_needed: Reach::Nothing }
    }
}

impl Family {
    /// `declaration` is the function with its body.
    pub(crate) fn lower(items: &mut Items, id: ItemId, declaration: Arc<Declaration>, heading: &str) -> Self {
        items.reproducibly(|items| Self::lower_once(items, id, declaration.clone(), heading))
    }

    fn lower_once(items: &mut Items, id: ItemId, declaration: Arc<Declaration>, heading: &str) -> Self {
        let (anchor, before) = (declaration.anchor.clone(), items.count());
        let (mut family, mut accounted) = (Self::default(), FxHashSet::default());
        items.open(id, declaration);
        let mut waiting = vec![(id, 0)];
        while let Some((id, depth)) = waiting.pop() {
            let (declaration, signature) = (items.declaration(id), items.signature(id));
            let body = body::of_function(items, id);
            let types = infer::infer(items, &body, &signature.parameters, &signature.result);
            let documents_panic = depth == 0 && crate::items::documents_panic(heading);
            let lowered = lower::lower(items, id, items.linkage(id), documents_panic, &body, &types);
            family.members.push(Member {
                function: lowered.function.into(),
                map: lowered.map.into(),
                problem: lowered.problem,
                offset: (declaration.anchor.range.start - anchor.range.start) as u32,
                names: items.mentions_of(id),
                reach_needed: items.reach_needed_for(id),
            });
            family.mentions.extend(lowered.hidden_callees.into_iter().chain(body.unresolved));
            // Where a macro wrote the function, these are offsets in another text.
            accounted.extend(body.accounted.into_iter().filter(|_| !anchor.source.is_expansion()));
            waiting.extend(body.nested.iter().rev().filter(|_| depth < MAX_FUNCTION_DEPTH).map(|&it| (it, depth + 1)));
        }
        let all: Vec<Token> = tokens(&anchor.source.text, anchor.range.clone()).collect();
        // The blocks of a constant are declared by whichever function needs it first.
        let own: Vec<ItemId> =
            items.since(before).filter(|&it| anchor.holds(&items.item(it).declaration.anchor)).collect();
        family.reach = Reach::of(&all).max(items.reach_of_macros(own));
        family.mention(all.into_iter().filter(|it| !accounted.contains(&(it.start as u32))));
        family
    }

    /// For the text of a function that does not parse as one. `declaration` is its heading.
    pub(crate) fn lost(text: &str, declaration: &Declaration, pointer_bits: u8) -> Self {
        let name = declaration.anchor.syntax().field("name").map_or(0, |name| name.range().start);
        let member = Member::lost(&declaration.name, name.saturating_sub(declaration.anchor.range.start), pointer_bits);
        let all: Vec<Token> = tokens(text, 0..text.len()).collect();
        let mut family = Self { members: vec![member], reach: Reach::of(&all), ..Self::default() };
        family.mention(all.into_iter());
        family
    }

    fn mention<'a>(&mut self, all: impl Iterator<Item = Token<'a>>) {
        let mut add = |name: &str| {
            if !self.mentions.contains(name) {
                self.mentions.insert(name.into());
            }
        };
        all.for_each(|token| mentions_in(token, &mut add));
    }

    /// Puts everything on the first `length` bytes of the use of the macro that wrote the function. That text may stand
    /// for many functions, so no fact is shown on it.
    pub(crate) fn place_on_macro(&mut self, length: usize) {
        let span = Span::new(0, length as u32);
        for member in &mut self.members {
            let map = Arc::make_mut(&mut member.map);
            (map.extent, map.name, map.body_start, member.offset) = (span, span, span.end, 0);
            for site in &mut map.sites {
                (site.span, site.expanded) = (span, true);
                match &mut site.role {
                    Role::Operation { subject, container } => (*subject, *container) = (None, None),
                    role => *role = Role::Statement,
                }
            }
        }
    }
}
