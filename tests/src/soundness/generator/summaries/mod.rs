//! Programs about calls: what a caller may conclude from a callee, and a private callee from its callers.
//!
//! *Callees* read and write through their parameters and the globals. *Clients* own the objects: they give them known
//! values, call, and read them again. A client's objects outlive every call that it makes, and `main` resets the stored
//! pointers before the next client runs. So only what is a site can fail.

mod callees;
mod calls;
mod heap;
mod outside;
mod places;
mod signature;
mod statements;

use heap::Heap;
use places::Scope;
use signature::{Callee, Parameter, Returns, Role};

use super::output::Output;
use crate::random::Random;

const TYPES: &str = "\
#include <stdlib.h>
#include <string.h>
struct S2 { int len; int cap; int tag; };
struct S3 { int count; int *cell; struct S2 *inner; struct S2 own; };
union U1 { struct S2 first; struct { int pad; struct S2 second; } shifted; };
long long ext_input(void);
void ext_work(void);
void ext_fill(int *);
int *ext_cell(void);
struct S2 *ext_record(void);
struct S3 *ext_outer(void);
extern int g_level, g_total, g_cells[6], *g_kept, *g_last;
extern struct S2 g_record;
extern struct S3 g_outer;
extern void (*g_hook)(int);
extern const int g_table[8], g_limit;
int func_abs(int);
static int g_each;
static inline int func_step_each(void) { return g_each = (g_each & 7) + 1; }";

/// A library function that some programs define themselves. The compiled copy gives it a name that a batch keeps apart.
const ABS: &str = "‹abs›«func_abs»";

/// Each is defined in some file.
const SHARED: [&str; 7] = [
    "int g_level = 2;",
    "int g_total;",
    "int g_cells[6] = {1, 2, 3};",
    "int *g_kept = &g_total, *g_last;",
    "struct S2 g_record = {1, 4, 0};",
    "struct S3 g_outer = {0, &g_level, &g_record, {2, 3, 4}};",
    "void (*g_hook)(int) = func_notify;",
];

struct Writer {
    random: Random,
    out: Output,
    /// The few kinds of pointer that this program's callees take, so that they meet often.
    palette: Vec<Parameter>,
    /// One in so many places is a global.
    global_odds: usize,
    calls_outside: bool,
    callees: Vec<Callee>,
    heap: Heap,
    scope: Scope,
}

pub(super) fn program(mut random: Random, out: Output) -> Output {
    let palette = (0..random.between(2, 5)).map(|_| random.pick(&Parameter::POINTERS)).collect();
    let (global_odds, calls_outside) = (random.pick(&[2, 4, 30]), random.one_in(4));
    let (callees, heap, scope) = Default::default();
    let mut writer = Writer { random, out, palette, global_odds, calls_outside, callees, heap, scope };
    writer.globals();
    writer.plan_callees();
    (0..writer.callees.len()).for_each(|index| writer.callee(index));
    if writer.random.one_in(3) {
        writer.heap_functions();
    }
    let clients = Vec::from_iter((0..writer.out.file_count().max(2)).map(|index| writer.client(index)));
    writer.outside_world(&clients);
    writer.out
}

impl Writer {
    fn go_to_any_file(&mut self) {
        self.out.file = self.random.below(self.out.file_count());
    }

    /// Goes to another file, if there is one.
    fn go_to_another_file(&mut self) -> Option<()> {
        let others = Some(self.out.file_count() - 1).filter(|&others| others > 0)?;
        self.out.file = (self.out.file + 1 + self.random.below(others)) % self.out.file_count();
        Some(())
    }

    fn globals(&mut self) {
        self.out.declare(TYPES);
        for file in 0..self.out.file_count() {
            self.out.file = file;
            let value = self.random.between(0, 9);
            self.out.line(format!("static int g_own = {value}, g_own_cell = {file}, *g_own_kept = &g_own_cell;"));
            self.out.line("static void func_notify(int p0);");
            self.out.prototype(&format!("void func_reset{file}(void)"));
            let shared = "g_kept = &g_total; g_last = 0; g_outer.cell = &g_level; g_outer.inner = &g_record; ";
            let shared = if file == 0 { shared } else { "" };
            self.out.line(format!("void func_reset{file}(void) {{ {shared}g_own_kept = &g_own_cell; }}"));
        }
        for definition in SHARED {
            self.go_to_any_file();
            self.out.line(definition);
        }
        self.go_to_any_file();
        let limit = self.random.between(1, 7);
        self.out.line(format!("const int g_limit = {limit};"));
        if self.random.one_in(4) {
            self.go_to_any_file();
            self.out.line(format!("int {ABS}(int p0) {{ g_total = {limit}; return p0 | -4; }}"));
        } else {
            self.out.line("«int func_abs(int p0) { return abs(p0); }»");
        }
        let is_weak = self.random.one_in(4);
        self.table(if is_weak { "__attribute__((weak)) " } else { "" });
        if is_weak && self.go_to_another_file().is_some() {
            self.table("");
        }
    }

    fn table(&mut self, attribute: &str) {
        let (least, count) = (self.random.between(-1, 4), self.random.pick(&[3, 8, 8]));
        let values = Vec::from_iter((0..count).map(|_| self.random.between(least, least + 3).to_string()));
        self.out.line(format!("{attribute}const int g_table[8] = {{{}}};", values.join(", ")));
    }

    fn client(&mut self, index: usize) -> Callee {
        self.out.file = index % self.out.file_count();
        let mut parameters = vec![Parameter::Integer; 2];
        parameters
            .extend([Parameter::Cell, Parameter::Record, Parameter::Outer].iter().filter(|_| self.random.one_in(4)));
        let client = Callee {
            name: self.out.name("func_client"),
            file: self.out.file,
            is_static: false,
            keeps_pointers: true,
            parameters,
            returns: Returns::Nothing,
            role: Role::Client,
        };
        self.out.prototype(&client.signature());
        self.open_function(&client, self.callees.len(), "");
        self.declare_client_objects();
        for _ in 0..self.random.between(3, 6) {
            if self.random.one_in(5) || self.observed_call().is_none() {
                self.statement(1);
            }
        }
        self.heap_scenario();
        self.close();
        client
    }
}
