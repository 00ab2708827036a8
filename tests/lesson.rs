//! Runs the lesson and the tutorial. A `js` block is saved under the last `NAME.source` that the text before it mentions. In a
//! `console` block each `$` line is run, and must print what follows it, where `…` stands for any text.
#![allow(clippy::unwrap_used)]

mod support;

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Stdio;

/// What `line` prints, on both streams in order.
fn run(line: &str, folder: &Path) -> String {
    let (line, target) = line.split_once(" > ").map_or((line, None), |(line, file)| (line, Some(file)));
    let mut command = support::command();
    command.args(line.strip_prefix("kafka ").unwrap().split(' ')).current_dir(folder);
    if line.starts_with("kafka serve") {
        let mut server = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let address = BufReader::new(server.stdout.take().unwrap()).lines().next();
        let _ = (server.kill(), server.wait());
        return address.unwrap().unwrap();
    }
    let screen = File::create(folder.join("screen")).unwrap();
    let out = target.map_or_else(|| screen.try_clone(), |file| File::create(folder.join(file))).unwrap();
    let status = command.stdout(out).stderr(screen).status().unwrap();
    assert!(matches!(status.code(), Some(0 | 1)), "{line} ended with {status}");
    assert!(
        target.is_none_or(|file| folder.join(file).metadata().unwrap().len() > 0),
        "{line} wrote nothing"
    );
    fs::read_to_string(folder.join("screen")).unwrap()
}

fn matches(pattern: &str, text: &str) -> bool {
    let Some((first, pattern)) = pattern.split_once('…') else { return pattern == text };
    let Some(text) = text.strip_prefix(first) else { return false };
    // An ellipsis on a line of its own may stand for no line at all.
    let pattern =
        if first.is_empty() || first.ends_with('\n') { pattern.trim_start_matches('\n') } else { pattern };
    (0..=text.len()).filter_map(|start| text.get(start..)).any(|rest| matches(pattern, rest))
}

#[test]
fn the_lesson_and_the_tutorial_print_what_they_say() {
    [include_str!("../docs/lesson.md"), include_str!("../docs/tutorial.md")].into_iter().for_each(follow);
}

fn follow(lesson: &str) {
    let (folder, mut commands) = (tempfile::tempdir().unwrap(), 0);
    let pieces: Vec<&str> = lesson.split("```").collect();
    for pair in pieces.chunks_exact(2) {
        match pair[1].split_once('\n').unwrap() {
            ("js", program) => {
                let name = pair[0].rsplit('`').find(|word| word.ends_with(".source")).unwrap();
                fs::write(folder.path().join(name), program).unwrap();
            }
            ("console", session) => {
                for exchange in session.split("$ ").skip(1) {
                    let (line, expected) = exchange.split_once('\n').unwrap();
                    let printed = run(line, folder.path());
                    assert!(
                        matches(expected.trim_end(), &printed) || matches(expected, &printed),
                        "{line} printed\n{printed}"
                    );
                    commands += 1;
                }
            }
            (kind, _) => panic!("a block of unknown kind {kind}"),
        }
    }
    assert_eq!(commands, lesson.matches("\n$ kafka").count());
}
