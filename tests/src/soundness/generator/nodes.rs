//! Linked nodes, pointers held in memory, and strings. No node pointer is ever null and no node is ever freed, so
//! none of this can fail: it tests what is remembered about memory.

use super::Generator;
use super::expression::binary;
use super::scope::{Scalar, Storage, Type};

/// An access that never fails, which must be neither violated nor unreachable where it is visited.
pub(super) fn safe(place: &str) -> String {
    format!("⟦null,lifetime,index,uninitialized|«(*(invar_probe(@), &»{place}«))»⟧")
}

impl Generator {
    pub(super) fn declare_node_type(&mut self) {
        let cell = self.cell;
        self.out.declare(format!("struct S1 {{ int count; {cell} value; {cell} *cell; struct S1 *next; }};"));
    }

    /// Each file has its own, under the same names.
    pub(super) fn declare_static_nodes(&mut self) {
        let cell = self.cell;
        self.line(format!("static {cell} g_spare = 2;"));
        self.line("static struct S1 g_nodes[2] = {{1, 0, &g_spare, &g_nodes[1]}, {0, 1, &g_nodes[0].value, g_nodes}};");
        self.line("static struct S1 *g_head = g_nodes;");
        self.line("static struct S1 *func_node(int count, struct S1 *next) {");
        self.essential("    struct S1 *node = malloc(sizeof *node);");
        self.essential("    if (!node) abort();");
        self.essential("    node->count = count; node->value = 1; node->cell = &node->value; node->next = next;");
        self.essential("    return node;");
        self.line("}");
        for (place, ty) in [("g_spare", cell), ("g_nodes[1].count", Type::INT), ("g_nodes[0].value", cell)] {
            self.scope.scalars.push(Scalar { is_global: true, ..Scalar::new(&safe(place), ty, Storage::Memory) });
        }
        self.add_node("g_head");
    }

    pub(super) fn add_node(&mut self, name: &str) {
        let cell = self.cell;
        let rare = self.random.pick(&["N->next->value", "(*N->cell)", "N->value"]).replace('N', name);
        for (place, ty) in [(rare, cell), (format!("{name}->count"), Type::INT)] {
            self.scope.scalars.push(Scalar::new(&safe(&place), ty, Storage::Memory));
        }
        self.scope.nodes.push(name.into());
    }

    pub(super) fn declare_nodes(&mut self) {
        for _ in 0..self.random.between(1, 2) {
            let (name, value) = (self.name("node"), self.node());
            self.essential(format!("struct S1 *{name} = {value};"));
            self.add_node(&name);
        }
        if self.random.one_in(3) {
            let (name, target) = (self.name("link"), self.random.pick(&self.scope.nodes));
            self.essential(format!("struct S1 **{name} = &{target};"));
            self.add_node(&format!("(*{name})"));
        }
    }

    pub(super) fn node(&mut self) -> String {
        let other = self.random.pick(&self.scope.nodes);
        match self.random.below(8) {
            0 | 1 => format!("func_node({}, {other})", self.random.between(0, 5)),
            2 => format!("&g_nodes[{}]", self.random.below(2)),
            3 | 4 => safe(&format!("{other}->next")),
            5 => format!("({} ? {other} : {})", self.condition(0), self.random.pick(&self.scope.nodes)),
            _ => other,
        }
    }

    pub(super) fn node_statement(&mut self) -> Option<()> {
        let name = self.random.find(&self.scope.nodes, |_| true)?;
        let other = self.random.pick(&self.scope.nodes);
        let text = match self.random.below(10) {
            0..3 => format!("{name} = {};", self.node()),
            3 | 4 => format!("{} = {};", safe(&format!("{name}->next")), self.node()),
            5 => format!("{} = &{other}->value;", safe(&format!("{name}->cell"))),
            6 => format!("{} = {};", safe(&format!("*{name}")), safe(&format!("*{other}"))),
            7 => format!("seen = {name} == {other} ? {name}->count : {other}->count;⟦hint|⟧"),
            _ => format!(
                "{{ struct S1 *fresh = calloc(1, sizeof *fresh); if (!fresh) abort(); \
                 fresh->cell = &{other}->value; fresh->next = {other}; {name} = fresh; }}"
            ),
        };
        self.line(text);
        Some(())
    }

    /// Its last byte stays zero.
    pub(super) fn declare_text(&mut self, is_global: bool) {
        let (name, start) = (self.static_or_local(is_global, "t"), self.random.pick(&["", "ab", "1234567"]));
        self.essential(format!("{}char {name}[8] = \"{start}\";", if is_global { "static " } else { "" }));
        let first = safe(&format!("{name}[{}]", self.random.below(3)));
        self.scope.scalars.push(Scalar::new(&first, Type::BYTE, Storage::Memory));
        self.scope.texts.push(name);
    }

    pub(super) fn text_statement(&mut self) -> Option<()> {
        let name = self.random.find(&self.scope.texts, |_| true)?;
        let (word, skip) = (self.random.pick(&["", "x", "a\\0b", "four"]), self.random.below(3));
        let text = match self.random.below(8) {
            0 => format!("strcpy({name} + {skip}, \"{word}\");"),
            1 => format!("strncpy({name}, \"{word}\", {});", self.random.between(0, 7)),
            2 => format!("memset({name} + {skip}, {}, {});", self.expression(0), self.random.between(0, 5)),
            3 => format!("memmove({name}, {} + {skip}, 4);", self.random.pick(&self.scope.texts)),
            4 => {
                let index = binary(&format!("(unsigned){}", self.expression(0)), "%", "7");
                format!("⟦index|{name}[«invar_index(@, »{index}«, 8)»]⟧ = {};", self.expression(0))
            }
            _ => {
                let target = self.target()?;
                self.store(&target, &format!("strlen({name} + {skip})"));
                return Some(());
            }
        };
        self.line(text);
        Some(())
    }
}
