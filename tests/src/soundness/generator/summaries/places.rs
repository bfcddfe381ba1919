//! The places, pointers, values and conditions that a function can name. None of them has a side effect.

use super::super::expression::{binary, number};
use super::super::nodes::safe;
use super::Writer;
use super::signature::{Parameter, Returns};

const MEMBERS: [&str; 4] = ["len", "len", "cap", "tag"];

#[derive(Clone, Default)]
pub(super) struct Scope {
    /// How many of the callees this function may call.
    pub reach: usize,
    /// What `return` gives. A client has no early exit.
    pub returns: Option<Returns>,
    pub keeps_pointers: bool,
    /// Integers whose address is never taken.
    pub variables: Vec<String>,
    /// The parameters, the pointer variables and the addresses of a client's objects.
    pub pointers: Vec<(Parameter, String)>,
}

/// What a pointer points to.
pub(super) fn target(pointer: &str) -> String {
    pointer.strip_prefix('&').map_or_else(|| format!("(*{pointer})"), String::from)
}

pub(super) fn member(pointer: &str, name: &str) -> String {
    pointer.strip_prefix('&').map_or_else(|| format!("{pointer}->{name}"), |record| format!("{record}.{name}"))
}

impl Writer {
    pub(super) fn pointer_of(&mut self, kind: Parameter) -> Option<String> {
        self.random.find(&self.scope.pointers, |pointer| pointer.0 == kind).map(|pointer| pointer.1)
    }

    /// A pointer of this kind that can be assigned.
    pub(super) fn pointer_variable(&mut self, kind: Parameter) -> Option<String> {
        let fits = |(other, text): &(Parameter, String)| *other == kind && !text.starts_with('&');
        self.random.find(&self.scope.pointers, fits).map(|pointer| pointer.1)
    }

    /// Any pointer in scope of one of these kinds, unless it is the turn of a global.
    fn local_pointer(&mut self, kinds: &[Parameter]) -> Option<(Parameter, String)> {
        let fitting = Vec::from_iter(self.scope.pointers.iter().filter(|pointer| kinds.contains(&pointer.0)).cloned());
        (!fitting.is_empty() && !self.random.one_in(self.global_odds)).then(|| self.random.pick(&fitting))
    }

    pub(super) fn outer(&mut self) -> String {
        self.local_pointer(&[Parameter::Outer]).map_or("&g_outer".into(), |pointer| pointer.1)
    }

    pub(super) fn record(&mut self) -> String {
        match self.local_pointer(&[Parameter::Record, Parameter::Outer, Parameter::Handle]) {
            Some((Parameter::Outer, outer)) if self.random.one_in(3) => format!("&{}", member(&outer, "own")),
            Some((Parameter::Outer, outer)) => member(&outer, "inner"),
            Some((Parameter::Handle, handle)) => target(&handle),
            Some((_, record)) => record,
            None => self.random.pick(&["&g_record", "&g_record", "g_outer.inner"]).into(),
        }
    }

    pub(super) fn cell(&mut self) -> String {
        match self.local_pointer(&[Parameter::Cell, Parameter::Record, Parameter::Outer, Parameter::Handle]) {
            Some((Parameter::Cell, cell)) => cell,
            Some((kind, pointer)) => format!("&{}", self.place_through(kind, &pointer)),
            None => {
                let globals =
                    ["&g_level", "&g_total", "&g_record.len", "&g_cells[1]", "&g_own_cell", "g_kept", "g_own_kept"];
                self.random.pick(&globals).into()
            }
        }
    }

    /// An integer that a cell, a record, an outer record or a handle leads to.
    pub(super) fn place_through(&mut self, kind: Parameter, pointer: &str) -> String {
        let name = self.random.pick(&MEMBERS);
        match (kind, self.random.below(6)) {
            (Parameter::Record, _) => member(pointer, name),
            (Parameter::Handle, _) => member(&target(pointer), name),
            (Parameter::Outer, 0) => member(pointer, "count"),
            (Parameter::Outer, 1) => target(&member(pointer, "cell")),
            (Parameter::Outer, 2) => member(pointer, &format!("own.{name}")),
            (Parameter::Outer, _) => member(pointer, &format!("inner->{name}")),
            _ => target(pointer),
        }
    }

    /// An integer in memory, without its site.
    pub(super) fn place(&mut self) -> String {
        if self.random.one_in(2 * self.global_odds) {
            return self.random.pick(&["g_own", "g_own", "g_each"]).into();
        }
        target(&self.cell())
    }

    /// Now and then one of two pointers, so that the analysis cannot tell which.
    pub(super) fn merged(&mut self, pointer: fn(&mut Self) -> String) -> String {
        if self.random.one_in(5) {
            // Each arm is a site of its own, since a run may pass the whole and not that arm.
            let arm = |text: String| format!("⟦null,lifetime,index,uninitialized|«(invar_probe(@), »{text}«)»⟧");
            return format!("({} ? {} : {})", self.comparison(), arm(pointer(self)), arm(pointer(self)));
        }
        pointer(self)
    }

    pub(super) fn variable(&mut self) -> String {
        self.random.pick(&self.scope.variables)
    }

    pub(super) fn constant(&mut self) -> String {
        number(if self.random.one_in(12) { -1 } else { self.random.between(0, 7) })
    }

    pub(super) fn operand(&mut self) -> String {
        if self.random.one_in(3) { safe(&self.place()) } else { self.variable() }
    }

    pub(super) fn value(&mut self) -> String {
        match self.random.below(16) {
            0..5 => self.constant(),
            5..9 => self.operand(),
            9..11 => binary(&self.operand(), self.random.pick(&["+", "-"]), &self.random.between(1, 3).to_string()),
            11 => binary(&self.operand(), self.random.pick(&["+", "-"]), &self.operand()),
            12 | 13 => format!("({} & {})", self.operand(), self.random.pick(&[1, 3, 6, 7])),
            14 => self.table_element(),
            _ => self.random.pick(&["g_limit", "g_table[1]", "g_table[7]"]).into(),
        }
    }

    fn table_element(&mut self) -> String {
        let operand = self.operand();
        let index =
            if self.random.one_in(10) { operand } else { format!("({operand} & {})", self.random.pick(&[1, 7])) };
        format!("⟦index|g_table[«invar_index(@, »{index}«, 8)»]⟧")
    }

    pub(super) fn comparison(&mut self) -> String {
        let (left, operator) = (self.operand(), self.random.pick(&["<", "<", "<=", ">", ">=", "==", "!="]));
        match self.random.below(6) {
            0 => format!("({left} & 1)"),
            1 | 2 => format!("({left} {operator} {})", self.operand()),
            _ => format!("({left} {operator} {})", self.random.between(0, 5)),
        }
    }

    pub(super) fn condition(&mut self) -> String {
        let equality = self.random.pick(&["==", "!="]);
        match (self.random.below(12), self.pointer_of(Parameter::MaybeCell)) {
            (0 | 1, _) => format!("({} {} {})", self.comparison(), self.random.pick(&["&&", "||"]), self.comparison()),
            (2, _) => format!("({} {equality} {})", self.cell(), self.cell()),
            (3, _) => format!("({} {equality} {})", self.record(), self.record()),
            (4 | 5, Some(pointer)) => format!("({pointer} {equality} 0)"),
            _ => self.comparison(),
        }
    }
}
