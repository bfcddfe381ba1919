//! The `printf` family.

use invar_ir::{BinaryOp, ExprId, Source, Stmt};

use super::call::Call;
use super::format::{Count, Dialect, Directive, Format, Modifier};
use super::step::Step;

/// How many bytes a call prints: the lengths of some strings, and between `least` and `most` more.
struct Output {
    strings: Vec<usize>,
    least: i128,
    most: Option<i128>,
}

/// Prints to a stream. The format is the argument at `FORMAT`.
pub(super) fn print<const FORMAT: usize>(call: &mut Call) {
    if measure(call, FORMAT).is_none() {
        write_through_arguments(call, FORMAT);
    }
}

/// `sprintf`
pub(super) fn print_to_buffer(call: &mut Call) {
    let Some(output) = measure(call, 1) else {
        call.check_pointer(0);
        write_through_arguments(call, 1);
        return call.fill(0, None);
    };
    let length = length(call, &output);
    let terminator = call.number(1);
    let bytes = call.exact(BinaryOp::Add, length, terminator);
    call.check_access(0, bytes);
    call.give_between(None, Some(length), Source::Unknown);
    call.fill(0, Some(bytes));
}

/// `snprintf`, whose buffer may be null when its size is zero.
pub(super) fn print_at_most(call: &mut Call) {
    call.check_room(0, call.argument(1));
    match measure(call, 2) {
        Some(output) => {
            let length = length(call, &output);
            call.give_between(None, Some(length), Source::Unknown);
        }
        None => write_through_arguments(call, 2),
    }
    call.fill(0, Some(call.argument(1)));
}

/// `%n` stores through an argument, and a format that was not understood may have one.
fn write_through_arguments(call: &mut Call, format: usize) {
    call.escape_arguments(format + 1);
    call.take(Step::Synchronises);
}

/// Checks the strings that are printed. `None` if the call may also write through its arguments.
fn measure(call: &mut Call, at: usize) -> Option<Output> {
    call.check_pointer(at);
    // The `v` forms take a list of arguments that we cannot see into.
    let has_list = call.model.name.starts_with('v');
    let Some(text) = call.text(at) else {
        let has_no_pointers = !has_list && (at + 1..call.count()).all(|each| is_number(call, each));
        return has_no_pointers.then_some(Output { strings: Vec::new(), least: 0, most: None });
    };
    let format = Format::parse(&text, Dialect::Print)?;
    if format.directives.iter().any(|directive| directive.conversion == b'n') {
        return None;
    }
    let mut output = Output { strings: Vec::new(), least: format.plain.into(), most: Some(format.plain.into()) };
    let mut next = at + 1;
    for directive in format.directives {
        next += [directive.width, directive.precision].iter().filter(|count| **count == Count::Star).count();
        let is_seen = !has_list && call.is_pointer(next);
        if is_seen && directive.conversion == b'p' {
            call.push(Stmt::Escape(call.argument(next)));
        }
        // With a precision, a string need not be terminated, or even exist.
        let is_string = is_seen && directive.conversion == b's' && directive.precision == Count::Absent;
        if is_string {
            call.check_pointer(next);
        }
        if is_string && directive.width == Count::Absent && directive.modifier == Modifier::None {
            output.strings.push(next);
        } else {
            let (least, most) = extent(call, directive);
            output.least += least;
            output.most = output.most.zip(most).map(|(so_far, most)| so_far + most);
        }
        next += 1;
    }
    Some(output)
}

fn is_number(call: &Call, at: usize) -> bool {
    !call.is_pointer(at) && call.builder.function.expr(call.argument(at)).ty != invar_ir::Type::Opaque
}

/// The least and the most bytes that a directive prints.
fn extent(call: &Call, directive: Directive) -> (i128, Option<i128>) {
    let given = |count| if let Count::Given(number) = count { i128::from(number) } else { 0 };
    let (width, precision) = (given(directive.width), given(directive.precision));
    let is_open = directive.is_localised || [directive.width, directive.precision].contains(&Count::Star);
    let bits = i128::from(directive.modifier.integer_bits(&call.invocation.abi));
    // The digits of the largest number, and a sign or a prefix.
    let integer = |digits: i128, prefix: i128| {
        let least = if directive.precision == Count::Absent { 1 } else { precision };
        (least, Some(digits.max(precision) + prefix))
    };
    let decimal_digits = (u128::MAX >> (128 - bits)).ilog10() + 1;
    let (least, most) = match directive.conversion {
        b'd' | b'i' => integer(decimal_digits.into(), 1),
        b'u' => integer(decimal_digits.into(), 0),
        b'o' => integer((bits + 2) / 3, 1),
        b'x' | b'X' => integer(bits / 4, if directive.is_alternative { 2 } else { 0 }),
        b'c' if directive.modifier == Modifier::None => (1, Some(1)),
        b's' if matches!(directive.precision, Count::Given(_)) => (0, Some(precision)),
        _ => (0, None),
    };
    (least.max(width), most.filter(|_| !is_open).map(|most| most.max(width)))
}

fn length(call: &mut Call, output: &Output) -> ExprId {
    let rest = if output.most == Some(output.least) {
        call.number(output.least)
    } else {
        let most = output.most.map(|most| call.number(most));
        call.some_length(output.least, most, Source::Unknown)
    };
    output.strings.iter().fold(rest, |sum, &at| {
        let length = call.length(at);
        call.exact(BinaryOp::Add, sum, length)
    })
}
