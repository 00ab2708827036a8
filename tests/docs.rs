//! The manual's programs run as it says, and its links lead somewhere.
#![allow(clippy::unwrap_used)]

mod support;

use std::path::PathBuf;

fn pages() -> Vec<(PathBuf, String)> {
    let docs = std::fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path());
    let pages = docs
        .chain(["README.md".into()])
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

#[test]
fn programs_meet_their_expectations() {
    let mut checked = 0;
    for (path, page) in pages() {
        for block in page.split("```").skip(1).step_by(2) {
            let (lang, program) = block.split_once('\n').unwrap();
            if ["source", "kafka", "ts", "thorn", "racket", "python"].contains(&lang)
                && program.contains(" expect ")
            {
                let ran = support::piped(&["litmus", "--lang", lang, "-"], program);
                assert_eq!(ran.status, 0, "{path:?}: {}", ran.err);
                checked += 1;
            }
        }
    }
    assert!(checked >= 3, "{checked}");
}

#[test]
fn links_lead_to_files() {
    for (path, page) in pages() {
        let prose: String = page.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(
                link.contains("://") || path.with_file_name(link).exists() || link.is_empty(),
                "{path:?} links to {link}"
            );
        }
    }
}
