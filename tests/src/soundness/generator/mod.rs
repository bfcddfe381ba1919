//! A seeded generator of small C programs, written in the notation of [`super::markup`].
//!
//! Every operation that can fail is a site, and a run ends at its first failure; nothing else in a program is
//! undefined. Each program switches on only some features, so that those meet each other often (swarm testing).
//! Most programs are split over several files. Those of odd seeds come from [`summaries`].

mod counter;
mod declarations;
mod expression;
mod loops;
mod memory;
mod nodes;
mod output;
mod outside;
mod results;
mod scope;
mod statement;
mod summaries;

use output::Output;
pub(super) use output::{FILE_MARKER, PORT, WHOLE_PROGRAM};
use scope::{Array, Function, Parameter, Pointer, Scalar, Scope, Storage, Type};

use crate::random::Random;

/// Ends a line that the program cannot do without.
pub(super) const ESSENTIAL: &str = "«»";

#[derive(Clone, Copy)]
enum Feature {
    Arrays,
    Pointers,
    Heap,
    Records,
    Bytes,
    Globals,
    Calls,
    Outside,
    Jumps,
    Bits,
    Division,
    Limits,
    Nodes,
    Strings,
    Counter,
}

const NUMERIC: [Feature; 5] = [Feature::Calls, Feature::Jumps, Feature::Bits, Feature::Division, Feature::Limits];
const ALIASING: [Feature; 3] = [Feature::Pointers, Feature::Globals, Feature::Outside];

fn mask(features: &[Feature]) -> u64 {
    features.iter().map(|&feature| 1 << feature as u32).sum()
}

struct Generator {
    random: Random,
    features: u64,
    /// The few types that most variables have.
    palette: Vec<Type>,
    /// The type of array elements, and of what pointers point to.
    cell: Type,
    /// The integer members of `struct S0`, as `.name`.
    members: Vec<Scalar>,
    scope: Scope,
    /// The globals that every file can name.
    shared: Scope,
    functions: Vec<Function>,
    /// The index of the function being written.
    current: usize,
    out: Output,
}

pub(super) fn program(seed: u64) -> String {
    let mut random = Random::new(seed);
    let file_count = random.pick(&[1, 2, 2, 2, 3, 3, 4]);
    let out = Output::new(file_count, random.one_in(5));
    if seed % 2 == 1 { summaries::program(random, out) } else { general_program(random, out) }.finish(seed)
}

fn general_program(mut random: Random, out: Output) -> Output {
    // Few features leave room for variables and the relations between them.
    let features = match random.below(4) {
        0 => random.bits() & mask(&NUMERIC),
        1 | 2 => random.bits() | mask(&ALIASING),
        _ => random.bits(),
    };
    let features = features | if out.file_count() > 1 { mask(&[Feature::Calls]) } else { 0 };
    let palette = vec![Type::INT, Type::INT, Type::any(&mut random), Type::any(&mut random)];
    let cell = Some(random.pick(&palette)).filter(|&ty| ty != Type::BOOL).unwrap_or(Type::INT);
    let (members, scope, shared, functions) = Default::default();
    let mut generator =
        Generator { random, features, palette, cell, members, scope, shared, functions, current: 0, out };
    generator.prelude();
    let mut scopes = generator.file_scopes();
    generator.scope = scopes[0].clone();
    generator.prototypes();
    generator.declare_hook(&mut scopes);
    for index in 0..generator.functions.len() {
        generator.out.file = generator.functions[index].file;
        generator.scope = scopes[generator.out.file].clone();
        generator.function(index);
    }
    let calls = generator.result_functions();
    (generator.out.file, generator.scope) = (0, scopes.swap_remove(0));
    generator.outside_world(calls);
    generator.out
}

impl Generator {
    fn has(&self, feature: Feature) -> bool {
        self.features >> feature as u32 & 1 == 1
    }

    fn line(&mut self, text: impl AsRef<str>) {
        self.out.line(text);
    }

    fn essential(&mut self, text: impl AsRef<str>) {
        self.out.essential(text);
    }

    fn name(&mut self, prefix: &str) -> String {
        self.out.name(prefix)
    }

    fn static_or_local(&mut self, is_global: bool, local_prefix: &str) -> String {
        if is_global { self.out.static_name("g_") } else { self.name(local_prefix) }
    }

