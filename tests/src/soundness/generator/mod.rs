//! A seeded generator of small C programs, written in the notation of [`super::markup`].
//!
//! Every operation that can fail is a site, and a run ends at its first failure; nothing else in a program is
//! undefined. Each program switches on only some features, so that those meet each other often (swarm testing).

mod counter;
mod expression;
mod loops;
mod memory;
mod nodes;
mod outside;
mod results;
mod scope;
mod statement;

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
    functions: Vec<Function>,
    /// The index of the function being written.
    current: usize,
    names: usize,
    lines: Vec<String>,
    indent: usize,
}

pub(super) fn program(seed: u64) -> String {
    let mut random = Random::new(seed);
    // Few features leave room for variables and the relations between them.
    let features = match random.below(4) {
        0 => random.bits() & mask(&NUMERIC),
        1 | 2 => random.bits() | mask(&ALIASING),
        _ => random.bits(),
    };
    let palette = vec![Type::INT, Type::INT, Type::any(&mut random), Type::any(&mut random)];
    let cell = Some(random.pick(&palette)).filter(|&ty| ty != Type::BOOL).unwrap_or(Type::INT);
    let (members, scope, functions, lines) = Default::default();
    let mut generator = Generator {
        random,
        features,
        palette,
        cell,
        members,
        scope,
        functions,
        current: 0,
        names: 0,
        lines,
        indent: 0,
    };
    generator.prelude();
    generator.globals();
    generator.prototypes();
    let globals = generator.scope.clone();
    for index in 0..generator.functions.len() {
        generator.function(index);
        generator.scope = globals.clone();
    }
    let calls = generator.result_functions();
    generator.outside_world(&calls);
    generator.lines.join("\n") + "\n"
}

impl Generator {
    fn has(&self, feature: Feature) -> bool {
        self.features >> feature as u32 & 1 == 1
    }

    fn line(&mut self, text: impl AsRef<str>) {
        self.lines.push(format!("{}{}", "    ".repeat(self.indent), text.as_ref()));
    }

    fn essential(&mut self, text: impl AsRef<str>) {
        self.line(format!("{}{ESSENTIAL}", text.as_ref()));
    }

    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn some_type(&mut self) -> Type {
        self.random.pick(&self.palette)
    }

    fn prelude(&mut self) {
        let cell = self.cell;
        self.line("#include <assert.h>\n#include <stdlib.h>\n#include <string.h>");
        self.line("enum E0 { E0_A, E0_B, E0_C = 5 };\nenum E1 { E1_A = -2, E1_B };");
        self.line(format!(
            "long long ext_input(void);\nvoid ext_work(void);\nvoid ext_fill({cell} *);\nvoid ext_keep({cell} *);"
        ));
        if self.has(Feature::Records) {
            let (first, widths) = (self.some_type(), [self.random.between(1, 9), self.random.pick(&[1, 3, 8, 31, 32])]);
            // A misaligned pointer to a wide cell really faults.
            let packed = if self.random.one_in(5) && cell != Type::WIDE { "__attribute__((packed)) " } else { "" };
            self.line(format!(
                "struct {packed}S0 {{ {first} a; int low : {}; unsigned high : {}; {cell} b; {cell} cells[4]; }};",
                widths[0], widths[1]
            ));
            self.line("union U0 { unsigned word; short half; unsigned char bytes[4]; struct { int nibble : 4; }; };");
            self.members = vec![
                Scalar::new(".a", first, Storage::Memory),
                Scalar::new(".b", cell, Storage::Memory),
                Scalar::new(".low", Type::INT, Storage::BitField),
                Scalar::new(".high", Type::INT, Storage::BitField),
            ];
        }
    }

    fn globals(&mut self) {
        for _ in 0..if self.has(Feature::Globals) { self.random.between(1, 4) } else { 0 } {
            let (name, ty, value) = (self.name("g_"), self.some_type(), self.random.between(0, 9));
            let qualifier =
                self.random.pick(&["static ", "static ", "static ", "", "", "", "static volatile ", "static const "]);
            self.line(format!("{qualifier}{ty} {name} = {value};"));
            let storage = if qualifier.contains("const") { Storage::Constant } else { Storage::Memory };
            let is_plain = !qualifier.contains("volatile");
            let is_addressable = is_plain && storage == Storage::Memory;
            let is_exposed = qualifier.is_empty() || !is_plain;
            self.scope.scalars.push(Scalar {
                is_global: true,
                is_exposed,
                is_addressable,
                ..Scalar::new(&name, ty, storage)
            });
        }
        if self.has(Feature::Counter) && self.random.one_in(2) {
            self.declare_counter();
        }
        self.declare_memory(true);
        if self.has(Feature::Nodes) && self.random.one_in(2) {
            self.declare_node_type();
        }
    }

    fn prototypes(&mut self) {
        let count = if self.has(Feature::Calls) { self.random.between(2, 4) } else { 1 };
        for index in 0..count {
            let is_unary = self.random.one_in(3);
            let mut parameters = vec![Parameter::Integer(Type::INT)];
            for _ in 0..if is_unary { 0 } else { self.random.between(1, 3) } {
                parameters.push(match self.random.below(11) {
                    0 | 1 | 8.. if self.has(Feature::Pointers) => Parameter::Pointer,
                    2 | 3 if self.has(Feature::Pointers) && self.has(Feature::Arrays) => Parameter::Span,
                    4 | 5 if self.has(Feature::Records) => {
                        self.random.pick(&[Parameter::Record, Parameter::RecordPointer])
                    }
                    6 | 7 if !self.scope.nodes.is_empty() => Parameter::Node,
                    _ => Parameter::Integer(self.some_type()),
                });
            }
            let result = if is_unary { Type::INT } else { self.some_type() };
            let is_exported = index + 1 == count || self.random.one_in(4);
            let function = Function { name: self.name("func_"), result, parameters, is_exported, is_unary };
            self.line(format!("{};", function.signature(self.cell)));
            self.functions.push(function);
        }
        if self.has(Feature::Calls) && self.functions[0].is_unary && self.random.one_in(2) {
            let linkage = self.random.pick(&["static ", "static ", ""]);
            self.line(format!("{linkage}int (*g_hook)(int) = {};", self.functions[0].name));
            self.scope.has_hook = true;
        }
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
        self.line(format!("«void ext_drop(int *); »{} {{«{prologue}»", function.signature(self.cell)));
        self.indent = 1;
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
        self.indent = 0;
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
