//! Arrays, pointers, records and heap blocks: their declarations, their places and the statements about them.

use super::expression::{binary, number};
use super::scope::{Array, Pointer, Scalar, Storage, Type};
use super::statement::tested;
use super::{Feature, Generator};

impl Array {
    pub(super) fn element(&self, index: &str) -> String {
        format!("⟦index|{}[«invar_index(@, »{index}«, {})»]⟧", self.name, self.length)
    }
}

impl Pointer {
    pub(super) fn target(&self) -> String {
        format!("({})", dereferenced("*", &self.name, ""))
    }

    pub(super) fn element(&self, index: &str) -> String {
        // A pointer of unknown origin is assumed to be live, so only a block's own pointer is judged on that.
        let judged = u8::from(self.block.is_some());
        format!("⟦null,lifetime,index|«INVAR_ACCESS(@, {judged}, »{}‹[›«, »{index}‹]›«)»⟧", self.name)
    }
}

pub(super) fn dereferenced(before: &str, pointer: &str, after: &str) -> String {
    // The compiled copy names the pointer once more, for its type.
    format!("⟦null|{before}«((__typeof__({pointer}))invar_dereference(@, »{pointer}«))»{after}⟧")
}

impl Generator {
    pub(super) fn declare_memory(&mut self, is_global: bool) {
        if is_global && !self.has(Feature::Globals) {
            return;
        }
        for _ in 0..if self.has(Feature::Arrays) { self.random.between(i64::from(!is_global), 2) } else { 0 } {
            self.declare_array(is_global);
        }
        if self.has(Feature::Records) && !(is_global && self.random.one_in(2)) {
            self.declare_records(is_global);
        }
        if self.has(Feature::Strings) && self.random.one_in(3) {
            self.declare_text(is_global);
        }
        if self.has(Feature::Heap) && !is_global && self.random.one_in(2) {
            self.declare_block();
        }
        for _ in 0..if self.has(Feature::Pointers) { self.random.between(i64::from(!is_global), 2) } else { 0 } {
            self.declare_pointer(is_global);
        }
    }

    fn declare_array(&mut self, is_global: bool) {
        let (kind, length, cell) = (self.random.below(8), self.random.pick(&[1, 2, 4, 4, 5, 8, 20]), self.cell);
        let is_shared = is_global && matches!(kind, 2..5);
        let name = if is_shared { self.name("g_") } else { self.static_or_local(is_global, "a") };
        let values: Vec<_> =
            (0..self.random.between(1, length.min(6))).map(|_| self.random.between(-1, 9).to_string()).collect();
        let (values, mut array) = (values.join(", "), Array { is_global, ..Array::new(&name, cell, length) });
        match kind {
            0 => {
                self.essential(format!("static const {cell} {name}[{length}] = {{{values}}};"));
                array.is_constant = true;
            }
            1 => {
                let text = self.random.pick(&["a", "\\377", ""]);
                self.essential(format!("static const char {name}[{length}] = \"{text}\";"));
                array.is_constant = true;
            }
            2 if !is_global => {
                let (count, fill) = (self.count(), self.random.pick(&[0, 0, 1, 255]));
                self.essential(format!("{cell} {name}[{count}];"));
                self.essential(format!("memset({name}, {fill}, sizeof {name});"));
                (array.length, array.least) = (count, 1);
            }
            _ if is_shared => {
                (array.is_constant, array.is_exposed) = (kind == 2, kind != 2);
                let qualifier = if array.is_constant { "const " } else { "" };
                // The compiled copy needs the size of an array that it tracks, which a constant one never is.
                let declared =
                    if array.is_constant && self.random.one_in(2) { String::new() } else { length.to_string() };
                self.out.declare(format!("extern {qualifier}{cell} {name}[{declared}];"));
                self.essential(format!("{qualifier}{cell} {name}[{length}] = {{{values}}};"));
                return self.shared.arrays.push(array);
            }
            _ => {
                let linkage = if is_global { "static " } else { "" };
                self.essential(format!("{linkage}{cell} {name}[{length}] = {{{values}}};"));
            }
        }
        self.scope.arrays.push(array);
    }

    /// Declares a constant in [1, 8] whose value is not known.
    fn count(&mut self) -> String {
        let (name, source) = (self.name("n"), self.variable());
        self.essential(format!("const int {name} = {};⟦hint|⟧", binary(&format!("(int)({source} & 7)"), "+", "1")));
        self.scope.scalars.push(Scalar::new(&name, Type::INT, Storage::Constant));
        name
    }

