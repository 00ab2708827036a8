//! What the Racket and Thorn front-ends say about faulty programs, and that no text makes them panic.
#![cfg(test)]

use kafka_racket::Racket;
use kafka_sources::Language;
use kafka_thorn::Thorn;

/// Each language with its faulty and its valid programs.
const LANGUAGES: [(&dyn Language, &str, &str); 2] = [
    (&Racket, include_str!("racket/errors.txt"), include_str!("racket/programs.txt")),
    (&Thorn, include_str!("thorn/errors.txt"), include_str!("thorn/programs.txt")),
];

/// The case that `language` makes of the program in `case`: its marked place, and its message.
fn check(language: &dyn Language, case: &str) -> String {
    let mut text = case.rsplit_once("\n=> ").unwrap().0.replace(['«', '»'], "");
    let Err(error) = language.parse(&text) else { return format!("{text}\n=> accepted\n") };
    assert!(error.help.is_some() || !error.message.ends_with("outside KafKa"), "no help for {text}");
    let range = error.span().range().unwrap();
    text.insert(range.end, '»');
    text.insert(range.start, '«');
    format!("{text}\n=> {error}\n")
}

#[test]
fn each_error_names_its_cause_and_its_place() {
    let mut failures = Vec::new();
    for (language, errors, _) in LANGUAGES {
        let found = errors.split("===\n").skip(1).map(|case| (check(language, case), case));
        failures.extend(found.filter(|(found, case)| found != case).map(|(found, _)| found));
    }
    assert!(failures.is_empty(), "these differ from their cases:\n===\n{}", failures.join("===\n"));
}

/// A seeded source of numbers below a bound.
fn dice(mut state: u64) -> impl FnMut(usize) -> usize {
    move |bound| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    }
}

#[test]
fn a_damaged_program_is_read_and_printed_or_has_a_place_in_its_text() {
    let mut roll = dice(2017);
    for (language, _, programs) in LANGUAGES {
        let programs = programs.split("\n=== ").skip(1).map(|case| case.split_once('\n').unwrap().1);
        let programs =
            programs.map(|case| case.split("\n=> ").next().unwrap().split("\n---").next().unwrap());
        let mut accepted = 0;
        for program in programs {
            let words: Vec<&str> = program.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
            for _ in 0..100 {
                let (mut words, at, other) = (words.clone(), roll(words.len()), roll(words.len()));
                match roll(6) {
                    0 => words.truncate(at),
                    1 => drop(words.remove(at)),
                    2 => words.swap(at, other),
                    3 => words.insert(at, words[other]),
                    4 => words[at] = words[other],
                    _ => words.insert(at, ["é", "\"", "\\", "#", "$(", "|", "`", " . ", "★", "\0"][roll(10)]),
                }
                let text = words.concat();
                match language.parse(&text) {
                    Ok(parsed) => accepted += usize::from(language.print(&parsed.program).is_ok()),
                    Err(error) => {
                        assert!(text.get(error.span().range().unwrap()).is_some(), "{error}: {text}")
                    }
                }
            }
        }
        assert!(accepted > 100, "only {accepted} damaged programs reach the {} printer", language.name());
    }
}

#[test]
fn deep_and_long_programs_overflow_no_stack() {
    let nest =
        |open: &str, core: &str, close: &str, n| format!("{}{core}{}", open.repeat(n), close.repeat(n));
    let programs: [(&dyn Language, String); 14] = [
        (&Racket, nest("(- ", "70707", ")", 10_000)),
        (&Racket, nest("(send ", "70707", " m 1)", 2_500)),
        (&Racket, nest("(let ([x 1]) ", "70707", ")", 2_500)),
        (&Racket, nest("(lambda (x) ", "70707", ")", 2_500)),
        (&Racket, nest("(module+ main ", "", ")", 2_500) + "70707"),
        (&Racket, format!("(cast 70707 {})", nest("(Vectorof ", "Any", ")", 2_500))),
        (&Racket, format!("(cond {})", "[#f 70707]".repeat(2_500))),
        (&Racket, "(void 70707)\n".repeat(20_000)),
        (&Thorn, nest("!(", "70707", ")", 10_000)),
        (&Thorn, nest("", "f(70707)", ".m(1)", 2_500)),
        (&Thorn, nest("{ x = 1; ", "70707", "}", 2_500)),
        (&Thorn, nest("if (a) 1 else ", "70707", "", 2_500)),
        (&Thorn, format!("70707 as {}", nest("[", "dyn", "]", 2_500))),
        (&Thorn, "70707\n".repeat(20_000)),
    ];
    for (language, text) in programs {
        let printed = language.print(&language.parse(&text).unwrap().program).unwrap();
        assert_eq!(printed.matches("70707").count(), text.matches("70707").count(), "{text:.40}");
    }
    for (language, ..) in LANGUAGES {
        let error = language.parse(&nest("[", "1", "]", 60_000)).unwrap_err();
        assert_eq!(error.message, "this nests deeper than the limit of 10000 levels");
    }
}

#[test]
fn the_first_typed_module_names_the_semantics() {
    let cases = [
        ("#lang racket", "racket"),
        ("#lang typed/racket/base", "racket"),
        ("#lang typed/racket/shallow", "transient"),
        ("#lang typed/racket/base/optional", "typescript"),
        ("#lang racket (module t typed/racket/shallow)", "transient"),
        ("(module t typed/racket/optional 1)", "typescript"),
    ];
    for (text, semantics) in cases {
        assert_eq!(Racket.parse(text).unwrap().semantics, Some(semantics), "{text}");
    }
}
