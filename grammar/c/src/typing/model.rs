//! Whether a name stands for the library's function, so that the model applies.

use invar_c_preprocessor::Word;

use super::Typer;
use super::declarator::adjusted;
use crate::library::{self, Model, Returns, Usage};
use crate::scope::{Entity, Meaning, Name};
use crate::typed::TermId;
use crate::types::{Kind, Precision, Rank, Signature, Type};

impl Typer<'_> {
    /// The model of this name, unless the program gives the name another meaning. Outside a function nothing is
    /// called, and the answer would depend on the items that follow.
    pub(super) fn model_named(&self, name: Word) -> Option<Model> {
        let model = library::find(name.as_str())?;
        let has = |name| self.body.is_some() && self.scope.get(name).is_some();
        let is_defined = |name| has(Name::Definition(name)) || has(Name::ProjectFunction(name));
        let runs_own_code = model.uses_streams() && has(Name::Usage(Usage::CustomStreams));
        // The library allocates with the program's `malloc`, and what allocates can fail.
        let may_allocate = model.sets_errno() && is_defined(Word::new("malloc"));
        // `__builtin_strlen` may call `strlen`, but `__builtin_clz` has nothing to do with a function named `clz`.
        let plain = name.as_str().strip_prefix("__builtin_").filter(|plain| library::is_library_function(plain));
        let plain = plain.map_or(name, Word::new);
        (!is_defined(plain) && !has(Name::Relabelled(plain)) && !runs_own_code && !may_allocate).then_some(model)
    }

    pub(super) fn model_for(&self, entity: &Entity, arguments: &[TermId]) -> Option<Model> {
        let (model, signature) = (self.model_named(entity.name).filter(|_| !entity.is_static)?, entity.ty.signature()?);
        let is_alike = || {
            self.is_declared_like(model, signature)
                && (signature.parameters.is_some() || self.suits_arguments(model, arguments))
        };
        (entity.is_from_library || is_alike()).then_some(model)
    }

    fn is_declared_like(&self, model: Model, signature: &Signature) -> bool {
        let (fixed, takes_more) = model.parameters();
        let has_parameters = signature.parameters.as_ref().is_none_or(|declared| {
            let has_count = declared.len() == fixed.len() && takes_more == signature.is_variadic;
            has_count && fixed.iter().zip(declared).all(|(&wanted, ty)| self.is_like(wanted, ty))
        });
        // Before `void *`, the library gave `char *` for memory.
        let is_old_memory = model.result() == Returns::Bytes && self.is_like(Returns::Text, &signature.result);
        has_parameters && (is_old_memory || self.is_like(model.result(), &signature.result))
    }

    /// Without a prototype, the pointers that are passed tell which function is meant.
    pub(super) fn suits_arguments(&self, model: Model, arguments: &[TermId]) -> bool {
        model.parameters().0.iter().zip(arguments).all(|(&wanted, &argument)| {
            let Some(pointee) = self.ty(argument).pointee() else { return true };
            let is_byte = pointee.integer().is_some_and(|integer| integer.bits == 8);
            matches!(wanted, Returns::Bytes | Returns::ConstBytes)
                || pointee.is_void()
                || (matches!(wanted, Returns::Text | Returns::ConstText) && is_byte)
                || self.is_like(wanted, self.ty(argument))
        })
    }

    /// What is not known of the type counts as alike.
    fn is_like(&self, wanted: Returns, ty: &Type) -> bool {
        let Some(pointee) = ty.pointee() else {
            return match (wanted, &ty.kind) {
                (Returns::Void, Kind::Void) | (_, Kind::Unknown(_)) => true,
                (Returns::Float, Kind::Float(Precision::Single))
                | (Returns::Double, Kind::Float(Precision::Double)) => true,
                (Returns::LongDouble, Kind::Float(_)) => true,
                (_, Kind::Integer(integer)) => wanted.integer(&self.target_info.abi) == Some(integer.ir()),
                _ => false,
            };
        };
        let is_named = |name: &str| match self.scope.in_file(Name::Ordinary(Word::new(name))) {
            Some(Meaning::Type(array)) if array.element().is_some() => {
                adjusted(array.clone()).is_compatible(ty) != Some(false)
            }
            Some(Meaning::Type(named)) => named.is_compatible(pointee) != Some(false),
            _ => false,
        };
        let is_char = pointee.integer().is_some_and(|integer| integer.rank == Rank::PlainChar);
        match wanted {
            _ if pointee.is_unknown() => wanted.is_pointer(),
            Returns::Text | Returns::ConstText => {
                is_char && pointee.qualifiers.is_const == (wanted == Returns::ConstText)
            }
            Returns::Bytes | Returns::ConstBytes => {
                pointee.is_void() && pointee.qualifiers.is_const == (wanted == Returns::ConstBytes)
            }
            Returns::To(names) => names.split(' ').any(is_named),
            Returns::Pointer => !pointee.is_record() && !pointee.is_void(),
            _ => false,
        }
    }
}
