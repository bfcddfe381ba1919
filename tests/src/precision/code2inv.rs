//! The Code2Inv suite: small loops, each followed by one assertion.

use std::path::PathBuf;

use crate::binary::{File, Invar};
use crate::figures::{Figures, table};
use crate::{Result, project, read};

const PROGRAMS: usize = 133;
const FALSE_ASSERTIONS: [usize; 9] = [26, 27, 31, 32, 61, 62, 72, 75, 106];
const PRELUDE: &str = "#include <assert.h>\nint unknown(void);\n#define assume(c) if (!(c)) return 0\n";

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// A checkout of github.com/PL-ML/code2inv
    suite: PathBuf,
    /// List the programs that are not proved
    #[arg(long)]
    list: bool,
    /// Keep the programs, as they were given to invar, each in a project under this folder
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
    #[command(flatten)]
    invar: Invar,
    #[command(flatten)]
    figures: Figures,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let folder = arguments.keep.as_deref().unwrap_or(scratch.path());
    let mut paths = Vec::new();
    for name in (1..=PROGRAMS).map(|number| format!("{number}.c")) {
        let text = as_c(&read(&arguments.suite.join("benchmarks/C_instances/c").join(&name))?);
        paths.push(project::of_one_file(folder, &name, &text)?);
    }
    let (mut rows, mut wrongly_proved) = (Vec::new(), Vec::new());
    for domain in ["full", "zone", "interval"] {
        let files = arguments.invar.check(&["--domain".as_ref(), domain.as_ref()], &paths)?;
        let proved = (1..).zip(&files).filter(|(_, file)| is_proved(file)).map(|(number, _)| number);
        let (wrong, right): (Vec<usize>, Vec<usize>) = proved.partition(|number| FALSE_ASSERTIONS.contains(number));
        if arguments.list && domain == "full" {
            let missed = (1..=PROGRAMS).filter(|number| !right.contains(number) && !FALSE_ASSERTIONS.contains(number));
            println!("Not proved: {:?}\n", missed.collect::<Vec<_>>());
        }
        let label = if domain == "full" { "`full` (the default)".into() } else { format!("`{domain}`") };
        rows.push(vec![label, right.len().to_string(), wrong.len().to_string()]);
        wrongly_proved.extend(wrong);
    }
    let heading = ["Domain", "True assertions proved, of 124", "False ones proved, of 9"];
    arguments.figures.publish(super::PAGE, "code2inv", &table(&heading, &rows))?;
    if wrongly_proved.is_empty() { Ok(()) } else { Err(format!("proved, but false: {wrongly_proved:?}").into()) }
}

fn is_proved(file: &File) -> bool {
    let mut assertions = file.checks.iter().filter(|check| check.kind == "assertion").peekable();
    assertions.peek().is_some() && assertions.all(|check| check.cannot_fail())
}

/// The suite means an uninitialised local to hold any value.
fn as_c(program: &str) -> String {
    let lines = program.lines().map(|line| {
        match line.trim_start().strip_prefix("int ").and_then(|rest| rest.split_once(';')) {
            Some((names, rest)) if !names.starts_with("main") => {
                let declarators =
                    names.split(',').map(|name| name.to_owned() + if name.contains('=') { "" } else { " = unknown()" });
                format!("  int {};{rest}\n", declarators.collect::<Vec<_>>().join(","))
            }
            _ => format!("{line}\n"),
        }
    });
    PRELUDE.to_owned() + &lines.collect::<String>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn locals_without_a_value_get_any() {
        let program = as_c("int main() {\n\tint a, b = 1,c; // x\n}");
        assert_eq!(program, format!("{PRELUDE}int main() {{\n  int a = unknown(), b = 1,c = unknown(); // x\n}}\n"));
    }
}
