//! The LZW of EA's files: 9 to 12 bits, low bit first, as in GIF.

use weezl::{BitOrder, LzwStatus};

const LITERAL_BITS: u8 = 8;

/// Why decoding stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    EndCode,
    EndOfInput,
    BadCode,
    OutputFull,
}

pub fn encode(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = weezl::encode::Encoder::new(BitOrder::Lsb, LITERAL_BITS);
    encoder.encode(bytes).expect("every byte is a literal of eight bits")
}

/// Decodes at most `limit_bytes`. Memory follows the real output, not the limit.
pub fn decode(mut input: &[u8], limit_bytes: usize) -> (Vec<u8>, Stop) {
    let mut decoder = weezl::decode::Decoder::new(BitOrder::Lsb, LITERAL_BITS);
    let mut output = vec![0; limit_bytes.min(input.len() * 8 + 64)];
    let mut filled = 0;
    let stop = loop {
        if filled == limit_bytes {
            break Stop::OutputFull;
        }
        if filled == output.len() {
            let length = limit_bytes.min(filled * 2);
            output.reserve_exact(length - filled);
            output.resize(length, 0);
        }
        let step = decoder.decode_bytes(input, &mut output[filled..]);
        input = &input[step.consumed_in..];
        filled += step.consumed_out;
        match step.status {
            Ok(LzwStatus::Done) => break Stop::EndCode,
            Ok(LzwStatus::NoProgress) if step.consumed_in + step.consumed_out == 0 => {
                break Stop::EndOfInput;
            }
            Ok(_) => {}
            Err(_) => break Stop::BadCode,
        }
    };
    output.truncate(filled);
    (output, stop)
}

/// Packs codes by hand, for streams that our encoder never writes. They must stay 9 bits wide.
#[cfg(test)]
pub fn pack_codes(codes: &[u16]) -> Vec<u8> {
    let bits: Vec<u8> =
        codes.iter().flat_map(|code| (0..9).map(move |bit| (code >> bit & 1) as u8)).collect();
    bits.chunks(8).map(|byte| byte.iter().rev().fold(0, |sum, bit| sum << 1 | bit)).collect()
}
