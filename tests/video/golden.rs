//! A screen of every glyph and every attribute on each card, against a picture that was looked at.
//!
//! `BEIGE_BLESS=1 cargo test --test video golden` records them anew.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use beige::{Model, Picture};

use crate::common::data;
use crate::program::*;

fn test_card(model: Model) -> Picture {
    let segment = if matches!(model, Model::Mda | Model::Hercules) { 0xB000 } else { 0xB800 };
    let program = Program::default().each(0..=255_u8, |program, byte| {
        let (row, column) = (u16::from(byte / 32), u16::from(byte % 32));
        let glyph_at = (row * 2 + 1) * 160 + column * 4 + 4;
        let attribute_at = (row + 17) * 160 + column * 4 + 4;
        program.write(segment, glyph_at, &[byte]).write(
            segment,
            attribute_at,
            &[b'A', byte, b'y', byte],
        )
    });
    let boxes: [&[u8]; 5] = [
        b"\xDA\xC4\xC2\xBF\xC9\xCD\xCB\xBB \xB0\xB0",
        b"\xC3\xC4\xC5\xB4\xCC\xCD\xCE\xB9 \xB1\xB1",
        b"\xC0\xC4\xC1\xD9\xC8\xCD\xCA\xBC \xB2\xB2",
        b"\xD5\xCD\xD1\xB8\xD6\xC4\xD2\xB7 \xDB\xDB",
        b"\xD4\xCD\xCF\xBE\xD3\xC4\xD0\xBD \xDF\xDC",
    ];
    let program = program.each((1..).zip(boxes), |program, (row, codes)| {
        program.bios([0x0200, 0, 0, row << 8 | 67]).print(codes)
    });
    program.bios([0x0200, 0, 0, 0x0743]).print(model.name().as_bytes()).run(model).picture
}

fn record(path: &Path, picture: &Picture, rgb: &[u8]) {
    let mut encoder =
        png::Encoder::new(File::create(path).unwrap(), picture.width as u32, picture.height as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::High);
    encoder.write_header().unwrap().write_image_data(rgb).unwrap();
}

#[test]
fn each_card_draws_its_golden_screen() {
    for &model in Model::ALL {
        let (picture, path) = (test_card(model), data(&format!("screens/{}.png", model.name())));
        let rgb: Vec<u8> = picture
            .pixels
            .iter()
            .flat_map(|it| [16, 8, 0].map(|shift| (it >> shift) as u8))
            .collect();
        if std::env::var_os("BEIGE_BLESS").is_some() {
            record(&path, &picture, &rgb);
        }
        let mut reader =
            png::Decoder::new(BufReader::new(File::open(&path).unwrap())).read_info().unwrap();
        let mut golden = vec![0; reader.output_buffer_size().unwrap()];
        assert_eq!(reader.next_frame(&mut golden).unwrap().width as usize, picture.width);
        assert!(rgb == golden, "the screen is not {}", path.display());
    }
}
