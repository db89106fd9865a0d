//! Screenshots, GIF recordings and WAV files.

mod animation;
mod spool;
mod wav;

pub use animation::GifRecorder;
pub use wav::WavRecorder;

use crate::machine::video::Picture;

/// Dots and lines are repeated a whole number of times, to come near this size and lose nothing.
const NOMINAL_SIZE: (usize, usize) = (640, 480);

/// Every pixel is one of the picture's own. The file says how far from square they are.
pub fn encode_png(picture: &Picture) -> Vec<u8> {
    let (width, height) = file_size(picture);
    let mut rgb = Vec::with_capacity(3 * width * height);
    for row in picture.pixels.chunks(picture.width) {
        let start = rgb.len();
        for &pixel in row {
            (0..width / picture.width).for_each(|_| rgb.extend(to_rgb(pixel)));
        }
        (1..height / picture.height).for_each(|_| rgb.extend_from_within(start..start + 3 * width));
    }
    let (width, height) = (width as u32, height as u32);
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_filter(png::Filter::Up);
    let (xppu, yppu, unit) = (3 * width, 4 * height, png::Unit::Unspecified);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu, yppu, unit }));
    let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(&rgb));
    written.expect("a picture is never empty, and memory takes every write");
    file
}

fn file_size(picture: &Picture) -> (usize, usize) {
    let repeated = |length: usize, nominal: usize| length * (nominal / length).max(1);
    (repeated(picture.width, NOMINAL_SIZE.0), repeated(picture.height, NOMINAL_SIZE.1))
}

/// The red, green and blue of a picture's pixel.
pub fn to_rgb(pixel: u32) -> [u8; 3] {
    let [_, rgb @ ..] = pixel.to_be_bytes();
    rgb
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_screenshot_repeats_pixels_and_states_their_shape() {
        let pixels = (0..320 * 200).collect();
        let file = encode_png(&Picture { width: 320, height: 200, pixels });
        let mut reader = png::Decoder::new(std::io::Cursor::new(file)).read_info().unwrap();
        let shape = reader.info().pixel_dims.unwrap();
        assert_eq!((reader.info().size(), shape.xppu * 5), ((640, 400), shape.yppu * 6));
        let mut rgb = vec![0; 3 * 640 * 400];
        reader.next_frame(&mut rgb).unwrap();
        for (index, pixel) in (0..).zip(rgb.chunks(3)) {
            assert_eq!(pixel, to_rgb(index / 640 / 2 * 320 + index % 640 / 2));
        }
    }
}
