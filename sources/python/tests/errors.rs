//! Refusals and syntax errors: their words and their places.

use kafka_python::Python;
use kafka_sources::Language;

/// What is wrong with the error for `marked`, if anything.
fn check(marked: &str, message: &str) -> Option<String> {
    let Err(error) = Python.parse(&(marked.replace(['«', '»'], "") + "\n")) else {
        return Some(format!("{marked}\nwas accepted"));
    };
    let (mut found, range) = (marked.replace(['«', '»'], ""), error.span().range().unwrap_or_default());
    found.insert(range.end.min(found.len()), '»');
    found.insert(range.start, '«');
    let helps = error.help.is_some() || !message.ends_with("outside KafKa");
    (found != marked || error.message != message || !helps)
        .then(|| format!("{found}\n=> {}\nbut expected\n{marked}\n=> {message}", error.message))
}

#[test]
fn each_error_names_its_cause_and_its_place() {
    let cases = include_str!("errors.txt").split("===\n").skip(1);
    let cases = cases.map(|case| case.trim_end().rsplit_once("\n=> ").unwrap());
    let failures: Vec<String> = cases.filter_map(|(marked, message)| check(marked, message)).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}
