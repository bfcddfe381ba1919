//! Makes a call of each row, as text for rustc and for the analysis.

use std::collections::BTreeMap;

use super::samples::{FUNCTIONS, METHODS, choice, parsed, samples, spell};
use crate::library::lookup::{functions_of, methods_of};
use crate::library::names::NAMED;
use crate::library::tables::{FREE, Row};
use crate::library::{Function, associated, free_function, method, parse_signature};
use crate::types::{Head, Ty};

/// They are `unsafe` or end the program, so only their types are tested.
const NOT_RUN: [&str; 6] = ["unchecked", "set_len", "assume_init", "mem::zeroed", "process::", "ptr::"];
const NEEDS_TURBOFISH: [&str; 4] = ["mem::size_of", "mem::align_of", "mem::needs_drop", "any::type_name"];

pub(super) struct Case {
    pub function: Function,
    pub measures_receiver: bool,
    /// The type and the samples of each input. A receiver is the first.
    inputs: Vec<(Ty, Vec<String>)>,
    callee: String,
    result: Ty,
    /// An iterator that it gives is counted, and otherwise its last item is looked at.
    counts_items: bool,
}

/// The functions that give the samples of each type, with their numbers.
pub(super) type Makers = BTreeMap<String, (usize, String)>;

pub(super) fn all_cases() -> Vec<Case> {
    let mut cases = Vec::new();
    for &(tables, receiver, written) in METHODS {
        let whole = parsed(receiver);
        let given = if written.is_empty() { samples(&whole) } else { written.iter().map(|&it| it.into()).collect() };
        let this = if whole.head() == Some(Head::Box) && receiver.starts_with("Rc") { &whole } else { whole.peeled() };
        for (name, row) in names(tables) {
            let callee = (method(this, name), format!("a0.{name}"));
            cases.extend(Case::variants(name, row, callee, &whole, this, Some(&given)));
        }
    }
    for &(tables, owner) in FUNCTIONS {
        let this = parsed(owner);
        for (name, row) in names(tables) {
            let callee = (associated(&this, name), format!("<{}>::{name}", spell(&this)));
            cases.extend(Case::variants(name, row, callee, &this, &this, None));
        }
    }
    for (path, row) in names(&[FREE]) {
        let callee = format!("std::{path}{}", if NEEDS_TURBOFISH.contains(&path) { "::<u8>" } else { "" });
        cases.extend(Case::variants(path, row, (free_function(path), callee), &Ty::Unknown, &Ty::Unknown, None));
    }
    cases
}

fn names(tables: &'static [&'static [Row]]) -> impl Iterator<Item = (&'static str, &'static Row)> {
    tables.iter().copied().flatten().flat_map(|row| row.0.split(' ').map(move |name| (name, row)))
}

impl Case {
    fn variants(
        name: &str,
        row: &Row,
        (function, callee): (Option<Function>, String),
        whole: &Ty,
        this: &Ty,
        receivers: Option<&[String]>,
    ) -> Vec<Self> {
        let function = function.filter(|found| (found.signature, found.model) == (row.1, row.2));
        let function = function.unwrap_or_else(|| panic!("`{callee}` on {whole:?} does not reach its row"));
        let has_two = ["Pattern", "-> Iter<"].iter().any(|part| row.1.contains(part));
        let variant = |is_second: bool| {
            let (parameters, result) =
                parse_signature(row.1, &mut |variable| choice(variable, name, whole, this, is_second));
            let receiver = receivers.map(|given| (whole.clone(), given.to_vec()));
            let mut inputs: Vec<_> =
                receiver.into_iter().chain(parameters.iter().map(|it| (it.clone(), samples(it)))).collect();
            if NOT_RUN.iter().any(|part| name.contains(part)) {
                inputs.iter_mut().for_each(|input| input.1.clear());
            }
            let is_moved = name.contains("into") || ["leak", "min", "max", "clamp"].contains(&name);
            let is_copied = |part: &Ty| part.head().is_none();
            let is_measured =
                this.is_sequence() || this.arguments().iter().all(is_copied) && !measures(this, "").is_empty();
            let measures_receiver = receivers.is_some() && is_measured && !is_moved;
            Self { function, measures_receiver, inputs, callee: callee.clone(), result, counts_items: is_second }
        };
        [false, true].into_iter().take(1 + usize::from(has_two)).map(variant).collect()
    }

    /// `input` gives the text of a sample of a type, for the input at a position.
    fn call(&self, mut input: impl FnMut(usize, &Ty, &[String]) -> String) -> (String, String) {
        let (mut setup, mut arguments) = (String::new(), Vec::new());
        for (index, (ty, given)) in self.inputs.iter().enumerate() {
            if let (Some(Head::Closure), [parameters @ .., result]) = (ty.head(), ty.arguments()) {
                let parameters: Vec<String> = parameters.iter().map(|ty| format!("_: {}", spell(ty))).collect();
                arguments.push(format!(
                    "|{}| -> {} {{ {} }}",
                    parameters.join(", "),
                    spell(result),
                    input(index, result, given)
                ));
            } else {
                let annotation = if spell(ty) == "_" { String::new() } else { format!(": {}", spell(ty)) };
                setup += &format!("let mut a{index}{annotation} = {}; ", input(index, ty, given));
                arguments.push(format!("a{index}"));
            }
        }
        (setup, format!("{}({})", self.callee, arguments[usize::from(self.function.is_method)..].join(", ")))
    }

