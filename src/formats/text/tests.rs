use super::*;

const SCRIPT: &str = "say \"╔═ café →\"\n\nexit 1\n";
const CLEAN: &[u8] = b"say \"\xC9\xCD caf\x82 \x1A\"\n\nexit 1\n";

fn read(bytes: &[u8]) -> Vec<u8> {
    to_cp437(bytes, Encoding::Auto).unwrap()
}

fn every_encoding(text: &str) -> Vec<Vec<u8>> {
    let mut files = vec![cp437::encode_lossy(text)];
    for text in [text.to_string(), format!("\u{FEFF}{text}")] {
        files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        files.push(text.into_bytes());
    }
    files
}

#[test]
fn every_encoding_line_end_and_padding_gives_the_same_bytes() {
    for line_end in ["\n", "\r", "\r\n"] {
        for ending in ["", "\x1A", "\x1Aleft over"] {
            for file in every_encoding(&(SCRIPT.replace('\n', line_end) + ending)) {
                for padding in [&b""[..], b"\x1A", b"\x1A\x1A\x1A\x1A", b"\0\0\0"] {
                    assert_eq!(read(&[&file, padding].concat()), CLEAN, "{file:?} {padding:?}");
                }
            }
        }
    }
}

#[test]
fn padding_may_follow_a_last_line_with_no_end() {
    assert_eq!(read(b"exit 1\x1A\x1A\r\n"), b"exit 1");
    assert_eq!(read(b"\x1A"), b"");
}

#[test]
fn an_export_keeps_its_line_numbers_and_its_header() {
    let export = "[Script]\r\n[Header]\r\n01 02 03 04 05 06 07 08 09 FF\r\n[Code]\r\nÉÍ\u{82}\r";
    assert_eq!(read(export.as_bytes()), b"\n\n\n\n\xC9\xCD\x82\n");
    let (found, script) = read_cp437(export.as_bytes(), Encoding::Auto).unwrap();
    assert_eq!(found.unwrap().header, [1, 2, 3, 4, 5, 6, 7, 8, 9, 0xFF]);
    assert_eq!(script, b"\xC9\xCD\x82\n");
    assert_eq!(read("[Script]\n[Code]\nº".as_bytes()), b"\n\n\xBA");
}

#[test]
fn the_option_settles_what_is_ambiguous() {
    assert_eq!(read(b"\xC9\xBB"), b"\xC9\xBB", "box corners, though also valid UTF-8");
    assert_eq!(read(b"\xC3\xB4"), b"\x93");
    assert_eq!(to_cp437(b"\xC3\xB4", Encoding::Cp437).unwrap(), b"\xC3\xB4");
    assert_eq!(to_cp437(b"caf\xE9", Encoding::Windows1252).unwrap(), b"caf\x82");
    assert_eq!(to_cp437("ÉÍ".as_bytes(), Encoding::Viewer).unwrap(), b"\xC9\xCD");
    assert_eq!(to_unicode(b"\x82\xA0\r", Encoding::Auto, Encoding::ShiftJis).unwrap(), "あ\n");
}

#[test]
fn prettified_characters_become_plain_again() {
    assert_eq!(read("“it’s” – cafe\u{301}…".as_bytes()), b"\"it's\" - caf\x82...");
}

#[test]
fn errors_name_the_line() {
    let stray = ["╔═╗\n".as_bytes(), b"caf\xE9"].concat();
    assert_eq!(to_cp437(&stray, Encoding::Auto).unwrap_err().line, 2);
    let error = to_cp437("a\rb\r5 €".as_bytes(), Encoding::Auto).unwrap_err();
    assert!(error.to_string().starts_with("line 3: code page 437 has no '€'"), "{error}");
    let error = to_cp437(b"a\r\n\xFF!", Encoding::Utf8).unwrap_err();
    assert!(error.to_string().starts_with("line 2: not valid UTF-8"), "{error}");
}

#[test]
fn windows_1252_is_told_from_code_page_437_by_its_words() {
    for text in ["Café Müller, größe: ½", "Añadir £5", "déjà vu", "say “hello”", "it’s – so…"]
    {
        assert_eq!(
            read(&encoding_rs::WINDOWS_1252.encode(text).0),
            read(text.as_bytes()),
            "{text}"
        );
    }
    let drawn =
        ["║Setup║ ─Title─", "■Item ·next", "Straße, 5µs, 20°C", "2πr ±5 Σx", "══ a≡b", "schön πie"];
    for bytes in drawn.map(cp437::encode_lossy) {
        assert_eq!(read(&bytes), bytes);
    }
}