    fn declare_records(&mut self, is_global: bool) {
        let linkage = if is_global { "static " } else { "" };
        for _ in 0..self.random.between(1, 2) {
            let name = self.static_or_local(is_global, "s");
            let values = self.random.pick(&["0", "1, -1, 1, 2, {3, 4}", ".b = 3, .cells[2] = 1", ".high = 1, 5, 6"]);
            self.essential(format!("{linkage}struct S0 {name} = {{{values}}};"));
            self.add_record(&name, is_global);
        }
        if self.random.one_in(2) {
            let (name, value) = (self.static_or_local(is_global, "s"), self.random.pick(&["0", "0x01028384", "7"]));
            self.essential(format!("{linkage}union U0 {name} = {{{value}}};"));
            for (member, storage) in
                [("word", Storage::Memory), ("half", Storage::Memory), ("nibble", Storage::BitField)]
            {
                // Their true types matter only to conversion sites, which a byte does not get.
                self.scope
                    .scalars
                    .push(Scalar { is_global, ..Scalar::new(&format!("{name}.{member}"), Type::BYTE, storage) });
            }
            self.scope.arrays.push(Array {
                is_global,
                is_whole: false,
                ..Array::new(&format!("{name}.bytes"), Type::BYTE, 4)
            });
        }
        if !is_global && self.random.one_in(2) {
            let (name, target) = (self.name("r"), self.record_address());
            self.essential(format!("struct S0 *{name} = {target};"));
            self.scope.record_pointers.push(name);
        }
    }

    fn declare_block(&mut self) {
        let (name, cell) = (self.name("h"), self.cell);
        let count = if self.random.one_in(2) { self.count() } else { number(self.random.between(1, 8)) };
        let allocation = if self.random.one_in(2) {
            format!("‹calloc›«invar_allocate»({count}, sizeof({cell})«, 1»)")
        } else {
            format!("‹malloc›«invar_allocate»({count}‹ * ›«, »sizeof({cell})«, 0»)")
        };
        self.essential(format!("{cell} *{name} = {allocation};⟦hint|⟧"));
        if !self.random.one_in(4) {
            let result = self.return_statement();
            self.line(format!("if ({}) {{", tested(&format!("!{name}"))));
            self.line(format!("    {result}"));
            self.line("}");
        }
        self.scope.pointers.push(Pointer { block: Some(count), ..Pointer::new(&name, cell, true) });
    }

    fn declare_pointer(&mut self, is_global: bool) {
        let name = self.static_or_local(is_global, "q");
        let ty = if self.has(Feature::Bytes) && !is_global && self.random.one_in(3) { Type::BYTE } else { self.cell };
        let is_span = ty != self.cell || self.random.one_in(2);
        let value = match (is_global, is_span) {
            (true, true) => Some("0".into()),
            (true, false) => self
                .random
                .find(&self.scope.scalars, |each| each.is_addressable && each.ty == ty)
                .map(|each| format!("&{}", each.text)),
            (false, true) => self.span(ty, false),
            (false, false) => Some(self.address(false)),
        };
        if let Some(value) = value {
            self.essential(format!("{}{ty} *{name} = {value};", if is_global { "static " } else { "" }));
            self.scope.pointers.push(Pointer { is_global, ..Pointer::new(&name, ty, is_span) });
        }
    }

    /// A pointer to one cell, or null. If it must last, the cell outlives every function.
    pub(super) fn address(&mut self, must_last: bool) -> String {
        if self.random.one_in(8) {
            return format!("({} ? {} : {})", self.condition(0), self.address(must_last), self.address(must_last));
        }
        let cell = self.cell;
        for _ in 0..6 {
            let found = match self.random.below(7) {
                0..4 => {
                    let fits = |each: &Scalar| each.is_addressable && each.ty == cell && (each.is_global || !must_last);
                    self.random.find(&self.scope.scalars, fits).map(|scalar| format!("&{}", scalar.text))
                }
                4 => {
                    let fits = |each: &Array| !each.is_constant && each.ty == cell && (each.is_global || !must_last);
                    let array = self.random.find(&self.scope.arrays, fits);
                    array.map(|array| format!("&{}[{}]", array.name, self.random.between(0, array.least - 1)))
                }
                _ => {
                    let fits =
                        |each: &Pointer| each.ty == cell && (each.is_global || each.block.is_some() || !must_last);
                    self.random.find(&self.scope.pointers, fits).map(|pointer| pointer.name)
                }
            };
            if let Some(found) = found {
                return found;
            }
        }
        format!("({cell} *)0")
    }

    /// A pointer into a tracked object.
    pub(super) fn span(&mut self, ty: Type, must_last: bool) -> Option<String> {
        let is_cast = ty == Type::BYTE && self.has(Feature::Bytes);
        let fits =
            |other: Type, is_global: bool| (other == ty || is_cast && other != Type::BOOL) && (is_global || !must_last);
        let start = match self.random.below(6) {
            0 | 1 => {
                let other = self.random.find(&self.scope.pointers, |each| {
                    each.is_span && fits(each.ty, each.is_global || each.block.is_some())
                });
                other.map(|pointer| pointer.name)
            }
            2 | 3 if is_cast => {
                let is_whole =
                    |each: &Scalar| each.is_addressable && !each.text.contains('.') && fits(each.ty, each.is_global);
                self.random.find(&self.scope.scalars, is_whole).map(|each| format!("‹&›«INVAR_TRACK(»{}«)»", each.text))
            }
            _ => None,
        };
        let start = start.or_else(|| {
            let array = self
                .random
                .find(&self.scope.arrays, |each| each.is_whole && !each.is_constant && fits(each.ty, each.is_global))?;
            Some(format!("«*INVAR_TRACK(»{}«)»", array.name))
        })?;
        let start = format!("({ty} *){start}");
        if !self.random.one_in(3) {
            return Some(start);
        }
        let step = if self.random.one_in(3) { self.bounded(0) } else { number(self.random.pick(&[1, 1, 1, 2, -1])) };
        Some(format!("(«INVAR_MOVE(»{start}‹ + ›«, »{step}«)»)"))
    }

