//! The files of a program, as one.

use kafka_core::{Diagnostic, Name};
use kafka_sources::front::linking::{Outline, Renames, link};
use kafka_sources::{Files, Wanted};

use super::{Extent, File, parse};
use crate::tree::{Stmt, StmtKind};

struct Read(File, Outline);

impl AsRef<Outline> for Read {
    fn as_ref(&self) -> &Outline {
        &self.1
    }
}

pub(crate) fn program(files: &mut Files<'_>) -> Result<File, Diagnostic> {
    let mut units = files.load(&read)?;
    if let [only] = &mut units[..] {
        return Ok(std::mem::take(&mut only.outline.0));
    }
    let mut whole = File::default();
    for (unit, renames) in units.iter().zip(link(&units)?) {
        let (mut file, _) = parse(&files.padded(unit), Extent::Whole(&renames))?;
        whole.statements.append(&mut file.statements);
        whole.defaults = file.defaults;
    }
    Ok(whole)
}

fn read(text: &str) -> Result<(Vec<Wanted>, Read), Diagnostic> {
    let (file, found) = parse(text, Extent::Whole(&Renames::default()))?;
    let mut outline = Outline { defines: file.statements.iter().flat_map(names).collect(), ..found.outline };
    let exports = outline.exports.get_or_insert_default();
    for (first, is_default) in found.declarations {
        let own = file
            .statements
            .iter()
            .find(|statement| statement.span.contains(first) || statement.span > first)
            .into_iter()
            .flat_map(names);
        exports.extend(own.map(|name| (if is_default { "default".into() } else { name }, name)));
    }
    Ok((found.wanted, Read(file, outline)))
}

fn names(statement: &Stmt) -> Vec<Name> {
    match &*statement.kind {
        StmtKind::Variables(_, all) | StmtKind::Ambient(_, all) => {
            all.iter().map(|it| it.name.name).filter(|it| !it.as_str().contains(' ')).collect()
        }
        StmtKind::Class(class) => vec![class.name.name],
        StmtKind::Function(x, _)
        | StmtKind::AmbientFunction(x, _)
        | StmtKind::Interface(x, ..)
        | StmtKind::Alias(x, ..)
        | StmtKind::Enum(x, _) => vec![x.name],
        _ => Vec::new(),
    }
}
