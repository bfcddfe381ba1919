//! Constructors and destructors of heap blocks, and the part of a client that uses them.

use super::super::expression::binary;
use super::super::scope::{Pointer, Type};
use super::Writer;
use super::callees::EXIT;
use super::calls::call_site;

#[derive(Default)]
pub(super) struct Heap {
    /// Each takes a length, a number that it may test, and an old block or null.
    constructors: Vec<Function>,
    /// Each takes a number that it may test and a block, and usually returns whether it freed the block.
    destructors: Vec<Function>,
}

#[derive(Clone)]
struct Function {
    name: String,
    /// The file that alone can call it.
    private_to: Option<usize>,
    /// The block goes through a last parameter of type `int **`.
    is_indirect: bool,
}

fn allocation(count: &str, is_zeroed: bool) -> String {
    match is_zeroed {
        true => format!("‹calloc›«invar_allocate»({count}, sizeof(int)«, 1»)"),
        false => format!("‹malloc›«invar_allocate»({count}‹ * ›«, »sizeof(int)«, 0»)"),
    }
}

fn element(block: &str, index: &str) -> String {
    Pointer::new(block, Type::INT, true).element(index)
}

impl Writer {
    pub(super) fn heap_functions(&mut self) {
        for _ in 0..self.random.between(2, 3) {
            self.constructor();
            self.destructor();
        }
    }

    /// `head` gives the signature for a name, when the block is passed directly and when it is not.
    fn open_heap_function(&mut self, head: fn(&str, bool) -> String) -> Function {
        self.go_to_any_file();
        let (is_static, is_indirect) = (self.random.one_in(4), self.random.one_in(3));
        let name = if is_static { self.out.static_name("func_") } else { self.out.name("func_") };
        let signature = format!("{}{}", if is_static { "static " } else { "" }, head(&name, is_indirect));
        self.out.prototype(&signature);
        self.open_with(&signature, &[]);
        self.pad();
        Function { name, private_to: is_static.then_some(self.out.file), is_indirect }
    }

    fn callable(&mut self, all: fn(&Heap) -> &[Function]) -> Option<Function> {
        self.random.find(all(&self.heap), |function| function.private_to.is_none_or(|file| file == self.out.file))
    }

    /// Declares `name` as a block from a constructor, or null.
    fn construct(&mut self, name: &str, arguments: [&str; 3]) -> Option<()> {
        let constructor = self.callable(|heap| &heap.constructors)?;
        let mut arguments = arguments.map(String::from).to_vec();
        arguments.extend(constructor.is_indirect.then(|| format!("&{name}")));
        let call = call_site(&constructor.name, &arguments, true);
        self.out.essential(match constructor.is_indirect {
            true => format!("int *{name} = 0; seen = {call};"),
            false => format!("int *{name} = {call};⟦hint|⟧"),
        });
        Some(())
    }

    fn constructor(&mut self) {
        let function = self.open_heap_function(|name, is_indirect| match is_indirect {
            true => format!("int {name}(int count, int choice, int *old, int **out)"),
            false => format!("int *{name}(int count, int choice, int *old)"),
        });
        let give = |block: &str| match function.is_indirect {
            true => format!("*out = {block}; return 0;"),
            false => format!("return {block};"),
        };
        let kind = self.random.below(8);
        match kind {
            0 | 1 => self.out.line(format!("if (old && choice > 2) {{ {} }}", give("old"))),
            2 => self.out.essential(format!("static int *cached; if (cached) {{ {} }}", give("cached"))),
            _ => {}
        }
        let count =
            self.random.pick(&["count", "count", "count", "(count + 1)", "(2 * count)", "(choice & 1 ? count : 4)"]);
        if !self.random.one_in(3) || self.construct("block", [count, "choice", "old"]).is_none() {
            let allocation = allocation(count, self.random.one_in(2));
            self.out.essential(format!("int *block = {allocation};⟦hint|⟧"));
        }
        let failure = self.random.pick(&[EXIT, if function.is_indirect { "return -1;" } else { "return 0;" }]);
        self.out.essential(format!("if (!block) {{ {failure} }}"));
        if self.random.one_in(2) {
            self.out.line(format!("{} = {};", element("block", "0"), self.random.pick(&["count", "choice", "5"])));
        }
        match kind {
            2 => self.out.line("cached = block;"),
            3 | 4 => self.out.line("g_last = block;"),
            _ => {}
        }
        self.out.essential(give("block"));
        self.close();
        self.heap.constructors.push(function);
    }

