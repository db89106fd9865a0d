//! Parsers for the values of options.

use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::dos::DosVersion;
use crate::frontend::Speed;
use crate::machine::FarPointer;
use crate::machine::log::Channel;
use crate::{Card, CpuModel, Encoding, Language, Model, Monitor};

/// Takes one of the names, in either letter case. A name may be followed by `|` and an alias.
fn choice<T: Copy + Send + Sync + 'static>(
    table: Vec<(&'static str, T, &'static str)>,
) -> impl TypedValueParser<Value = T> {
    let describe = |&(names, _, help): &(&'static str, T, &'static str)| {
        let mut names = names.split('|');
        PossibleValue::new(names.next().unwrap_or_default()).aliases(names).help(help)
    };
    PossibleValuesParser::new(table.iter().map(describe)).try_map(move |given: String| {
        let row = table
            .iter()
            .find(|(names, ..)| names.split('|').any(|name| name.eq_ignore_ascii_case(&given)));
        row.map(|&(_, value, _)| value).ok_or("not one of the possible values")
    })
}

pub fn model() -> impl TypedValueParser<Value = Model> {
    choice(
        Model::ALL
            .iter()
            .map(|&model| (model.name(), model, model.profile().description))
            .collect(),
    )
}

pub const CPUS: [(&str, CpuModel, &str); 4] = [
    ("8088", CpuModel::I8088, "4.77 MHz"),
    ("8086", CpuModel::I8086, "8 MHz"),
    ("286|80286", CpuModel::I286, "8 MHz"),
    ("386|80386", CpuModel::I386, "33 MHz"),
];

pub fn cpu() -> impl TypedValueParser<Value = CpuModel> {
    choice(CPUS.into())
}

pub fn second_card() -> impl TypedValueParser<Value = Card> {
    choice(vec![
        ("mda", Card::Mda, "beside a colour card"),
        ("hercules", Card::Hercules, "beside a colour card"),
        ("cga", Card::Cga, "beside a monochrome card"),
        ("ega", Card::Ega, "beside an MDA, Hercules or CGA"),
        ("vga", Card::Vga, "beside an MDA, Hercules or CGA"),
    ])
}

pub fn monitor() -> impl TypedValueParser<Value = Monitor> {
    choice(vec![
        ("colour|color|rgb", Monitor::Colour, "the usual one for a colour card"),
        (
            "composite",
            Monitor::Composite,
            "a television, which makes colours of CGA's dot patterns",
        ),
        (
            "green|mono|monochrome",
            Monitor::Green,
            "monochrome; an EGA or VGA then starts in mode 7",
        ),
        ("amber", Monitor::Amber, "monochrome"),
        ("white", Monitor::White, "monochrome"),
    ])
}

pub fn language() -> impl TypedValueParser<Value = Language> {
    choice(vec![
        ("ea", Language::Ea, "Electronic Arts' install scripts"),
        ("epi", Language::Epi, "TOP's External Program Interface"),
        ("fido", Language::Fido, "Fido's modem scripts"),
        ("onslaught", Language::Onslaught, "NScripter picture novels"),
        ("sakura", Language::Sakura, "SuperSakura picture novels"),
    ])
}

pub fn encoding() -> impl TypedValueParser<Value = Encoding> {
    choice(vec![
        ("auto", Encoding::Auto, "told from the content"),
        ("cp437|437|ibm437", Encoding::Cp437, "the PC's own"),
        ("utf-8|utf8", Encoding::Utf8, "with or without a byte-order mark"),
        ("utf-16le|utf16le|utf-16|utf16", Encoding::Utf16Le, "as Windows saves \"Unicode\""),
        ("utf-16be|utf16be", Encoding::Utf16Be, "high byte first"),
        ("shift-jis|sjis|shift_jis|cp932", Encoding::ShiftJis, "Japanese games"),
        ("windows-1252|cp1252|latin1|latin-1", Encoding::Windows1252, "as Windows saves \"ANSI\""),
        ("viewer", Encoding::Viewer, "the Cartooners File Viewer's export, without its headings"),
    ])
}

pub fn channel() -> impl TypedValueParser<Value = Channel> {
    choice(vec![
        ("script", Channel::Script, "each statement"),
        ("probes", Channel::Probes, "each look at the hardware, in plain words"),
        ("int", Channel::Int, "each software interrupt"),
        ("ports", Channel::Ports, "each port access"),
        ("files", Channel::Files, "each file operation"),
        ("cpu", Channel::Cpu, "each instruction, disassembled"),
    ])
}

pub fn memory_kb(text: &str) -> Result<u16, String> {
    let number = text.trim_end_matches(['K', 'k', 'B', 'b']).parse::<u16>();
    number
        .ok()
        .filter(|kb| (64..=640).contains(kb))
        .ok_or_else(|| "give a number of KB from 64 to 640".into())
}

/// `3.3` is 3.30, as it was printed on the box.
pub fn dos_version(text: &str) -> Result<DosVersion, String> {
    let (major, minor) = text.split_once('.').unwrap_or((text, "0"));
    match (major.parse::<u8>(), format!("{minor:0<2}").parse::<u8>()) {
        (Ok(major @ 1..=9), Ok(number)) if minor.len() <= 2 => {
            Ok(DosVersion { major, minor: number })
        }
        _ => Err("give a version such as 2.11 or 5.00".into()),
    }
}

pub fn poke(text: &str) -> Result<(FarPointer, u8), String> {
    let parse = || {
        let (place, value) = text.split_once('=')?;
        let (segment, offset) = place.split_once(':')?;
        let hex = |digits: &str| {
            u16::from_str_radix(digits.trim_start_matches("0x").trim_end_matches(['h', 'H']), 16)
                .ok()
        };
        Some((FarPointer::new(hex(segment)?, hex(offset)?), u8::try_from(hex(value)?).ok()?))
    };
    parse().ok_or_else(|| "give SEG:OFF=HH in hexadecimal, such as F000:C000=21".into())
}

pub fn assignment(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("give NAME=VALUE, such as ColorCard=7")?;
    Ok((name.into(), value.into()))
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text
        .trim_end_matches('s')
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "give a number of seconds, such as 10 or 0.5".into())
}

pub fn speed(text: &str) -> Result<Speed, String> {
    match (text, text.trim_end_matches('x').parse::<f64>()) {
        ("real", _) => Ok(Speed::Factor(1.0)),
        ("max", _) => Ok(Speed::Max),
        (_, Ok(factor @ 0.01..=10_000.0)) => Ok(Speed::Factor(factor)),
        _ => Err("give real, max, or a factor from 0.01 to 10000".into()),
    }
}

/// `360K`, `20M`, `1.5MB` or a number of bytes.
pub fn size_bytes(text: &str) -> Result<u64, String> {
    let upper = text.to_ascii_uppercase();
    let number = upper.trim_end_matches(['K', 'M', 'G', 'B']);
    let shift = match upper[number.len()..].trim_end_matches('B') {
        "" => Some(0),
        "K" => Some(10),
        "M" => Some(20),
        "G" => Some(30),
        _ => None,
    };
    match (number.parse::<f64>(), shift) {
        (Ok(number @ 0.0..=1e12), Some(shift)) => Ok((number * f64::from(1 << shift)) as u64),
        _ => Err(format!("{text} is not a size such as 360K or 20M")),
    }
}
