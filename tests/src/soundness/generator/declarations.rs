//! What stands outside functions: the header's types, each file's globals, and the prototypes.

use super::scope::{Function, Parameter, Scalar, Scope, Storage, Type};
use super::{Feature, Generator};

impl Generator {
    pub(super) fn prelude(&mut self) {
        let cell = self.cell;
        self.out.declare("#include <assert.h>\n#include <stdlib.h>\n#include <string.h>");
        self.out.declare("enum E0 { E0_A, E0_B, E0_C = 5 };\nenum E1 { E1_A = -2, E1_B };");
        self.out.declare(format!(
            "long long ext_input(void);\nvoid ext_work(void);\nvoid ext_fill({cell} *);\nvoid ext_keep({cell} *);"
        ));
        if self.has(Feature::Records) {
            let (first, widths) = (self.some_type(), [self.random.between(1, 9), self.random.pick(&[1, 3, 8, 31, 32])]);
            // A misaligned pointer to a wide cell really faults.
            let packed = if self.random.one_in(5) && cell != Type::WIDE { "__attribute__((packed)) " } else { "" };
            self.out.declare(format!(
                "struct {packed}S0 {{ {first} a; int low : {}; unsigned high : {}; {cell} b; {cell} cells[4]; }};",
                widths[0], widths[1]
            ));
            self.out.declare(
                "union U0 { unsigned word; short half; unsigned char bytes[4]; struct { int nibble : 4; }; };",
            );
            self.members = vec![
                Scalar::new(".a", first, Storage::Memory),
                Scalar::new(".b", cell, Storage::Memory),
                Scalar::new(".low", Type::INT, Storage::BitField),
                Scalar::new(".high", Type::INT, Storage::BitField),
            ];
        }
    }

    /// Defines the globals, and gives what each file can name.
    pub(super) fn file_scopes(&mut self) -> Vec<Scope> {
        let has_nodes = self.has(Feature::Nodes) && self.random.one_in(2);
        if has_nodes {
            self.declare_node_type();
        }
        let mut scopes = Vec::new();
        for file in 0..self.out.file_count() {
            self.out.file = file;
            self.scope.scalars.clone_from(&self.shared.scalars);
            self.globals();
            if has_nodes {
                self.declare_static_nodes();
            }
            scopes.push(std::mem::take(&mut self.scope));
        }
        for scope in &mut scopes {
            scope.scalars.retain(|own| self.shared.scalars.iter().all(|shared| shared.text != own.text));
            scope.scalars.extend(self.shared.scalars.iter().cloned());
            scope.arrays.extend(self.shared.arrays.iter().cloned());
        }
        scopes
    }

    fn globals(&mut self) {
        for _ in 0..if self.has(Feature::Globals) { self.random.between(1, 3) } else { 0 } {
            let (ty, value) = (self.some_type(), self.random.between(0, 9));
            let qualifier = self.random.pick(&[
                "static ",
                "static ",
                "static ",
                "",
                "",
                "",
                "static volatile ",
                "static const ",
                "const ",
            ]);
            let is_shared = !qualifier.contains("static");
            let name = if is_shared { self.name("g_") } else { self.out.static_name("g_") };
            self.line(format!("{qualifier}{ty} {name} = {value};"));
            let storage = if qualifier.contains("const") { Storage::Constant } else { Storage::Memory };
            let is_plain = !qualifier.contains("volatile");
            let is_addressable = is_plain && storage == Storage::Memory;
            let is_exposed = qualifier.is_empty() || !is_plain;
            let scalar = Scalar { is_global: true, is_exposed, is_addressable, ..Scalar::new(&name, ty, storage) };
            if is_shared {
                self.out.declare(format!("extern {qualifier}{ty} {name};"));
                self.shared.scalars.push(scalar.clone());
            }
            self.scope.scalars.push(scalar);
        }
        if self.has(Feature::Counter) && self.random.one_in(2) {
            self.declare_counter();
        }
        self.declare_memory(true);
    }

    pub(super) fn prototypes(&mut self) {
        let files = self.out.file_count();
        let helpers = if self.has(Feature::Calls) { self.random.below(3) + usize::from(files == 1) } else { 0 };
        for index in 0..helpers + files {
            // The last function of each file is exported, and can call the helpers before it.
            self.out.file = if index < helpers { self.random.below(files) } else { index - helpers };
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
            let is_exported = index >= helpers || self.random.one_in(4);
            let name = if is_exported { self.name("func_") } else { self.out.static_name("func_") };
            let function = Function { name, result, parameters, file: self.out.file, is_exported, is_unary };
            self.out.prototype(&function.signature(self.cell));
            self.functions.push(function);
        }
    }

    pub(super) fn declare_hook(&mut self, scopes: &mut [Scope]) {
        if self.has(Feature::Calls) && self.functions[0].is_unary && self.random.one_in(2) {
            self.out.file = self.functions[0].file;
            let linkage = self.random.pick(&["static ", ""]);
            self.line(format!("{linkage}int (*g_hook)(int) = {};", self.functions[0].name));
            scopes[self.out.file].has_hook = true;
            if linkage.is_empty() {
                self.out.declare("extern int (*g_hook)(int);");
                scopes.iter_mut().for_each(|scope| scope.has_hook = true);
            }
        }
    }
}
