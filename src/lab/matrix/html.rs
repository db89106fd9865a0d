//! The matrix as one page that needs no other file and runs no script.

use std::collections::BTreeSet;

use base64::prelude::{BASE64_STANDARD, Engine};
use html_escape::encode_double_quoted_attribute as escape;

use super::run::Run;
use super::table::{NO_PROBE, Parting, describe_file};
use super::{Group, Matrix};
use crate::machine::video::Picture;

const STYLE: &str = include_str!("page.css");

pub type EncodePng = fn(&Picture) -> Vec<u8>;

impl Matrix {
    pub fn html(&self, title: &str, encode_png: EncodePng) -> String {
        let cards = self.groups.iter().flat_map(|group| {
            group.members.iter().map(move |&index| card(group, &self.runs[index], encode_png))
        });
        format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>beige matrix: {title}</title>
<style>
{STYLE}</style>
</head>
<body>
<h1>{title} <small>{summary}</small></h1>
<div class="cards">
{cards}</div>
{partings}{probes}{files}</body>
</html>
"#,
            title = escape(title),
            summary = self.summary(),
            cards = cards.collect::<String>(),
            partings = section("The first probe whose answer differed", &self.parting_rows()),
            probes = section("All probes", &self.probe_rows()),
            files = section("Files written", &self.file_rows()),
        )
    }

    fn parting_rows(&self) -> Vec<String> {
        let rows = self.partings().into_iter().map(|Parting { probe, pairs, answers }| {
            let answers = answers.iter().map(|(answer, machines)| {
                format!("<div><b>{}</b>: {}</div>", machines.join(", "), escape(answer))
            });
            let (place, question) = probe.unwrap_or(("", NO_PROBE));
            let (answers, pairs) = (answers.collect::<String>(), pairs.join(" "));
            format!(
                "{}<td>{answers}</td><td class=\"pairs\">{pairs}</td>",
                probe_cell(place, question)
            )
        });
        [heading_cells(["Probe", "Answers", "Groups that it parts"])]
            .into_iter()
            .chain(rows)
            .collect()
    }

    fn probe_rows(&self) -> Vec<String> {
        let rows = self.probes.rows().into_iter().filter_map(|positions| {
            let probes = self.runs.iter().zip(positions);
            let probes: Vec<_> = probes.map(|(run, at)| at.map(|at| &run.probes[at])).collect();
            let first = probes.iter().flatten().next()?;
            let answers = probes.iter().map(|probe| probe.map(|probe| probe.answer.clone()));
            Some(
                probe_cell(&first.place, &first.question)
                    + &answer_cells(answers.collect(), "not asked"),
            )
        });
        [self.machine_headings("Probe")].into_iter().chain(rows).collect()
    }

    /// Those that differ come first.
    fn file_rows(&self) -> Vec<String> {
        let differing = Self::differing_files(self.outcomes().filter(|of| !of.files.is_empty()));
        let files = self.outcomes().flat_map(|outcome| &outcome.files);
        let mut others: BTreeSet<&str> = files.map(|file| file.path.as_str()).collect();
        differing.iter().for_each(|path| _ = others.remove(path));
        let rows = differing.into_iter().chain(others).map(|path| {
            let files = self.runs.iter().map(|run| run.outcome.file(path));
            let versions = files.map(|file| file.map(|file| describe_file(Some(file))));
            format!(
                "<th><code>{}</code></th>{}",
                escape(path),
                answer_cells(versions.collect(), "not written")
            )
        });
        [self.machine_headings("File")].into_iter().chain(rows).collect()
    }

    fn machine_headings(&self, first: &str) -> String {
        heading_cells([first].into_iter().chain(self.runs.iter().map(|run| run.name.as_str())))
    }
}

fn card(group: &Group, run: &Run, encode_png: EncodePng) -> String {
    let picture = run.picture.as_ref().map_or(String::new(), |picture| {
        let png = BASE64_STANDARD.encode(encode_png(picture));
        format!("<img alt=\"The last screen on {}\" src=\"data:image/png;base64,{png}\">", run.name)
    });
    let notices = run.notices.iter().map(|notice| format!("<p>{}</p>", escape(notice)));
    format!(
        "<figure>{picture}<figcaption><span class=\"group\">{}</span> <b>{}</b> \
         <span class=\"{}\">{}</span><details><summary>{}</summary><pre>{}</pre>{}</details>\
         </figcaption></figure>\n",
        group.name,
        run.name,
        if run.outcome.exit_code == 0 { "good" } else { "bad" },
        escape(&run.outcome.message),
        escape(if run.last_words.is_empty() { "(no text)" } else { &run.last_words }),
        escape(&run.outcome.screen.join("\n")),
        notices.collect::<String>(),
    )
}

/// The first row has the headings; with no other row there is no section.
fn section(title: &str, rows: &[String]) -> String {
    let [headings, rows @ ..] = rows else { return String::new() };
    if rows.is_empty() {
        return String::new();
    }
    format!(
        "<h2>{title}</h2>\n<div class=\"wide\"><table>\n<thead><tr>{headings}</tr></thead>\n\
         <tr>{}</tr>\n</table></div>\n",
        rows.join("</tr>\n<tr>")
    )
}

fn heading_cells<'a>(headings: impl IntoIterator<Item = &'a str>) -> String {
    headings.into_iter().map(|heading| format!("<th>{heading}</th>")).collect()
}

fn probe_cell(place: &str, question: &str) -> String {
    format!("<th>{}<br><code>{}</code></th>", escape(question), escape(place))
}

/// Equal neighbours share a cell, and where the values differ each has a tint of its own.
fn answer_cells(values: Vec<Option<String>>, absent: &str) -> String {
    const TINT_COUNT: usize = 6;
    let mut distinct: Vec<&String> = Vec::new();
    for value in values.iter().flatten() {
        if !distinct.contains(&value) {
            distinct.push(value);
        }
    }
    let cells = values.chunk_by(|left, right| left == right).map(|equals| {
        let class = match distinct.iter().position(|&known| Some(known) == equals[0].as_ref()) {
            None => "absent".into(),
            Some(_) if distinct.len() == 1 => "same".into(),
            Some(index) => format!("tint{}", index % TINT_COUNT),
        };
        let text = escape(equals[0].as_deref().unwrap_or(absent));
        format!("<td colspan=\"{}\" class=\"{class}\">{text}</td>", equals.len())
    });
    cells.collect()
}
