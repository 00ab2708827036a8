//! The languages and the semantics that are on the bench.

use std::path::Path;
use std::sync::Arc;

use kafka_core::{Diagnostic, Rules, Span, text};
use kafka_sources::{Common, Language};
use kafka_translations::Semantics;

use crate::{Document, Standalone};

/// The name of core text as a language, and its extension.
const CORE_TEXT: &str = "kafka";

/// A way to give a program a verdict.
#[derive(Clone)]
#[non_exhaustive]
pub enum System {
    /// A translation to KafKa.
    Translation(Arc<dyn Semantics>),
    /// KafKa itself, for core text.
    Core,
    /// A checker and an interpreter of its own.
    Standalone(Arc<dyn Standalone>),
}

impl System {
    /// Its name for `-s`, in `expect` lines and in JSON.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Translation(semantics) => semantics.name(),
            Self::Core => "core",
            Self::Standalone(semantics) => semantics.name(),
        }
    }

    /// Its name in a table.
    pub fn title(&self) -> &'static str {
        match self {
            Self::Translation(semantics) => semantics.title(),
            Self::Core => "KafKa",
            Self::Standalone(semantics) => semantics.title(),
        }
    }

    /// Its translation, if it is one.
    pub fn semantics(&self) -> Option<&Arc<dyn Semantics>> {
        if let Self::Translation(semantics) = self { Some(semantics) } else { None }
    }

    /// Its other names for `-s`.
    pub fn aliases(&self) -> &'static [&'static str] {
        self.semantics().map_or(&[], |semantics| semantics.aliases())
    }
}

/// The front-ends and the semantics to choose from. The default has all the built-in ones.
#[derive(Clone)]
pub struct Bench {
    languages: Vec<Arc<dyn Language>>,
    systems: Vec<System>,
}

impl Default for Bench {
    fn default() -> Self {
        let languages: Vec<Arc<dyn Language>> = vec![
            Arc::new(Common),
            Arc::new(kafka_typescript::TypeScript),
            Arc::new(kafka_thorn::Thorn),
            Arc::new(kafka_racket::Racket),
            Arc::new(kafka_python::Python),
        ];
        Self { languages, systems: kafka_translations::all().into_iter().map(System::Translation).collect() }
    }
}

impl Bench {
    /// This bench with one more semantics, which replaces any of the same name.
    pub fn with(self, semantics: impl Semantics + 'static) -> Self {
        self.with_system(System::Translation(Arc::new(semantics)))
    }

    /// The same, for any kind of semantics.
    pub fn with_system(mut self, system: System) -> Self {
        match self.systems.iter_mut().find(|known| known.name() == system.name()) {
            Some(known) => *known = system,
            None => self.systems.push(system),
        }
        self
    }

    /// This bench with one more front-end, which replaces any of the same name.
    pub fn with_language(mut self, language: impl Language + 'static) -> Self {
        self.languages.retain(|known| known.name() != language.name());
        self.languages.push(Arc::new(language));
        self
    }

    /// The semantics that are made for the `language` of this name, in place of the paper's four. Most have none.
    pub fn made_for(&self, language: &str) -> Vec<System> {
        let is_for =
            |system: &&System| matches!(system, System::Standalone(it) if it.language() == Some(language));
        self.systems.iter().filter(is_for).cloned().collect()
    }

    /// The semantics under which `document` is compared by default.
    pub fn defaults(&self, document: &Document) -> Vec<System> {
        let own = document.language().map(|language| self.made_for(language.name()));
        own.filter(|own| !own.is_empty()).unwrap_or_else(|| self.paper().to_vec())
    }

    /// Every semantics, the paper's first.
    pub fn systems(&self) -> &[System] {
        &self.systems
    }

    /// The paper's four.
    pub fn paper(&self) -> &[System] {
        &self.systems[..kafka_translations::paper().len()]
    }

    /// The semantics that are translations to KafKa.
    pub fn translations(&self) -> impl Iterator<Item = &Arc<dyn Semantics>> {
        self.systems.iter().filter_map(System::semantics)
    }

    /// The front-ends.
    pub fn languages(&self) -> &[Arc<dyn Language>] {
        &self.languages
    }

    /// The semantics with this name or alias, in any case. A name wins over an alias.
    pub fn find(&self, name: &str) -> Result<System, Diagnostic> {
        let name = name.trim().to_lowercase();
        let systems = self.systems.iter().chain([&System::Core]);
        let found = systems.clone().find(|system| system.name() == name);
        found
            .or_else(|| systems.clone().find(|system| system.aliases().contains(&&*name)))
            .cloned()
            .ok_or_else(|| {
                let names: Vec<&str> = self.systems.iter().map(System::name).collect();
                Diagnostic::new(Span::NONE, format!("there is no semantics called `{name}`"))
                    .help(format!("choose {}", text::list(&names, "or")))
            })
    }

    /// The meaning of every cast that a semantics here emits, for running core text.
    pub fn rules(&self) -> Rules {
        self.translations().fold(Rules::default(), |rules, semantics| rules.with_casts_of(&semantics.rules()))
    }

    /// Decodes the file called `name`. Its language is `lang`, or else the one that its extension says.
    pub fn open(&self, name: &str, bytes: &[u8], lang: Option<&str>) -> Result<Document, Diagnostic> {
        Document::decoded(name, bytes, self.language(name, lang)?)
    }

    /// Whether the extension of `path` is that of a language.
    pub fn reads(&self, path: &Path) -> bool {
        self.language(&path.to_string_lossy(), None).is_ok()
    }

    /// The front-end for a file, or `None` for core text.
    pub fn language(&self, name: &str, lang: Option<&str>) -> Result<Option<Arc<dyn Language>>, Diagnostic> {
        let extension = Path::new(name).extension().map(|extension| extension.to_string_lossy());
        let word = lang.or(extension.as_deref()).unwrap_or_default().to_lowercase();
        if word == CORE_TEXT || (lang.is_some() && word == System::Core.name()) {
            return Ok(None);
        }
        let fits = |language: &&Arc<dyn Language>| {
            language.extension() == word || (lang.is_some() && language.name() == word)
        };
        self.languages.iter().find(fits).cloned().map(Some).ok_or_else(|| {
            let known = self.languages.iter().map(|language| (language.name(), language.extension()));
            let known: Vec<String> =
                known.chain([(CORE_TEXT, CORE_TEXT)]).map(|(name, ext)| format!("{name} (.{ext})")).collect();
            let message = match lang {
                Some(lang) => format!("there is no language called `{lang}`"),
                None if word.is_empty() => "there is no extension to tell the language by".to_owned(),
                None => format!("the extension .{word} is not that of a known language"),
            };
            Diagnostic::new(Span::NONE, message)
                .help(format!("give --lang one of {}", text::list(&known, "or")))
        })
    }
}