    fn destruction(&mut self, choice: &str, block: &str, may_take_address: bool) -> Option<String> {
        let destructor =
            self.callable(|heap| &heap.destructors).filter(|each| may_take_address || !each.is_indirect)?;
        let block = format!("{}{block}", if destructor.is_indirect { "&" } else { "" });
        Some(call_site(&destructor.name, &[choice.into(), block], true))
    }

    fn destructor(&mut self) {
        let function = self.open_heap_function(|name, is_indirect| {
            format!("int {name}(int choice, int *{})", if is_indirect { "*slot" } else { "block" })
        });
        if function.is_indirect {
            self.out.essential("int *block = *slot;");
        }
        match self.random.below(6) {
            0..3 => self.out.line(format!("if (choice {}) {{ return 0; }}", self.random.pick(&["< 4", "& 1", "!= 2"]))),
            3 => self.out.line("if (choice > 1) { block = g_last; g_last = 0; }"),
            _ => {}
        }
        match self.destruction("choice", "block", true).filter(|_| self.random.one_in(3)) {
            Some(call) => self.out.line(format!("if (!{call}) {{ return 0; }}")),
            None => self.out.line("‹free›«invar_free»(block);"),
        }
        if function.is_indirect && self.random.one_in(2) {
            self.out.line("*slot = 0;");
        }
        self.out.essential(format!("return {};", self.random.pick(&["1", "1", "1", "choice & 2"])));
        self.close();
        self.heap.destructors.push(function);
    }

    /// Three blocks, which may be one and the same, are written, read and freed.
    pub(super) fn heap_scenario(&mut self) {
        if self.callable(|heap| &heap.constructors).is_none() {
            return;
        }
        let (choice, allocation) = (self.variable(), allocation("count", self.random.one_in(2)));
        self.out.essential(format!("const int count = {};", self.random.pick(&["(p1 & 3) + 2", "3"])));
        self.out.essential(format!("int *own = {allocation};⟦hint|⟧"));
        self.construct("one", ["count", &choice, "own"]);
        let (count, old) = (self.random.pick(&["count", "2"]), self.random.pick(&["own", "one", "0"]));
        self.construct("two", [count, "p1", old]);
        self.out.essential("if (!own || !one || !two) { return; }");
        for step in 0..10 {
            let name = self.random.pick(&["own", "one", "two"]);
            let last = binary("count", "-", "1");
            let index = if self.random.one_in(16) { "count" } else { self.random.pick(&["0", "0", "0", "1", &last]) };
            // A pointer of unknown origin is assumed to be live, and a constructor's may be one.
            let block =
                Pointer { block: (name == "own").then(|| "count".into()), ..Pointer::new(name, Type::INT, true) };
            let choice = self.variable();
            let destruction = self.destruction(&choice, name, name != "own").filter(|_| step > 3);
            match (self.random.below(10), destruction) {
                (0..3, _) => self.out.line(format!("{} = {step};", block.element(index))),
                (3, _) => self.observe(&format!("{name} == {}", if name == "one" { "two" } else { "one" })),
                (4, _) => self.out.line(format!("if (g_last) {{ {} = 9; }}", element("g_last", "0"))),
                (5, _) => self.statement(0),
                (6 | 7, Some(call)) => {
                    self.open_if(&format!("!{call}"));
                    self.observe(&block.element("0"));
                    self.close();
                }
                _ => self.observe(&block.element(index)),
            }
        }
    }
}
