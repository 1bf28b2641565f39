//! The fast decoders accept nothing that the slower ones refuse or read differently.

use super::deflate::Wrapper;
use super::{Decoder, Outcome};

const LIMIT: usize = 1 << 20;

/// Panics where two decoders disagree on `stream`. Returns whether a fast one accepted it.
pub(crate) fn check(stream: &[u8]) -> bool {
    let deflate = |wrapper| {
        compare(
            |fast| fast.inflater.inflate_sound(stream, wrapper, &mut fast.output),
            |slow| slow.inflater.inflate_to_fault(stream, wrapper, &mut slow.output),
        )
    };
    let zstd = compare(
        |fast| fast.zstd.decode_sound(stream, &mut fast.output),
        |slow| slow.zstd.decode_to_fault(stream, &mut slow.output),
    );
    deflate(Wrapper::Zlib) | deflate(Wrapper::None) | zstd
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
    fn the_decoders_agree_on_what_we_write_and_on_each_flipped_bit_of_it() {
        let mut random = fastrand::Rng::with_seed(1);
        let plain: Vec<u8> = (0..600).map(|_| random.u8(b'a'..b'e')).collect();
        for codec in [Codec::Zlib, Codec::Zstd] {
            let mut stream = codec.encode(&plain);
            assert!(check(&stream), "{codec:?}");
            assert!(check(&codec.encode(&plain.repeat(500))), "{codec:?}, past the first room");
            for bit in 0..8 * stream.len() {
                stream[bit / 8] ^= 1 << (bit % 8);
                check(&stream);
                stream[bit / 8] ^= 1 << (bit % 8);
            }
        }
    }
}
