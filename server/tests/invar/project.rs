//! Random versions of the files of one small C project, whose facts depend on one another in many ways.

use invar_tests::random::Random;

/// `near/limit.h` hides `include/limit.h` from the sources beside it.
pub(crate) const FILES: [&str; 8] =
    ["a.c", "b.c", "near/c.c", "near/d.c", "port.c", "include/limit.h", "near/limit.h", "include/api.h"];

const SOURCES: [&str; 4] = ["a", "b", "c", "d"];

pub(crate) fn random_text(name: &str, random: &mut Random) -> String {
    let number = random.between(1, 12);
    match name.rsplit('/').next().unwrap().split('.').next().unwrap() {
        "limit" => format!("#define LIMIT {number}\n"),
        "api" => {
            let declared = SOURCES.map(|each| {
                format!("int {each}_get(int); void {each}_fill(int *, int); extern const int {each}_table[2];\n")
            });
            format!("{}int abs(int);\nstatic inline int twice(int x) {{ return x * {number}; }}\n", declared.concat())
        }
        "port" => match random.below(4) {
            0 => format!("int abs(int x) {{ return {number}; }}\n"),
            1 => format!("int {}_get(int x) {{ return {number}; }}\n", random.pick(&SOURCES)),
            2 => format!("__attribute__((weak)) int {}_get(int x) {{ return {number}; }}\n", random.pick(&SOURCES)),
            _ => "int main(void) { extern int a_use(int); return a_use(3); }\n".into(),
        },
        own => source(own, random),
    }
}

fn source(own: &str, random: &mut Random) -> String {
    let [get, index, count] = [(); 3].map(|()| expression(random, 2));
    let (first, second, other) = (random.between(0, 9), random.between(0, 9), random.pick(&SOURCES));
    let padding = "\n".repeat(random.below(3));
    format!(
        "#include \"limit.h\"\n#include \"api.h\"\n{padding}\
         const int {own}_table[2] = {{{first}, {second}}};\n\
         static int cells[LIMIT];\n\
         static int at(int i) {{ return cells[i]; }}\n\
         int {own}_get(int x) {{ return {get}; }}\n\
         void {own}_fill(int *out, int n) {{ for (int i = 0; i < n; i++) out[i] = {first}; }}\n\
         int {own}_use(int x) {{\n    int index = {index};\n    {other}_fill(cells, {count});\n    return at(index);\n}}\n"
    )
}

fn expression(random: &mut Random, depth: u32) -> String {
    match random.below(if depth == 0 { 4 } else { 9 }) {
        0 => random.between(0, 12).to_string(),
        1 => "LIMIT".into(),
        2 => format!("(x & {})", random.between(1, 15)),
        3 => format!("{}_table[x & 1]", random.pick(&SOURCES)),
        4 => format!("{}({})", random.pick(&["abs", "twice"]), expression(random, depth - 1)),
        5 => format!("({} + {})", expression(random, depth - 1), expression(random, depth - 1)),
        _ => format!("{}_get({})", random.pick(&SOURCES), expression(random, depth - 1)),
    }
}