    fn some_type(&mut self) -> Type {
        self.random.pick(&self.palette)
    }

    fn function(&mut self, index: usize) {
        self.current = index;
        let function = self.functions[index].clone();
        let mut prologue = String::from("invar_tick(); int invar_frame __attribute__((cleanup(ext_drop)));");
        for (position, parameter) in function.parameters.iter().enumerate() {
            let name = format!("p{position}");
            match *parameter {
                Parameter::Integer(ty) => {
                    prologue += &format!(" {ty} {name}_on_entry = {name};");
                    self.add_local(&name, ty);
                }
                Parameter::Pointer => self.scope.pointers.push(Pointer::new(&name, self.cell, false)),
                Parameter::Span => self.scope.pointers.push(Pointer::new(&name, self.cell, true)),
                Parameter::Record => self.add_record(&name, false),
                Parameter::Node => self.add_node(&name),
                Parameter::RecordPointer => self.scope.record_pointers.push(name),
            }
        }
        self.line(format!("«void ext_drop(int *); »{} {{⟦entry|⟧«{prologue}»", function.signature(self.cell)));
        self.out.indent = 1;
        let is_helper = index + 1 < self.functions.len();
        let is_tiny = is_helper && self.random.one_in(2);
        self.locals(is_tiny);
        self.scope.labels =
            if self.has(Feature::Jumps) && !is_tiny { vec![self.name("next"), self.name("next")] } else { Vec::new() };
        self.scope.unplaced_labels = self.scope.labels.clone();
        for _ in
            0..if is_tiny { self.random.between(0, 2) } else { self.random.between(3, if is_helper { 5 } else { 8 }) }
        {
            self.statement(if is_tiny { 1 } else { 2 });
        }
        while !self.scope.unplaced_labels.is_empty() {
            self.place_label();
        }
        if !is_tiny {
            self.observe(5);
        }
        let last = self.return_statement();
        self.essential(last);
        self.out.indent = 0;
        self.line("}");
    }

    fn add_local(&mut self, name: &str, ty: Type) {
        let is_addressable = (self.has(Feature::Pointers) || self.has(Feature::Bytes)) && self.random.one_in(2);
        let storage = if is_addressable { Storage::Memory } else { Storage::Private };
        self.scope.scalars.push(Scalar { is_addressable, ..Scalar::new(name, ty, storage) });
    }

    /// Everything that a pointer can reach is declared before any label, and lives as long as the function.
    fn locals(&mut self, is_tiny: bool) {
        self.essential("long long seen = 0;");
        if is_tiny {
            return;
        }
        if self.random.one_in(2) {
            let (low, high, result) =
                (self.random.between(-3, 1), self.random.pick(&[3, 7, 8, 16, 100]), self.return_statement());
            self.line(format!("if (p0 < {low} || p0 > {high}) {{"));
            self.line(format!("    {result}"));
            self.line("}");
        }
        for _ in 0..self.random.between(2, 4) {
            let (name, ty) = (self.name("v"), self.some_type());
            let (linkage, value) = match self.random.below(12) {
                0 if self.has(Feature::Globals) => ("static ", self.constant()),
                0..6 => ("", self.random.between(0, 3).to_string()),
                6..9 => ("", self.bounded(1)),
                _ => ("", self.expression(1)),
            };
            self.essential(format!("{linkage}{ty} {name} = {value};⟦hint|⟧"));
            self.add_local(&name, ty);
            if let Some(shared) = self.scope.scalars.last_mut().filter(|_| !linkage.is_empty()) {
                shared.storage = Storage::Memory;
            }
        }
        if self.random.one_in(6) {
            let name = self.name("late");
            self.essential(format!("int {name};«int {name}_is_set = 0;»"));
            self.scope.late = Some(name);
        }
        self.declare_memory(false);
        if !self.scope.nodes.is_empty() {
            self.declare_nodes();
        }
    }

    fn add_record(&mut self, name: &str, is_global: bool) {
        for member in self.members.clone() {
            let is_addressable = member.storage == Storage::Memory;
            self.scope.scalars.push(Scalar {
                text: format!("{name}{}", member.text),
                is_global,
                is_addressable,
                ..member
            });
        }
        self.scope.arrays.push(Array {
            is_global,
            is_whole: false,
            ..Array::new(&format!("{name}.cells"), self.cell, 4)
        });
        self.scope.records.push(name.into());
    }
}
