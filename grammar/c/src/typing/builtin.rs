//! The functions that compilers declare themselves.

use std::sync::Arc;

use invar_c_preprocessor::Word;
use invar_ir::{BinaryOp, Comparison};

use super::Typer;
use crate::library::{self, Returns};
use crate::scope::{Entity, Meaning, Name};
use crate::syntax::{Node, Tokens};
use crate::typed::*;
use crate::types::{Integer, Kind, Precision, Rank, Signature, Type};

impl Typer<'_> {
    pub(super) fn builtin(&mut self, word: Word, node: Node) -> TermId {
        let origin = Origin::from(node.tokens());
        let name = word.as_str().trim_start_matches("__builtin_");
        let nodes: Vec<_> = node.children().skip(1).collect();
        if let ("choose_expr", &[condition, then, otherwise]) = (name, &nodes[..]) {
            return match self.constant(condition) {
                Some(value) => self.expression(if value != 0 { then } else { otherwise }),
                None => {
                    self.not_understood(|| format!("the condition of `{word}` is not known"));
                    self.opaque(origin.tokens)
                }
            };
        }
        let arguments: Vec<_> = nodes.into_iter().map(|argument| self.value(argument)).collect();
        match (name, &arguments[..]) {
            (_, &[ref before @ .., last]) if word == Word::ASSERT => {
                let condition = if before.is_empty() { last } else { self.sequence(before.to_vec(), last, origin) };
                let condition = self.testable(condition);
                self.term(TermKind::Assert(condition), Type::void(), origin)
            }
            ("expect" | "expect_with_probability", &[value, expected, ..])
                if self.tables.integer(expected).is_some() =>
            {
                self.conversion(value, self.library_type(Returns::Long), false, origin)
            }
            ("assume_aligned", &[pointer, _]) => self.conversion(pointer, Type::void().pointer(), false, origin),
            ("unreachable" | "trap", []) => self.term(TermKind::Stop, Type::void(), origin),
            // These do not evaluate their operand.
            ("constant_p", &[value]) if self.tables.integer(value).is_some() => self.truth_constant(true, origin),
            ("constant_p", _) => self.term(TermKind::UnknownTruth(Vec::new()), self.int(), origin),
            ("classify_type", _) => self.unknown(Vec::new(), self.int(), origin),
            ("object_size" | "dynamic_object_size", _) => self.size_constant(None, origin),
            ("assume" | "__assume", _) => self.unknown(Vec::new(), Type::void(), origin),
            (_, &[left, right, result]) if name.ends_with("_overflow") && self.ty(result).is_pointer() => {
                self.checked_arithmetic(name, [left, right], result, origin)
            }
            ("va_start" | "c23_va_start" | "va_end" | "va_copy", _) => self.unknown(arguments, Type::void(), origin),
            ("frame_address" | "return_address", _) => self.unknown(arguments, Type::void().pointer(), origin),
            _ => self.builtin_call(word, name, arguments, origin),
        }
    }

    /// `__builtin_add_overflow` and its kin: the exact result is wrapped into `*result`, and the value says if it changed.
    fn checked_arithmetic(&mut self, name: &str, operands: [TermId; 2], result: TermId, origin: Origin) -> TermId {
        let (inner, wide) = (origin.implied(), Type::from(self.target_info.integer(Rank::Int128, true)));
        let target = self.dereference(result, self.origin(result).implied());
        let op = [("add", BinaryOp::Add), ("sub", BinaryOp::Sub), ("mul", BinaryOp::Mul)]
            .into_iter()
            .find(|op| name.starts_with(op.0));
        let bits = |id| self.ty(id).integer().map(|integer| integer.bits).filter(|bits| (8..=64).contains(bits));
        let fits =
            bits(operands[0]).zip(bits(operands[1])).is_some_and(|(a, b)| a + b < 128 || !name.starts_with("mul"));
        // Otherwise the order in which the arguments are evaluated could matter.
        let is_fixed = matches!(self.tables[result].kind, TermKind::Address(place) if matches!(self.tables[place].kind, TermKind::Local(_)));
        let Some((_, op)) = op.filter(|_| fits && is_fixed && bits(target).is_some()) else {
            let any = self.unknown(operands.into(), Type::unknown(), inner);
            let (assignment, outcome) =
                (self.assignment(target, any, inner), self.unknown(Vec::new(), Integer::BOOL.into(), origin));
            return self.sequence(vec![assignment], outcome, origin);
        };
        let [left, right] = operands.map(|operand| self.convert(operand, &wide, false));
        let exact = self.arithmetic(op, left, right, inner);
        let (local, computation) = self.hold(exact);
        let place = self.local_place(local, inner);
        let (exact, ty) = (self.rvalue(place), self.ty(target).clone());
        let wrapped = self.convert(exact, &ty, false);
        let assignment = self.assignment(target, wrapped, inner);
        let limits = ty.integer().map_or([0, 0], |integer| [integer.ir().min(), integer.ir().max()]);
        let [low, high] = limits.map(|limit| self.term(TermKind::Integer(limit), wide.clone(), inner));
        let sides = vec![
            self.comparison(Comparison::Lt, exact, low, inner),
            self.comparison(Comparison::Gt, exact, high, inner),
        ];
        let overflows = self.logical(false, sides, inner);
        let outcome = self.conversion(overflows, Integer::BOOL.into(), false, origin);
        self.sequence(vec![computation, assignment], outcome, origin)
    }

    pub(super) fn builtin_call(&mut self, word: Word, name: &str, arguments: Vec<TermId>, origin: Origin) -> TermId {
        let declared = self.scope.in_file(Name::Ordinary(Word::new(name))).and_then(Meaning::entity);
        let is_alike = |entity: &&Arc<Entity>| entity.is_from_library || self.model_for(entity, &arguments).is_some();
        let ty = match declared.filter(|entity| entity.ty.signature().is_some() && !entity.is_static).filter(is_alike) {
            Some(entity) => entity.ty.clone(),
            None => Kind::Function(Arc::new(self.builtin_signature(word, name, &arguments))).into(),
        };
        let entity =
            Entity { never_returns: name == "longjmp", is_from_library: true, ..Entity::new(word, ty.clone()) };
        let callee = self.term(TermKind::Entity(Arc::new(entity)), ty, Tokens::one(origin.operator).into());
        self.apply(callee, arguments, origin)
    }

    fn builtin_signature(&self, word: Word, name: &str, arguments: &[TermId]) -> Signature {
        if let Some(model) = library::find(word.as_str()) {
            return Signature { result: self.library_type(model.result()), parameters: None, is_variadic: false };
        }
        let is_atomic = ["__atomic_", "__sync_", "__c11_atomic_"].iter().any(|prefix| name.starts_with(prefix));
        let says = |parts: &[&str]| is_atomic && parts.iter().any(|part| name.contains(part));
        let object = arguments.first().and_then(|&first| self.ty(first).pointee());
        let result = match object {
            _ if name == "setjmp" => self.int(),
            _ if says(&["compare_exchange", "bool_compare", "atomic_test_and_set", "lock_free"]) => {
                Integer::BOOL.into()
            }
            Some(object) if says(&["fetch", "load", "exchange", "swap", "test_and_set"]) => object.unqualified(),
            _ => Type::unknown(),
        };
        Signature { result, parameters: None, is_variadic: false }
    }

    fn library_type(&self, ty: Returns) -> Type {
        let target_info = self.target_info;
        let integer = |rank, signed| target_info.integer(rank, signed).into();
        match ty {
            Returns::Void | Returns::Rest => Type::void(),
            Returns::Int | Returns::Unsigned => integer(Rank::Int, ty == Returns::Int),
            Returns::Long | Returns::UnsignedLong => integer(Rank::Long, ty == Returns::Long),
            Returns::LongLong | Returns::UnsignedLongLong => integer(Rank::LongLong, ty == Returns::LongLong),
            Returns::Widest => Type::unknown(),
            Returns::Size => target_info.size().into(),
            Returns::SignedSize => target_info.difference().into(),
            Returns::Sized(bits) => target_info.integer_of_width(bits, false).into(),
            Returns::Text | Returns::ConstText => Type::from(target_info.char()).pointer(),
            Returns::Bytes | Returns::ConstBytes | Returns::To(_) | Returns::Pointer => Type::void().pointer(),
            Returns::Float => Kind::Float(Precision::Single).into(),
            Returns::Double => Kind::Float(Precision::Double).into(),
            Returns::LongDouble => Kind::Float(Precision::Extended).into(),
        }
    }
}
