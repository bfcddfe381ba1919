//! Small functions whose values hints give in the code's own terms: by name, as characters, as bits and as objects.

use super::Generator;

const STATES: [&str; 5] =
    ["E2_STATE_WAITING", "E2_STATE_RUNNING", "E2_STATE_STOPPED", "E2_STATE_DONE", "E2_STATE_LOST"];
const CODES: [&str; 7] = ["CODE_IS_FULL", "CODE_IS_BROKEN", "-CODE_IS_BROKEN", "(CODE_MASK)", "0", "-3", "E0_C"];
const CHARACTERS: [&str; 7] = ["'a'", "','", "' '", "'\\n'", "'\\0'", "'\\''", "'0' + p0 % 10"];
const BITS: [&str; 7] = [
    "p0 & 0x70",
    "p0 | CODE_MASK",
    "p0 & ~CODE_MASK",
    "(p0 & 0x7000) >> 4",
    "(p0 & 7) << 4 | (p1 & 3)",
    "(p0 & 0xF0) | 0x101",
    "p0 | 0x80000000",
];
const TYPES: [&str; 6] = ["int", "int", "unsigned", "long", "unsigned char", "signed char"];

impl Generator {
    /// Writes the functions, and gives the calls that `main` makes to them.
    pub(super) fn result_functions(&mut self) -> Vec<String> {
        let (full, broken) = (self.random.between(-30, -1), self.random.between(1, 300));
        let mask = self.random.pick(&[0x1, 0x12, 0x70, 0x8000]);
        self.out.declare(format!(
            "#define CODE_IS_FULL ({full})\n#define CODE_IS_BROKEN {broken}\n#define CODE_MASK {mask:#x}"
        ));
        self.out.declare(format!("enum E2 {{ {} }};", STATES.join(", ")));
        let call = |index| {
            self.out.file = self.random.below(self.out.file_count());
            let name = if index < 4 { self.integer_function() } else { self.pointer_function() };
            // A refuted claim ends its run, so the calls must not always come in one order.
            format!(
                "if (ext_number() % 3 == 1) {{ for (int i = 0; i < 8; i++) {{ {name}(ext_number(), ext_number()); }} }}"
            )
        };
        (0..6).map(call).collect()
    }

    fn integer_function(&mut self) -> String {
        let any = self.random.pick(&TYPES);
        let (ty, pool) = self.random.pick(&[
            ("enum E2", &STATES[..]),
            (any, &STATES),
            (any, &CODES),
            ("int", &CODES[..3]),
            ("char", &CHARACTERS),
            (any, &BITS),
            (any, &BITS),
        ]);
        // One way to make bits is enough, since a join of two says little.
        let only = self.random.pick(pool);
        let pool = if pool == BITS { &[only][..] } else { pool };
        let [first, second, third, fourth] = [(); 4].map(|()| self.random.pick(pool));
        let name = self.name("func_");
        self.out.prototype(&format!("{ty} {name}(unsigned p0, unsigned p1)"));
        self.essential(format!(
            "{ty} {name}(unsigned p0, unsigned p1) {{«unsigned p0_on_entry = p0, p1_on_entry = p1;»"
        ));
        self.essential(format!("    {ty} chosen = p1 & 1 ? {first} : {second};⟦hint|⟧"));
        let source = self.random.pick(&["chosen", only]);
        self.essential(format!("    {ty} copy = {source};⟦hint|⟧"));
        self.choice_of_returns(ty, [third, fourth, "copy"]);
        name
    }

    fn pointer_function(&mut self) -> String {
        let (ty, name) = (self.random.pick(&["char", "char", "int"]), self.name("func_"));
        let block = |count: &str| format!("‹malloc›«invar_allocate»({count}‹ * ›«, »sizeof({ty})«, 0»)");
        let literal = if ty == "char" { "\"text\"" } else { "0" };
        let buffer = self.name("g_buffer");
        let pool = [block("3"), block("(p1 % 4 + 1)"), literal.into(), buffer.clone()];
        let usual = &pool[self.random.below(pool.len())];
        let rare = &pool[self.random.below(pool.len())];
        let others = [(); 2].map(|()| self.random.pick(&["0", "0", usual, usual, usual, rare]));
        self.out.prototype(&format!("{ty} *{name}(unsigned p0, unsigned p1)"));
        self.essential(format!("{ty} {buffer}[3];"));
        self.essential(format!("{ty} *{name}(unsigned p0, unsigned p1) {{«int invar_older = invar_object_count();»"));
        self.choice_of_returns(&format!("{ty} *"), [others[0], others[1], usual]);
        name
    }

    fn choice_of_returns(&mut self, ty: &str, values: [&str; 3]) {
        for (test, value) in ["if (p1 & 2) ", "if (p1 & 4) ", ""].into_iter().zip(values) {
            self.essential(format!(
                "    {test}{{ «{ty} invar_result = »‹return ›{value};⟦result|⟧« return invar_result;» }}"
            ));
        }
        self.essential("}");
    }
}
