//! The fast decoders accept nothing that the slower ones, or zlib, refuse or read differently.

use super::deflate::Wrapper;
use super::{Decoder, Outcome, Output};

const LIMIT: usize = 1 << 20;

/// Panics where two decoders disagree on `stream`. Returns whether a fast one accepted it.
pub(crate) fn check(stream: &[u8]) -> bool {
    let deflate = |wrapper| {
        let inflate = |fast: &mut Decoder| fast.inflater.inflate_sound(stream, wrapper, &mut fast.output);
        compare(inflate, |slow| slow.inflater.inflate_to_fault(stream, wrapper, &mut slow.output))
            && compare(inflate, |strict| inflate_as_zlib(stream, wrapper, &mut strict.output))
    };
    let zstd = compare(
        |fast| fast.zstd.decode_sound(stream, &mut fast.output),
        |slow| slow.zstd.decode_to_fault(stream, &mut slow.output),
    );
    deflate(Wrapper::Zlib) | deflate(Wrapper::None) | zstd
}

/// zlib-rs is a port of the library that Java uses.
fn inflate_as_zlib(stream: &[u8], wrapper: Wrapper, output: &mut Output) -> Outcome {
    let mut state = zlib_rs::Inflate::new(wrapper == Wrapper::Zlib, 15);
    output.reserve(LIMIT);
    let status = state.decompress(stream, &mut output.buffer, zlib_rs::InflateFlush::Finish);
    assert_eq!(status, Ok(zlib_rs::Status::StreamEnd));
    output.length = state.total_out() as usize;
    Outcome::whole(state.total_in() as usize)
}

fn compare(first: impl Fn(&mut Decoder) -> Option<usize>, second: impl Fn(&mut Decoder) -> Outcome) -> bool {
    let (mut fast, mut slow) = (Decoder::with_limit(LIMIT), Decoder::with_limit(LIMIT));
    let Some(consumed) = first(&mut fast) else { return false };
    assert_eq!(second(&mut slow), Outcome::whole(consumed));
    assert!(fast.output() == slow.output(), "the outputs differ");
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::Codec;

    #[test]
    fn every_kind_of_block_and_every_short_distance_is_read_by_the_fast_inflater() {
        let mut random = fastrand::Rng::with_seed(1);
        // Each byte is half as likely as the one before it, which gives the longest codes.
        let mut plain = Vec::from_iter((0..100_000).map(|_| random.u32(..).leading_zeros() as u8));
        for (distance, length) in
            (1..40).flat_map(|distance| [3, 16, 17, 33, 258, 700].map(|length| (distance, length)))
        {
            let pattern = Vec::from_iter((0..distance).map(|_| random.u8(..)));
            plain.extend(pattern.iter().cycle().take(distance + length));
        }
        for (plain, level) in [(&plain[..], 0), (&plain, 1), (&plain, 9), (b"fixed codes", 6), (b"", 6)] {
            assert!(check(&miniz_oxide::deflate::compress_to_vec_zlib(plain, level)), "{} at {level}", plain.len());
            let raw = miniz_oxide::deflate::compress_to_vec(plain, level);
            assert!(check(&raw) && !check(&raw[..raw.len() - 1]), "{} at {level}", plain.len());
        }
    }

    #[test]
    fn a_zstd_frame_with_a_window_of_a_gibibyte_is_left_to_the_decoder_that_refuses_it() {
        let empty_frame = |window| [0x28, 0xb5, 0x2f, 0xfd, 0, window, 1, 0, 0];
        assert_eq!([0x58, 0xa0].map(|window| check(&empty_frame(window))), [true, false]);
    }

    #[test]
    fn the_decoders_agree_on_what_we_write_and_on_each_flipped_bit_of_it() {
        let mut random = fastrand::Rng::with_seed(1);
        let plain: Vec<u8> = (0..600).map(|_| random.u8(b'a'..b'e')).collect();
        for codec in [Codec::Zlib, Codec::Zstd] {
            let mut stream = codec.encode(&plain);
            assert!(check(&stream), "{codec:?}");
            assert!(check(&codec.encode(&plain.repeat(500))), "{codec:?}, past the first room");
            // Without its wrapper, no checksum stops a wrong reading.
            for bit in 0..8 * stream.len() {
                stream[bit / 8] ^= 1 << (bit % 8);
                check(&stream);
                check(&stream[2..]);
                stream[bit / 8] ^= 1 << (bit % 8);
            }
        }
    }
}