    /// Statements, and the expressions for what the call gave and for what it left in its receiver.
    fn measured(&self) -> (&'static str, Vec<String>, Vec<String>) {
        let of_receiver = if self.measures_receiver { measures(&self.inputs[0].0, "a0") } else { Vec::new() };
        match self.result.peeled().head() {
            Some(Head::Iterator) if self.counts_items => ("", vec!["r.take(50).count() as i128".into()], of_receiver),
            Some(Head::Iterator) => {
                let item = Ty::new(Head::Option, [self.result.peeled().argument(0)]);
                let ends = [measures(&item, "first"), measures(&item, "last")].concat();
                ("let first = r.next(); let last = r.take(50).last(); ", ends, of_receiver)
            }
            _ => ("", measures(&self.result, "r"), of_receiver),
        }
    }

    pub(super) fn for_rustc(&self, index: usize, makers: &mut Makers) -> String {
        let (setup, call) = self.call(|position, ty, given| {
            let arms: String = given.iter().enumerate().map(|(at, sample)| format!("{at} => {sample}, ")).collect();
            let choose = |by: &str| format!("match {by} {{ {arms}_ => any() }}");
            if spell(ty).contains('_') || given.is_empty() {
                return choose(&format!("i[{position}]"));
            }
            let (number, result) = (makers.len(), spell(ty).replace('&', "&'static "));
            let text = format!("fn s{number}(i: usize) -> {result} {{ {} }}\n", choose("i"));
            format!("s{}(i[{position}])", makers.entry(result + &arms).or_insert((number, text)).0)
        });
        let typed = match (&self.result, self.result.peeled().head()) {
            (Ty::Never, _) => format!("let r: std::convert::Infallible = {call};"),
            (_, Some(Head::RAW_POINTER)) => format!("let r: *const {} = {call};", spell(&self.result.argument(0))),
            (ty, Some(Head::Iterator)) => {
                format!("let mut r = {call}; let _: PhantomData<{}> = item_of(&r);", spell(&ty.peeled().argument(0)))
            }
            (ty, _) => format!("let r = {call}; let _: PhantomData<{}> = type_of(&r);", spell(ty)),
        };
        let (steps, of_result, of_receiver) = self.measured();
        let pushed =
            |list: Vec<String>| list.iter().map(|measure| format!("seen.push({measure}); ")).collect::<String>();
        let counts: Vec<usize> = self.inputs.iter().map(|input| input.1.len()).collect();
        let counts = if NOT_RUN.iter().any(|part| self.callee.contains(part)) { vec![0] } else { counts };
        let body = format!("{setup}{{ {typed} {steps}{} }} {}", pushed(of_result), pushed(of_receiver));
        format!("run({index}, &{counts:?}, |i| unsafe {{ let mut seen = Vec::new(); {body} seen }});\n")
    }

    /// Its last two checks are reached where the outcome is `seen`, and where it is any other.
    pub(super) fn for_analysis(&self, index: usize, choice: &[usize], seen: Option<&[i128]>) -> String {
        let (setup, call) = self.call(|position, _, given| given[choice[position]].clone());
        let annotation = if spell(&self.result) == "_" { String::new() } else { format!(": {}", spell(&self.result)) };
        let (steps, of_result, of_receiver) = self.measured();
        let tail = seen.map(|seen| {
            let all = of_result.iter().chain(&of_receiver).enumerate();
            let values: String = all.map(|(at, measure)| format!("let m{at}: i128 = {measure}; ")).collect();
            let tests: String = seen.iter().enumerate().map(|(at, value)| format!("m{at} == {value} && ")).collect();
            format!("{steps}{values}if {tests}true {{ 1u8 << k; }} else {{ 1u8 >> k; }}")
        });
        format!("fn t{index}(k: u32) {{ {setup}let mut r{annotation} = {call}; {} }}\n", tail.unwrap_or_default())
    }
}

/// Expressions for the integers, lengths and variants in the place `place`.
fn measures(ty: &Ty, place: &str) -> Vec<String> {
    let in_variant = |pattern: &str, payload: Ty| {
        let inside = Some(measures(&payload, "(*v)")).filter(|inside| !inside.is_empty()).unwrap_or(vec!["0".into()]);
        inside.iter().map(|it| format!("match &{place} {{ {pattern}(v) => {it}, _ => -999 }}")).collect::<Vec<_>>()
    };
    match (ty, ty.head()) {
        (Ty::Int(_) | Ty::Bool | Ty::Char, _) => vec![format!("({place} as i128)")],
        _ if ty.is_sequence() => vec![format!("({place}.len() as i128)")],
        _ if ty.pointee().is_some() => measures(&ty.argument(0), &format!("(*{place})")),
        (_, Some(Head::Option)) => in_variant("Some", ty.argument(0)),
        (_, Some(Head::Result)) => [in_variant("Ok", ty.argument(0)), in_variant("Err", ty.argument(1))].concat(),
        (_, Some(Head::ORDERING)) => {
            vec![format!("match {place} {{ Ordering::Less => -1, Ordering::Equal => 0, Ordering::Greater => 1 }}")]
        }
        (_, Some(Head::Tuple)) => {
            ty.arguments().iter().enumerate().flat_map(|(at, part)| measures(part, &format!("{place}.{at}"))).collect()
        }
        _ => Vec::new(),
    }
}

#[test]
fn every_table_has_a_case() {
    let tested: Vec<&[Row]> =
        METHODS.iter().map(|it| it.0).chain(FUNCTIONS.iter().map(|it| it.0)).flatten().copied().collect();
    let named = NAMED.iter().map(|(_, name, _)| Ty::new(Head::Library(name), []));
    for ty in METHODS.iter().map(|it| parsed(it.1).peeled().clone()).chain(named) {
        for table in methods_of(&ty).iter().chain(functions_of(&ty)) {
            assert!(tested.contains(table), "{:?} of {ty:?}", table[0].0);
        }
    }
}
