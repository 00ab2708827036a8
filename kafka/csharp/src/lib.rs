//! A compiler from the KafKa calculus to C#, after section 3.2 of *Gradual Types for Objects Redux*.
//!
//! Structural subtyping becomes interfaces, ★ becomes `dynamic`, and a small runtime, which is part of every
//! output, generates the classes of wrappers. `mcs` compiles the output with no flags.
//!
//! ```
//! let program = kafka_core::Program::parse("class A { m(x: A): A { x } }  new A().m:A->A(new A())")?;
//! assert!(kafka_csharp::compile(&program)?.contains("return new A().m(new A());"));
//! # Ok::<(), kafka_core::Diagnostic>(())
//! ```

mod body;
mod classes;
mod code;
mod expr;
mod lines;
mod names;
mod ops;
mod unit;

use kafka_core::{Diagnostic, Program};
use unit::Unit;

const HEADER: &str = "\
// Compiled from KafKa. To run it: mcs FILE.cs && mono FILE.exe [FUEL|unlimited]

// The program may have dead code, idle variables, and comparisons or assignments of a variable with itself.
#pragma warning disable 162, 164, 168, 169, 219, 414, 649, 1717, 1718
";

const RUNTIME: [&str; 4] = [
    include_str!("../runtime/Run.cs"),
    include_str!("../runtime/Values.cs"),
    include_str!("../runtime/Operators.cs"),
    include_str!("../runtime/Casts.cs"),
];

/// One self-contained C# file for `program`.
///
/// Run, it prints what the program prints and then the outcome on a line of its own, such as `value A`,
/// `stuck behavioral-cast` or `out-of-fuel`. Its one optional argument is the fuel, which counts calls and rounds
/// of loops: what the interpreter finishes on some fuel, it finishes on the same.
///
/// # Errors
///
/// The program is ill-typed, has a plug-in's cast, or has more variables or literal text than the CLR allows.
pub fn compile(program: &Program) -> Result<String, Diagnostic> {
    Ok(file(&Unit::new(program)?.namespace("Compiled")?, "One(args, Compiled.Program.Start)"))
}

/// One C# file that runs each of `programs` in turn, on fuel of its own, and prints a line `----` after each
/// outcome.
///
/// # Errors
///
/// The first that [`compile`] gives for any of the programs.
pub fn compile_batch(programs: &[&Program]) -> Result<String, Diagnostic> {
    let (mut namespaces, mut starts) = (String::new(), String::new());
    for (number, program) in (1..).zip(programs) {
        namespaces += &Unit::new(program)?.namespace(&format!("Compiled{number}"))?;
        starts += &format!(",\n            Compiled{number}.Program.Start");
    }
    Ok(file(&namespaces, &format!("Batch(args{starts})")))
}

fn file(namespaces: &str, run: &str) -> String {
    let runtime = RUNTIME.join("\n");
    format!(
        "{HEADER}{namespaces}
#pragma warning restore

static class Entry {{
    static int Main(string[] args) {{
        return KafKa.Run.{run};
    }}
}}

// The rest is the runtime, which is the same for every program.

{runtime}"
    )
}
