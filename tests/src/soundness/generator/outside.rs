//! The rest of the program, which invar never sees: it calls the exported functions, and does to the shared objects
//! whatever another file may do. In a whole program `main` makes the calls, and the rest names nothing.

use super::scope::{Function, Parameter};
use super::{Feature, Generator};

impl Generator {
    pub(super) fn outside_call(&mut self) -> Option<()> {
        let call = match self.random.below(4) {
            _ if !self.has(Feature::Outside) => return None,
            0 => format!("ext_fill({});", self.address(false)),
            1 => format!("ext_keep({});", self.address(false)),
            _ => "ext_work();".into(),
        };
        self.line(call);
        Some(())
    }

    fn call_from_outside(&self, function: &Function) -> String {
        let argument = |parameter: &Parameter| match parameter {
            Parameter::Integer(_) => "ext_number()",
            Parameter::Pointer => "ext_cell()",
            Parameter::Span => "ext_span()",
            Parameter::Record => "*ext_record()",
            Parameter::Node => "ext_node()",
            Parameter::RecordPointer => "ext_number() % 24 != 7 ? ext_record() : 0",
        };
        format!("{}({});", function.name, function.parameters.iter().map(argument).collect::<Vec<_>>().join(", "))
    }

    pub(super) fn outside_world(&mut self, mut round: Vec<String>) {
        let (cell, is_open) = (self.cell, !self.out.is_whole_program);
        let scalars = self.scope.scalars.iter().filter(|scalar| scalar.is_exposed && is_open);
        let arrays = self.scope.arrays.iter().filter(|array| array.is_exposed && is_open);
        let elements: Vec<_> = arrays.map(|array| format!("{}[invar_choose({})]", array.name, array.length)).collect();
        let reachable = scalars.clone().filter(|each| each.is_addressable && each.ty == cell).map(|each| &each.text);
        let aliases: String =
            reachable.chain(&elements).map(|place| format!("if (!invar_choose(3)) return &{place}; ")).collect();
        let writes = scalars.map(|scalar| &scalar.text).chain(&elements);
        let writes: String = writes.map(|place| format!("if (invar_choose(2)) {place} = invar_input(); ")).collect();
        let exported = self.functions.iter().filter(|function| function.is_exported);
        let mut calls = Vec::from_iter(exported.map(|function| self.call_from_outside(function)));
        if is_open {
            round.push(format!("{writes}ext_enter();"));
        } else {
            // Some are left to be reached through other functions, or not at all.
            let last = calls.pop();
            let chosen = calls.drain(..).filter(|_| self.random.one_in(2)).chain(last);
            round.extend(chosen.map(|call| format!("if (ext_number() != 1) {{ {call} }}")));
        }
        let calls: String = calls.iter().map(|call| format!("if (invar_choose(4)) {call} ")).collect();
        self.out.declare(format!("long long ext_number(void);\n{cell} *ext_cell(void);\n{cell} *ext_span(void);"));
        self.out.declare("struct S0 *ext_record(void);\nstruct S1 *ext_node(void);");
        let records = if self.has(Feature::Records) {
            "struct S0 *ext_record(void) { static struct S0 two[2]; struct S0 *one = two + invar_choose(2); \
             one->a = invar_input(); one->b = invar_input(); one->low = one->high = invar_input(); return one; }"
        } else {
            ""
        };
        // The file's own nodes stay out of reach, unless it links them to one of these.
        let nodes = if self.scope.nodes.is_empty() {
            ""
        } else {
            "struct S1 *ext_node(void) { static struct S1 two[2]; struct S1 *one = two + invar_choose(2); \
             if (!one->next) one->next = one, one->cell = &one->value; \
             one->next->count = invar_input(); *one->cell = invar_input(); return one; }"
        };
        let work = if self.has(Feature::Outside) { "if (!invar_choose(4)) ext_work();" } else { "" };
        self.line(format!(
            "«static {cell} ext_cells[6], *ext_kept; static int ext_depth; {records} {nodes} \
             long long ext_number(void) {{ return invar_input(); }} \
             {cell} *ext_span(void) {{ return *INVAR_TRACK(ext_cells) + invar_choose(3); }} \
             {cell} *ext_cell(void) {{ {aliases}return invar_choose(24) ? ext_cells + invar_choose(2) : 0; }} \
             static void ext_enter(void) {{ ext_cells[invar_choose(4)] = invar_input(); {calls}}} \
             void ext_fill({cell} *cell) {{ if (cell) *cell = invar_input(); }} \
             void ext_keep({cell} *cell) {{ ext_kept = cell; }} \
             void ext_drop(int *frame) {{ ext_kept = 0; }} \
             void ext_work(void) {{ {writes}ext_fill(ext_kept); if (!ext_depth && !invar_choose(4)) {{ ext_depth++; ext_enter(); ext_depth--; }} }} \
             long long ext_input(void) {{ {work} return invar_input(); }}»"
        ));
        self.out.main(&round);
    }
}
