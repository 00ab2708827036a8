//! `import "util.source"` at the start of a file gives it all the top-level names of that one, whose main expression
//! then runs first and may be left out.

use kafka_core::text::Token;
use kafka_core::{Diagnostic, Span};

use super::lexer::{Spanned, tokens};
use crate::front::build::{declarations, statements};
use crate::front::linking::{Import, Outline, Renames, link};
use crate::syntax::{ExprKind, Program};
use crate::{Files, Wanted};

type Tokens<'a> = Vec<Result<Spanned<'a>, Diagnostic>>;

pub(super) fn program(files: &mut Files<'_>) -> Result<Program, Diagnostic> {
    if !files.all[0].text.contains("import") || split(&files.all[0].text).0.is_empty() {
        return super::library(&files.all[0].text);
    }
    let units = files.load(&outline)?;
    let (mut whole, mut main) = (Program::new(Vec::new(), crate::syntax::Expr::void(Span::NONE)), Vec::new());
    for (unit, renames) in units.iter().zip(link(&units)?) {
        let program = file(&files.padded(unit), &renames)?;
        whole.classes.extend(program.classes);
        whole.aliases.extend(program.aliases);
        whole.functions.extend(program.functions);
        main.extend_from_slice(statements(&program.main));
        whole.main.span = program.main.span;
    }
    whole.main = ExprKind::Block(main).at(whole.main.span);
    super::actions::reach_statics(&mut whole);
    Ok(whole)
}

/// The imports of a file, and its other tokens.
fn split(text: &str) -> (Vec<Wanted>, Tokens<'_>) {
    let (mut all, mut wanted) = (tokens(text), Vec::new());
    while let [Ok((start, Token::Name(word), _)), Ok((_, Token::String(path), end)), rest @ ..] = &all[..]
        && *word == "import"
    {
        wanted.push(Wanted {
            paths: vec![path.to_string()],
            span: Span::new(*start, *end),
            is_optional: false,
        });
        all.drain(..2 + usize::from(matches!(rest.first(), Some(Ok((_, Token::Fixed(";"), _))))));
    }
    (wanted, all)
}

fn file(text: &str, renames: &Renames) -> Result<Program, Diagnostic> {
    let (mut all, mut is_member) = (split(text).1, false);
    for (_, token, _) in all.iter_mut().flatten() {
        if let (Token::Name(name), false) = (&mut *token, is_member) {
            *name = renames.get(name).copied().unwrap_or(*name);
        }
        is_member = *token == Token::Fixed(".");
    }
    let void = Ok((text.len(), Token::Fixed("void"), text.len()));
    super::parse(all.clone(), text)
        .or_else(|error| super::parse([all, vec![void]].concat(), text).or(Err(error)))
}

fn outline(text: &str) -> Result<(Vec<Wanted>, Outline), Diagnostic> {
    let ((wanted, all), program) = (split(text), file(text, &Renames::default())?);
    let names = declarations(statements(&program.main))
        .map(|it| it.0.name)
        .chain(program.functions.iter().map(|f| f.name));
    let is_free = |at: usize| !matches!(all.get(at.wrapping_sub(1)), Some(Ok((_, Token::Fixed("."), _))));
    let name = |at| if let Ok((_, Token::Name(name), _)) = all[at] { Some(name) } else { None };
    let outline = Outline {
        defines: names.chain(program.type_names()).map(|x| x.name).collect(),
        exports: None,
        mentions: (0..all.len()).filter(|&at| is_free(at)).filter_map(name).collect(),
        imports: vec![Import::All(String::new()); wanted.len()],
    };
    Ok((wanted, outline))
}
