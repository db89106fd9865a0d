//! The matrix as JUnit XML, a test case for each machine.

use html_escape::encode_double_quoted_attribute as escape;

use super::Matrix;
use super::expect::Change;
use super::run::Run;
use crate::formats::cp437;

impl Matrix {
    /// With `changes`, a machine fails if it changed; without, unless it exits with code 0.
    pub fn junit(&self, title: &str, changes: Option<&[Change]>) -> String {
        let mut cases: Vec<(&str, Option<String>, String)> = Vec::new();
        for run in &self.runs {
            cases.push((&run.name, failure(run, changes), run.outcome.screen.join("\n")));
        }
        for Change { machine, what } in changes.unwrap_or_default() {
            if cases.iter().all(|(name, ..)| name != machine) {
                cases.push((machine, Some(what.clone()), String::new()));
            }
        }
        let title = cp437::printable(title);
        let title = escape(&title);
        let failure_count = cases.iter().filter(|(_, failure, _)| failure.is_some()).count();
        let counts = format!(r#"tests="{}" failures="{failure_count}" errors="0""#, cases.len());
        let cases = cases.iter().map(|(name, failure, screen)| {
            let failure = failure.as_ref().map_or(String::new(), |message| {
                format!("      <failure message=\"{}\"/>\n", escape(&cp437::printable(message)))
            });
            format!(
                "    <testcase classname=\"{title}\" name=\"{}\">\n{failure}      \
                 <system-out>{}</system-out>\n    </testcase>\n",
                escape(name),
                escape(screen)
            )
        });
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n  \
             <testsuite name=\"{title}\" {counts}>\n{}  </testsuite>\n</testsuites>\n",
            cases.collect::<String>()
        )
    }
}

fn failure(run: &Run, changes: Option<&[Change]>) -> Option<String> {
    let Some(changes) = changes else {
        return (run.outcome.exit_code != 0).then(|| run.outcome.message.clone());
    };
    let own = changes.iter().filter(|change| change.machine == run.name);
    let messages: Vec<&str> = own.map(|change| change.what.as_str()).collect();
    (!messages.is_empty()).then(|| messages.join(". "))
}