    pub(super) fn record_address(&mut self) -> String {
        let copy = self.random.find(&self.scope.record_pointers, |_| true).filter(|_| self.random.one_in(2));
        let fresh = self.random.find(&self.scope.records, |_| true).map(|name| format!("&{name}"));
        copy.or(fresh).unwrap_or("0".into())
    }

    /// Mostly in range, so that runs get far.
    fn index(&mut self, least: i64, length: &str, depth: usize) -> String {
        match self.random.below(10) {
            0..5 => number(self.random.between(0, least - 1)),
            5..8 => binary(&format!("(unsigned){}", self.expression(depth)), "%", length),
            8 => self.bounded(0),
            _ => self.expression(depth),
        }
    }

    pub(super) fn memory_place(&mut self, depth: usize, is_written: bool) -> Option<Scalar> {
        let first = self.random.below(3);
        (first..first + 3).find_map(|kind| match kind % 3 {
            0 => {
                let array = self.random.find(&self.scope.arrays, |array| !(is_written && array.is_constant))?;
                let index = self.index(array.least, &array.length, depth);
                Some(Scalar::new(&array.element(&index), array.ty, Storage::Memory))
            }
            1 => {
                let pointer = self.random.find(&self.scope.pointers, |_| true)?;
                let text = match pointer.is_span {
                    true => pointer.element(&self.index(2, pointer.block.as_deref().unwrap_or("2"), depth)),
                    false => pointer.target(),
                };
                Some(Scalar::new(&text, pointer.ty, Storage::Memory))
            }
            _ => {
                let (pointer, member) =
                    (self.random.find(&self.scope.record_pointers, |_| true)?, self.random.pick(&self.members));
                Some(Scalar { text: dereferenced("", &pointer, &member.text.replace('.', "->")), ..member })
            }
        })
    }

    pub(super) fn memory_statement(&mut self) -> Option<()> {
        let text = match self.random.below(16) {
            0..3 => {
                let pointer = self.random.find(&self.scope.pointers, |pointer| pointer.block.is_none())?;
                let value = match pointer.is_span {
                    _ if self.random.one_in(12) => "0".into(),
                    true => self.span(pointer.ty, pointer.is_global)?,
                    false => self.address(pointer.is_global),
                };
                format!("{} = {value};", pointer.name)
            }
            3 => self.record_statement()?,
            4 if self.has(Feature::Bytes) => self.byte_statement()?,
            5 if self.random.one_in(3) => {
                format!(
                    "‹free›«invar_free»({});",
                    self.random.find(&self.scope.pointers, |each| each.block.is_some())?.name
                )
            }
            6..9 => {
                let (target, place) = (self.target()?, self.memory_place(1, false)?);
                self.store(&target, &place.text);
                return Some(());
            }
            _ => {
                let (place, value) = (self.memory_place(1, true)?, self.expression(1));
                format!("{} = {value};", place.text)
            }
        };
        self.line(text);
        Some(())
    }

    fn record_statement(&mut self) -> Option<String> {
        let (target, source) =
            (self.random.find(&self.scope.records, |_| true)?, self.random.pick(&self.scope.records));
        Some(match (self.random.below(6), self.random.find(&self.scope.record_pointers, |_| true)) {
            (0, Some(pointer)) => format!("{pointer} = {};", self.record_address()),
            (1, Some(pointer)) => format!("{} = {source};", dereferenced("*", &pointer, "")),
            (2, Some(pointer)) => format!("{target} = {};", dereferenced("*", &pointer, "")),
            (3, _) => format!("memset(&{target}, 0, sizeof {target});"),
            (4, _) => format!("{target} = (struct S0){{.b = {}, .low = {}}};", self.expression(0), self.expression(0)),
            _ => format!("{target} = {source};"),
        })
    }

    fn byte_statement(&mut self) -> Option<String> {
        let mut object = || {
            let scalar = self.random.find(&self.scope.scalars, |each| each.is_addressable && each.ty != Type::BOOL);
            let array =
                self.random.find(&self.scope.arrays, |each| !each.is_constant).filter(|_| self.random.one_in(2));
            array.map(|array| array.name).or(scalar.map(|scalar| scalar.text))
        };
        let (target, source) = (object()?, object()?);
        let common = format!("sizeof {target} < sizeof {source} ? sizeof {target} : sizeof {source}");
        Some(match self.random.below(5) {
            0 => format!("memset(&{target}, {}, sizeof {target});", self.expression(0)),
            1 => format!("memset(&{target}, {}, 1);", self.random.pick(&[0, 1, 255])),
            2 => format!("*(signed char *)&{target} = {};", self.expression(0)),
            _ => format!("memmove(&{target}, &{source}, {common});"),
        })
    }
}
