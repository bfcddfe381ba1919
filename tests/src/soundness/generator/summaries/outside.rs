//! The rest of the program. Unless the program is whole, it also calls the exported callees, passes them the same
//! object twice, writes the shared globals and re-enters.

use super::Writer;
use super::signature::{Callee, Parameter, Role};

fn call_from_outside(function: &Callee) -> String {
    let argument = |parameter: &Parameter| match parameter {
        Parameter::Integer => "ext_input()",
        Parameter::Depth => "invar_choose(10)",
        Parameter::Cell | Parameter::Out => "ext_cell()",
        Parameter::MaybeCell => "invar_choose(4) ? ext_cell() : 0",
        Parameter::Bytes => "(unsigned char *)ext_cell()",
        Parameter::Record => "ext_record()",
        Parameter::Outer => "ext_outer()",
        Parameter::Handle => "&ext_outer()->inner",
        Parameter::Callback => "ext_notify",
        Parameter::Buffer => "*INVAR_TRACK(g_cells), 6, invar_choose(6)",
    };
    format!("{}({});", function.name, Vec::from_iter(function.parameters.iter().map(argument)).join(", "))
}

impl Writer {
    pub(super) fn outside_world(&mut self, clients: &[Callee]) {
        self.out.file = 0;
        let if_open = |text| if self.out.is_whole_program { "" } else { text };
        let exported = self.callees.iter().filter(|callee| !callee.is_static && callee.role != Role::Fatal);
        let calls: String =
            exported.map(|callee| format!("if (!invar_choose(4)) {} ", call_from_outside(callee))).collect();
        let cell = if_open("if (!invar_choose(4)) return invar_choose(2) ? &g_level : g_cells + 1;");
        let record = if_open("if (!invar_choose(4)) return &g_record;");
        let outer = if_open("if (!invar_choose(6)) return &g_outer;");
        let writes = if_open(
            "g_level = invar_choose(9); if (invar_choose(2)) *g_kept = invar_choose(9); \
             if (invar_choose(2)) g_outer.inner->len = *g_outer.cell = invar_choose(9); if (!invar_choose(4)) g_hook(3);",
        );
        let (calls, enter) = (if_open(&calls), if_open("ext_enter();"));
        let text = format!(
            "«static struct S3 ext_outers[2]; static int ext_depth; \
             struct S2 *ext_record(void) {{ {record} struct S2 *one = &ext_outers[invar_choose(2)].own; \
             one->len = invar_input(); one->cap = invar_input(); return one; }} \
             int *ext_cell(void) {{ {cell} return &ext_record()->len + invar_choose(2); }} \
             struct S3 *ext_outer(void) {{ {outer} struct S3 *one = ext_outers + invar_choose(2); \
             one->cell = ext_cell(); one->inner = ext_record(); return one; }} \
             long long ext_input(void) {{ return invar_input(); }} \
             void ext_fill(int *cell) {{ *cell = invar_input(); }} \
             static void ext_notify(int value) {{ ext_work(); }} \
             static void ext_enter(void) {{ {calls}}} \
             void ext_work(void) {{ if (ext_depth) return; ext_depth++; ext_record(); {writes} \
             if (!invar_choose(3)) ext_enter(); ext_depth--; }}»"
        );
        let resets = Vec::from_iter((0..self.out.file_count()).map(|file| format!("func_reset{file}();"))).join(" ");
        // In a whole program, a client that is left out is unreachable.
        let skipped = usize::from(self.out.is_whole_program && self.random.one_in(2));
        let mut round = Vec::from_iter(
            clients[skipped..]
                .iter()
                .map(|client| format!("if (ext_input() & 1) {{ {} {resets} }}", call_from_outside(client))),
        );
        round.extend((!enter.is_empty()).then(|| enter.to_owned()));
        self.out.line(text);
        self.out.main(&round);
    }
}
