//! `beige matrix`.

use serde_json::{Value, json};

use crate::common::{Scratch, data};
use crate::scratch;

const SAMPLE: [&str; 5] = ["matrix", "disk1.img", "disk2.img", "--keys", "C{ENTER}{ENTER}"];

fn result(scratch: &Scratch, arguments: &[&str]) -> Value {
    let ran = scratch.beige(&[arguments, &["--json", "-"]].concat()).exits(0);
    serde_json::from_str(&ran.stdout).unwrap()
}

/// The place and the question of the first probe that tells two machines apart.
fn parting(result: &Value, machines: [&str; 2]) -> String {
    let mut differences = result["differences"].as_array().unwrap().iter();
    let probe = &differences.find(|pair| pair["machines"] == json!(machines)).unwrap()["probe"];
    format!("{} {}", probe["place"].as_str().unwrap(), probe["question"].as_str().unwrap())
}

#[test]
fn the_sample_parts_at_its_card_test_and_the_host_is_not_written() {
    let scratch = scratch();
    let result = result(&scratch, &[&SAMPLE[..], &["--drive", "C=out"]].concat());
    assert!(!scratch.path("out").exists());
    assert_eq!(result["differences"].as_array().unwrap().len(), 28);
    for (machines, probe) in [
        (["mda", "hercules"], "3BAh bit 7"),
        (["cga", "tandy"], "model byte"),
        (["cga", "ega"], "AH=12h"),
        (["mcga", "vga"], "AX=1A00h"),
    ] {
        let found = parting(&result, machines);
        assert!(found.contains("STUDIO.IEA:22 ColorCard") && found.contains(probe), "{found}");
    }
    scratch.beige(&SAMPLE).exits(0).says("A graphics card is needed.").says(r"C:\STUDIO\GO.BAT");
}

#[test]
fn a_product_is_grouped_and_a_probe_that_made_no_difference_is_not_blamed() {
    let scratch = Scratch::new();
    scratch.write("A.TXT", "x = ColorCard + DosVersion\nif (MemorySize < 512) exit 3\n");
    let lists = ["--machine", "cga,vga", "--memory", "256,640", "--dos-version", "2.11,5.00"];
    let result = result(&scratch, &[&["matrix", "A.TXT"][..], &lists].concat());
    let small =
        ["cga 256K DOS 2.11", "cga 256K DOS 5.00", "vga 256K DOS 2.11", "vga 256K DOS 5.00"];
    assert_eq!(result["groups"][0]["machines"], json!(small));
    assert_eq!(result["groups"].as_array().unwrap().len(), 2);
    assert_eq!(result["differences"][0]["probe"]["answers"], json!(["256 KB", "640 KB"]));
}

#[test]
fn a_program_parts_at_the_instruction_that_asked() {
    let result = result(&scratch(), &["matrix", "probe.com"]);
    assert!(parting(&result, ["cga", "vga"]).contains(":0105 model byte"));
    assert!(parting(&result, ["mda", "hercules"]).contains("3BAh bit 7"));
}

#[test]
fn expect_passes_on_a_result_of_the_first_format_and_names_each_change() {
    let scratch = scratch();
    let saved = data("lab/matrix-1.json");
    let options =
        ["--machine", "mda,cga", "--expect", saved.to_str().unwrap(), "--junit", "out.xml"];
    let same = [&SAMPLE[..], &options].concat();
    scratch.beige(&same).exits(0);
    assert!(scratch.read_text("out.xml").contains(r#"tests="2" failures="0""#));
    let ran = scratch.beige(&[&same[..], &["--set", "ColorCard=7"]].concat()).exits(1);
    ran.says("changed on mda: the ending: was exit code 2; is exit code 0");
    assert!(scratch.read_text("out.xml").contains(r#"tests="2" failures="1""#));

    for (json, message) in [(r#"{"version": 2}"#, "format 2"), ("[", "not what")] {
        scratch.write("bad.json", json);
        scratch.beige(&[&SAMPLE[..], &["--expect", "bad.json"]].concat()).exits(125).says(message);
    }
}

#[test]
fn guest_text_stays_text() {
    let scratch = Scratch::new();
    scratch.write(
        "A.TXT",
        "say \"<script>&]]>\" + int_to_chr$ 27 + int_to_chr$ 34 + \"\" + ColorCard\n",
    );
    let ran = scratch.beige(&["matrix", "A.TXT", "--html", "a.html", "--junit", "a.xml"]).exits(0);
    ran.says("<script>&]]>←\"3");
    for name in ["a.html", "a.xml"] {
        let text = scratch.read_text(name);
        assert!(
            text.contains("&lt;script&gt;&amp;]]&gt;←&quot;3") && !text.contains("<script"),
            "{name}"
        );
    }
    assert_eq!(scratch.read_text("a.html").matches("data:image/png;base64,iVBOR").count(), 8);
}

#[test]
fn a_guest_that_never_ends_or_a_pc_that_cannot_be_built_is_a_row_of_the_table() {
    let scratch = Scratch::new();
    scratch.write("A.TXT", ":a\ngoto a\n");
    let options = ["--seconds", "0.3", "--machine", "mda,cga", "--second-card", "mda"];
    let result = result(&scratch, &[&["matrix", "A.TXT"][..], &options].concat());
    assert_eq!(
        [&result["runs"][0]["ending"], &result["runs"][1]["ending"]],
        ["error", "time-limit"]
    );
    scratch.beige(&["matrix", "A.TXT", "--start", "NOTHING"]).exits(125);
}
