//! `import` and `export`, which leave no token. A name gets the one that it has in the whole program.

use kafka_core::text::among;
use kafka_core::{Diagnostic, Name};
use kafka_sources::Wanted;
use kafka_sources::front::linking::{Import, renamed};

use super::{Context, Place, Step};
use crate::read::lexer::{RESERVED, Token};
use crate::refusals as no;
use crate::tree::Ident;

const DECLARATIONS: &str =
    "class abstract function interface type const let var enum async namespace module import declare";

impl Context<'_> {
    /// What `a.b` or `a` stands for, if that is the next token; and its number of names.
    pub(super) fn linked(&self) -> Option<(Name, usize)> {
        self.linked_at(self.i + 1).filter(|it| it.1 > 1)
    }

    fn linked_at(&self, i: usize) -> Option<(Name, usize)> {
        let is_part =
            |&n: &usize| self.tokens.is_word(i + 2 * n) && (n == 0 || self.tokens.text(i + 2 * n - 1) == ".");
        renamed(self.renames?, (0..2).take_while(is_part).map(|n| self.tokens.text(i + 2 * n).into()))
    }

    /// The name of a variable or a type.
    pub(super) fn name(&mut self, name: Name, place: Place) -> Step {
        let (name, parts) = self.linked_at(self.i).unwrap_or((name, 1));
        self.exports.outline.mentions.insert(name);
        self.emit(Token::Name(name), place)?;
        self.i += 2 * (parts - 1);
        self.out.last_mut().into_iter().flatten().for_each(|last| last.2 = self.tokens.lexemes[self.i].end);
        Ok(())
    }

    /// Each `x` and `x as y` in the braces that open at `i`.
    fn listed(&self, i: usize) -> Vec<(Ident, Name)> {
        let inside: Vec<usize> = (i + 1..self.tokens.after(i).map_or(0, |after| after - 1)).collect();
        let entry = |words: &[usize]| {
            let first = *words.get(usize::from(words.len().is_multiple_of(2)))?;
            Some((
                Ident::new(self.tokens.text(first), self.tokens.span(first)),
                self.tokens.text(*words.last()?).into(),
            ))
        };
        inside.split(|&at| self.tokens.text(at) == ",").filter_map(entry).collect()
    }

    pub(super) fn import(&mut self) -> Step {
        let (start, mut imports) = (self.tokens.span(self.i), Vec::new());
        self.i += 1 + usize::from(self.ahead(1) == "type" && self.ahead(2) != "from");
        let path = loop {
            self.i += match (self.tokens.token(self.i), self.ahead(0)) {
                (Some(Token::String(path)), _) => break path,
                (_, "," | "from") => 1,
                (_, "*") if self.ahead(1) == "as" => {
                    imports.push(Import::All(format!("{}.", self.ahead(2))));
                    3
                }
                (_, "{") if let Some(after) = self.tokens.after(self.i) => {
                    imports.push(Import::Names(self.listed(self.i), false));
                    after - self.i
                }
                (Some(Token::Name(local)), _) => {
                    imports.push(Import::Names(
                        vec![(Ident::new("default", self.tokens.span(self.i)), *local)],
                        false,
                    ));
                    1
                }
                _ => return Err(no::COMPUTED_IMPORTS.at(start)),
            };
        };
        let span = self.tokens.span(self.i);
        if !path.starts_with("./") && !path.starts_with("../") {
            return Err(kafka_sources::outside(
                span,
                &format!("imports of packages such as `{path}`"),
                "import a file of your own, as in \"./util\"",
            ));
        }
        let stem = path.trim_end_matches(".js").trim_end_matches(".ts");
        imports.extend(imports.is_empty().then(|| Import::Names(Vec::new(), false)));
        for import in imports {
            self.exports.wanted.push(Wanted {
                paths: vec![format!("{stem}.ts"), format!("{stem}/index.ts")],
                span,
                is_optional: false,
            });
            self.exports.outline.imports.push(import);
        }
        self.exports.any = true;
        Ok(())
    }

    /// Whether the statement that starts at `i` is just a name.
    fn names_only(&self, i: usize) -> bool {
        let ends = match self.tokens.token(i + 1) {
            Some(Token::Fixed(symbol)) => *symbol == ";",
            _ => !self.tokens.same_line(i + 1),
        };
        self.tokens.is_word(i) && !among(self.tokens.text(i), RESERVED) && ends
    }

    /// Notes what is exported.
    pub(super) fn export(&mut self) -> Step {
        self.exports.any = true;
        if self.ahead(1) == "default" && self.ahead(2) != "interface" {
            self.exports.defaults.push(self.tokens.span(self.i + 1));
        }
        let list = self.i + if self.ahead(1) == "type" { 2 } else { 1 };
        match (self.ahead(1), self.tokens.after(list).filter(|_| self.tokens.text(list) == "{")) {
            (_, Some(after)) if self.tokens.text(after) == "from" => return self.refuse(no::REEXPORTS),
            (_, Some(after)) => {
                let names = self.listed(list).into_iter().map(|it| (it.1, it.0.name));
                self.exports.outline.exports.get_or_insert_default().extend(names);
                self.i = after - 1;
            }
            ("*" | "=" | "as", _) => return self.refuse(no::REEXPORTS),
            ("default", _)
                if among(self.ahead(2), "class function")
                    && among(self.ahead(3), "( { < extends implements") =>
            {
                return self.refuse(no::ANONYMOUS_DEFAULTS);
            }
            ("default", _) if self.names_only(self.i + 2) => {
                self.i += 2;
                let name = self.ahead(0).into();
                self.exports.outline.exports.get_or_insert_default().push(("default".into(), name));
            }
            ("default", _) => {
                self.i += 1;
                self.exports.declarations.push((self.tokens.span(self.i + 1), true));
                if !among(self.ahead(1), DECLARATIONS) {
                    self.place = Place::Operand;
                }
            }
            (word, _) if among(word, DECLARATIONS) => {
                self.exports.declarations.push((self.tokens.span(self.i + 1), false))
            }
            _ => {
                return Err(Diagnostic::new(
                    self.tokens.span(self.i),
                    "expected a declaration after `export`",
                ));
            }
        }
        Ok(())
    }
}
