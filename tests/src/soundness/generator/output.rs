//! The files of a generated program, and the one text that holds them all.
//!
//! In that text a line `//// name` starts each file, and the flags that the program is analysed with come first.

use super::ESSENTIAL;

pub(in crate::soundness) const FILE_MARKER: &str = "//// ";
pub(in crate::soundness) const WHOLE_PROGRAM: &str = "// --whole-program";
/// Ends the name of the source that is not linked.
pub(in crate::soundness) const PORT: &str = "-port.c";

pub(super) struct Output {
    /// invar sees `main`, and no other code calls the program's functions or names its globals.
    pub is_whole_program: bool,
    /// The file that lines are added to.
    pub file: usize,
    pub indent: usize,
    header: Vec<String>,
    files: Vec<Vec<String>>,
    /// A source of the project that the executable leaves out.
    port: Vec<String>,
    names: usize,
    /// How many static names each file has been given.
    statics: Vec<usize>,
}

impl Output {
    pub(super) fn new(file_count: usize, is_whole_program: bool) -> Self {
        let (files, statics) = (vec![Vec::new(); file_count], vec![0; file_count]);
        Self { is_whole_program, file: 0, indent: 0, header: Vec::new(), files, port: Vec::new(), names: 0, statics }
    }

    pub(super) fn file_count(&self) -> usize {
        self.files.len()
    }

    pub(super) fn line(&mut self, text: impl AsRef<str>) {
        self.files[self.file].push(format!("{}{}", "    ".repeat(self.indent), text.as_ref()));
    }

    pub(super) fn essential(&mut self, text: impl AsRef<str>) {
        self.line(format!("{}{ESSENTIAL}", text.as_ref()));
    }

    /// Adds to the header, which every file includes. It is compiled as it is, so it takes no markup.
    pub(super) fn declare(&mut self, text: impl Into<String>) {
        self.header.push(text.into());
    }

    /// Adds a second definition of a function, in a file that is never compiled.
    pub(super) fn define_in_port(&mut self, text: String) {
        self.port.push(text);
    }

    /// Declares a function in the header, or in its own file if it is static.
    pub(super) fn prototype(&mut self, signature: &str) {
        if signature.starts_with("static ") {
            self.line(format!("{signature};"));
        } else {
            self.declare(format!("{signature};"));
        }
    }

    /// A name that nothing else in the program has.
    pub(super) fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    /// A name for something static. The other files use the same names for things of their own.
    pub(super) fn static_name(&mut self, prefix: &str) -> String {
        self.statics[self.file] += 1;
        format!("{prefix}own{}", self.statics[self.file])
    }

    /// Writes `main`, which runs `round` a few times. It belongs in the first file.
    pub(super) fn main(&mut self, round: &[String]) {
        let head = "int main(void) {\n    for (int round = 0; round < 4; round++) {";
        if self.is_whole_program {
            head.lines().for_each(|line| self.essential(line));
            round.iter().for_each(|statement| self.essential(format!("        {statement}")));
            self.line("    }\n}");
        } else {
            self.line(format!("«{} {} }} }}»", head.replace('\n', ""), round.join(" ")));
        }
    }

    pub(super) fn finish(self, seed: u64) -> String {
        let mut lines = Vec::from_iter(self.is_whole_program.then(|| WHOLE_PROGRAM.to_owned()));
        let is_split = self.files.len() > 1;
        lines.push(format!("{FILE_MARKER}generated-{seed}.{}", if is_split { "h" } else { "c" }));
        lines.extend(self.header);
        for (letter, file) in ('a'..).zip(self.files) {
            if is_split {
                lines.push(format!("{FILE_MARKER}generated-{seed}{letter}.c\n#include \"generated-{seed}.h\""));
            }
            lines.extend(file);
        }
        if !self.port.is_empty() {
            lines.push(format!("{FILE_MARKER}generated-{seed}{PORT}\n#include \"generated-{seed}.h\""));
            lines.extend(self.port);
        }
        lines.join("\n") + "\n"
    }
}
