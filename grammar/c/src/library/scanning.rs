//! The `scanf` family.

use invar_ir::{ExprId, IntType, Source, Stmt, Type};

use super::call::Call;
use super::format::{Count, Dialect, Directive, Format, Modifier};
use super::step::Amount::{Length, Number, Sum, Unlimited, UpTo};
use super::step::Step;

/// Where a directive stores.
struct Field {
    at: usize,
    bytes: Option<ExprId>,
    /// Its type, if the input gives it a number.
    integer: Option<IntType>,
}

/// The format is the argument at `FORMAT`.
pub(super) fn scan<const FORMAT: usize>(call: &mut Call) {
    call.check_pointer(FORMAT);
    let Some(directives) = stored_directives(call, FORMAT) else {
        call.escape_arguments(FORMAT + 1);
        call.take(Step::AtLeast(-1));
        return call.take(Step::Synchronises);
    };
    let fields: Vec<_> = directives.iter().zip(FORMAT + 1..).map(|(each, at)| check_field(call, *each, at)).collect();
    let count = directives.iter().filter(|directive| directive.conversion != b'n').count() as i128;
    call.settle_arguments();
    let fail = |call: &mut Call| {
        // `sscanf("", "%n", &n)` may give zero or `EOF`; only a number of fields tells success.
        call.take(Step::Between(Number(-1), Number((count - 1).max(0)), Source::Contract));
        fields.iter().for_each(|field| call.fill(field.at, field.bytes));
    };
    let succeed = |call: &mut Call| {
        call.take(Step::Gives(Number(count)));
        fields.iter().for_each(|field| store(call, field));
    };
    call.either(succeed, fail);
}

/// The directives that take an argument, if each has a pointer.
fn stored_directives(call: &Call, format: usize) -> Option<Vec<Directive>> {
    let mut directives = Format::parse(&call.text(format)?, Dialect::Scan)?.directives;
    directives.retain(|directive| directive.width != Count::Star);
    (1..=directives.len()).all(|offset| call.is_pointer(format + offset)).then_some(directives)
}

fn check_field(call: &mut Call, directive: Directive, at: usize) -> Field {
    let bits = directive.modifier.integer_bits(&call.invocation.abi);
    let integer = match directive.conversion {
        b'd' | b'i' => Some(IntType::signed(bits)),
        b'o' | b'u' | b'x' | b'X' => Some(IntType::unsigned(bits)),
        _ => None,
    };
    let bytes = match (directive.conversion, directive.modifier, directive.width) {
        _ if integer.is_some() => Some(Number((bits / 8).into())),
        (b'n', ..) => Some(Number((bits / 8).into())),
        (b'c', Modifier::None, Count::Given(width)) => Some(Number(width.into())),
        (b'c', Modifier::None, _) => Some(Number(1)),
        (b's', Modifier::None, Count::Given(width)) if width > 0 => Some(Number(i128::from(width) + 1)),
        (b's', Modifier::None, _) if call.model.name == "sscanf" => Some(UpTo(&Sum(&[Length(0), Number(1)]))),
        (b's', Modifier::None, _) => Some(Unlimited),
        (b'c' | b's' | b'p', ..) => None,
        // Old GNU programs write `%as` for a string that the library allocates.
        (b'a', ..) => None,
        (_, Modifier::Long, _) => Some(Number(8)),
        (_, Modifier::None, _) => Some(Number(4)),
        _ => None,
    };
    let bytes = bytes.map(|bytes| call.amount(bytes));
    match bytes {
        Some(bytes) if directive.conversion == b's' => call.check_room(at, bytes),
        Some(bytes) => call.check_access(at, bytes),
        None => call.check_pointer(at),
    }
    Field { at, bytes, integer }
}

fn store(call: &mut Call, field: &Field) {
    let Some(integer) = field.integer else { return call.fill(field.at, field.bytes) };
    let (var, site) = (call.builder.variable(None, Type::Int(integer), None), call.site());
    call.push(Stmt::Input { var, low: None, high: None, source: Source::Outside, site });
    let value = call.builder.read(var);
    call.push(Stmt::Store { address: call.argument(field.at), value, site: None });
}
