//! Damaged programs never crash a parser, the checker or a run, and never exhaust time or memory.
//!
//! A mutation moves whole tokens, bracketed groups and lines within and between the valid programs of a language, so
//! most results get far into the reader. `MUTATIONS` and `MUTATION_SEED` set the number for each language and the seed.
#![cfg(unix)]
#![allow(clippy::unwrap_used)]

mod support;

use std::ops::Range;
use std::path::Path;
use std::process::Command;

use kafka_semantics_tests::Dice;

/// The caps on the check of one batch: KiB of address space, and seconds of CPU.
const CAPS: &str = "ulimit -v 3000000 2>/dev/null; ulimit -t 60";
const BATCH: usize = 500;

/// Each extension, the folders and tables that hold its programs, and awkward words to put in.
const LANGUAGES: [(&str, &str, &str); 7] = [
    ("js", "examples javascript/litmus", "this new __proto__ prototype null /*: */ => in"),
    (
        "ts",
        "examples javascript tests/faithful/typescript.txt tests/wide/typescript.txt",
        "super() super.m this arguments new.target #p => ` <T> as",
    ),
    (
        "py",
        "examples litmus/paper benchmarks/programs tests/faithful/python.txt tests/wide/python.txt",
        "super() self lambda: global nonlocal * @ f'{",
    ),
    (
        "rkt",
        "examples litmus/paper tests/faithful/racket.txt tests/wide/racket.txt",
        "(super-new) this #; ' . #:when (module+ (require",
    ),
    ("th", "examples litmus/paper", "this like dyn"),
    ("source", "examples litmus/conformance/named", "super() super.m this return break ?"),
    ("kafka", "examples tests/released", "this that <|any|> @"),
];

fn programs(path: &Path, extension: &str, found: &mut Vec<String>) {
    match path.extension().and_then(|it| it.to_str()) {
        None if path.is_dir() => {
            let mut entries: Vec<_> = path.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
            entries.sort();
            entries.iter().for_each(|entry| programs(entry, extension, found));
        }
        Some("txt") if path.starts_with("tests") => {
            let table = std::fs::read_to_string(path).unwrap();
            found.extend(support::cases(&table).map(|case| case[1].to_owned()));
        }
        Some(own) if own == extension => found.push(std::fs::read_to_string(path).unwrap()),
        _ => {}
    }
}

/// The words, the marks, the lines, and the bracketed groups with and without the word before them.
fn pieces(text: &str) -> [Vec<Range<usize>>; 4] {
    let ([mut words, mut marks, mut lines, mut groups], mut open) =
        (<[Vec<Range<usize>>; 4]>::default(), Vec::new());
    for (at, c) in text.char_indices() {
        let (end, touching) =
            (at + c.len_utf8(), words.last().filter(|word| word.end == at).map(|word| word.start));
        match c {
            _ if c.is_alphanumeric() || c == '_' => {
                words.pop_if(|_| touching.is_some());
                words.push(touching.unwrap_or(at)..end);
            }
            '(' | '[' | '{' => open.push([at, touching.unwrap_or(at)]),
            ')' | ']' | '}' => groups.extend(open.pop().into_iter().flatten().map(|start| start..end)),
            '\n' => lines.push(lines.last().map_or(0, |line| line.end)..end),
            _ => marks.extend((c != ' ').then_some(at..end)),
        }
    }
    [words, marks, lines, groups]
}

fn mutate(mut text: String, donor: &str, words: &str, dice: &mut Dice) -> String {
    let kind = dice.weighted(&[(3, 0), (1, 1), (3, 2), (4, 3)]);
    let donor = if dice.chance(70) { text.clone() } else { donor.to_owned() };
    let (Some(place), Some(from)) = (pick(&pieces(&text)[kind], dice), pick(&pieces(&donor)[kind], dice))
    else {
        return text;
    };
    let (old, new) = (&text[place.clone()], &donor[from]);
    let new = match dice.below(8) {
        0 => String::new(),
        1 => pick(&words.split(' ').collect::<Vec<_>>(), dice).unwrap().to_owned(),
        2 => format!("{old}{new}"),
        3 => old.repeat(2 + dice.below(40)),
        _ => new.to_owned(),
    };
    text.replace_range(place, &new);
    text
}

fn pick<T: Clone>(items: &[T], dice: &mut Dice) -> Option<T> {
    (!items.is_empty()).then(|| items[dice.below(items.len())].clone())
}

/// How many verdicts `compare` gives on `files`, or else the report on one that it does not survive.
fn survives(folder: &Path, files: &[String]) -> Result<usize, String> {
    let semantics = match files[0].rsplit('.').next() {
        Some("ts") => "typescript,racket,prod-fts,safe-ts",
        Some("js") => "sjs,flow,javascript",
        _ => "thorn,racket",
    };
    let mut command = Command::new("sh");
    command.args([
        "-c",
        &format!("{CAPS}; exec \"$@\""),
        "sh",
        env!("CARGO_BIN_EXE_kafka"),
        "compare",
        "--json",
    ]);
    let ran =
        command.args(["--fuel", "2000", "-s", semantics]).args(files).current_dir(folder).output().unwrap();
    let (out, err) = (String::from_utf8_lossy(&ran.stdout), String::from_utf8_lossy(&ran.stderr));
    if matches!(ran.status.code(), Some(0 | 2))
        && !err.contains("panicked at")
        && !err.contains("soundness is broken")
    {
        return Ok(out.lines().filter(|line| line.contains("\"steps\"")).count());
    }
    match files.split_at(files.len() / 2) {
        ([], [only]) => Err(format!(
            "{}: {err:.600}\n{}",
            ran.status,
            std::fs::read_to_string(folder.join(only)).unwrap()
        )),
        (front, back) => {
            survives(folder, front).and(survives(folder, back)).and(Err(format!("{}", ran.status)))
        }
    }
}

#[test]
fn no_mutation_of_a_valid_program_crashes_or_hangs() {
    let setting = |name: &str, default: usize| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let (folder, mut dice) = (tempfile::tempdir().unwrap(), Dice::new(setting("MUTATION_SEED", 1) as u64));
    for (extension, places, words) in LANGUAGES {
        let mut valid = Vec::new();
        places.split(' ').for_each(|place| {
            programs(&Path::new(env!("CARGO_MANIFEST_DIR")).join(place), extension, &mut valid)
        });
        let files: Vec<_> = (0..BATCH).map(|n| format!("{n}.{extension}")).collect();
        for _ in 0..setting("MUTATIONS", BATCH).div_ceil(BATCH) {
            for file in &files {
                let (first, donor) = (pick(&valid, &mut dice).unwrap(), pick(&valid, &mut dice).unwrap());
                let text = (0..=dice.below(3)).fold(first, |text, _| mutate(text, &donor, words, &mut dice));
                std::fs::write(folder.path().join(file), text).unwrap();
            }
            let verdicts =
                survives(folder.path(), &files).unwrap_or_else(|report| panic!("{extension}: {report}"));
            assert!(verdicts > BATCH / 50, "only {verdicts} verdicts on the mutations of {extension} files");
        }
    }
}
