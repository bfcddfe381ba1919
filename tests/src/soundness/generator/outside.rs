//! The rest of the program, which invar never sees: it calls the exported functions, and does to the file's objects
//! whatever another file may do.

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
            Parameter::Integer(_) => "invar_input()",
            Parameter::Pointer => "ext_cell()",
            Parameter::Span => "invar_track(ext_cells, sizeof ext_cells) + invar_choose(3) * sizeof *ext_cells",
            Parameter::Record => "*ext_record()",
            Parameter::Node => "ext_node()",
            Parameter::RecordPointer => "invar_choose(24) ? ext_record() : 0",
        };
        format!("{}({});", function.name, function.parameters.iter().map(argument).collect::<Vec<_>>().join(", "))
    }

    pub(super) fn outside_world(&mut self, other_calls: &str) {
        let cell = self.cell;
        let scalars = self.scope.scalars.iter().filter(|scalar| scalar.is_exposed);
        let arrays = self.scope.arrays.iter().filter(|array| array.is_exposed);
        let elements: Vec<_> = arrays.map(|array| format!("{}[invar_choose({})]", array.name, array.length)).collect();
        let reachable = scalars.clone().filter(|each| each.is_addressable && each.ty == cell).map(|each| &each.text);
        let aliases: String =
            reachable.chain(&elements).map(|place| format!("if (!invar_choose(3)) return &{place}; ")).collect();
        let writes = scalars.map(|scalar| &scalar.text).chain(&elements);
        let writes: String = writes.map(|place| format!("if (invar_choose(2)) {place} = invar_input(); ")).collect();
        let exported = self.functions.iter().filter(|function| function.is_exported);
        let calls: String =
            exported.map(|function| format!("if (invar_choose(4)) {} ", self.call_from_outside(function))).collect();
        let records = if self.has(Feature::Records) {
            "static struct S0 *ext_record(void) { static struct S0 two[2]; struct S0 *one = two + invar_choose(2); \
             one->a = invar_input(); one->b = invar_input(); one->low = one->high = invar_input(); return one; }"
        } else {
            ""
        };
        // The file's own nodes stay out of reach, unless it links them to one of these.
        let nodes = if self.scope.nodes.is_empty() {
            ""
        } else {
            "static struct S1 *ext_node(void) { static struct S1 two[2]; struct S1 *one = two + invar_choose(2); \
             if (!one->next) one->next = one, one->cell = &one->value; \
             one->next->count = invar_input(); *one->cell = invar_input(); return one; }"
        };
        let work = if self.has(Feature::Outside) { "if (!invar_choose(4)) ext_work();" } else { "" };
        self.line(format!(
            "«static {cell} ext_cells[6], *ext_kept; static int ext_depth; {records} {nodes} \
             static {cell} *ext_cell(void) {{ {aliases}return invar_choose(24) ? ext_cells + invar_choose(2) : 0; }} \
             static void ext_enter(void) {{ ext_cells[invar_choose(4)] = invar_input(); {calls}}} \
             void ext_fill({cell} *cell) {{ if (cell) *cell = invar_input(); }} \
             void ext_keep({cell} *cell) {{ ext_kept = cell; }} \
             void ext_drop(int *frame) {{ ext_kept = 0; }} \
             void ext_work(void) {{ {writes}ext_fill(ext_kept); if (!ext_depth && !invar_choose(4)) {{ ext_depth++; ext_enter(); ext_depth--; }} }} \
             long long ext_input(void) {{ {work} return invar_input(); }} \
             void main(void) {{ for (int round = 0; round < 4; round++) {{ {other_calls}{writes}ext_enter(); }} }}»"
        ));
    }
}
