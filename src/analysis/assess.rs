//! Reading one record to its end: stored hash, stream, then tree.

use crate::codec::{Decoder, StreamFault};
use crate::formats::Region;
use crate::game::version;
use crate::limits::GAME_DEPTH;
use crate::model::{Code, Fault, Home, Misfit, Paletted, Record, State};
use crate::nbt::Problem;
use crate::words::number;

/// Fills in a record's state and content, and returns what is wrong with it.
pub(super) fn record(region: &Region, record: &mut Record, decoder: &mut Decoder) -> Option<Fault> {
    record.state = State::Unreadable;
    let stream = record.stream.clone()?;
    let hash_matches = region.reader.hash_matches(&region.input, record);
    decoder.charge(hash_matches.map_or(0, |_| stream.range.len()));
    let outcome = region.decode(record, decoder)?;
    let plain = decoder.output();
    let (range, place) = match &stream.home {
        Home::Side(name) => (record.entry.map_or(0..0, |entry| entry..entry + 4), format!(" in {name}")),
        _ => (record.inline_range().unwrap_or(record.place()), String::new()),
    };
    let fault = |code: Code, message: String| Some(code.at(range.clone(), message));
    let altered = hash_matches == Some(false);
    let wrong_hash = || fault(Code::Checksum, format!("Its stored bytes{place} do not match their hash."));
    let name = record.codec_name().unwrap_or_default();
    record.consumed = outcome.consumed;
    let tree = match outcome.fault {
        Some(StreamFault::TooLarge) => {
            record.state = State::Unverified;
            let limit = region.input.limits.record_bytes >> 20;
            return fault(
                Code::LimitExceeded,
                format!("It decompresses past the limit of {limit} MiB for one record."),
            );
        }
        Some(StreamFault::Corrupt(_)) if altered => return wrong_hash(),
        Some(StreamFault::Corrupt(reason)) => {
            let read = number(outcome.consumed);
            return fault(Code::Undecodable, format!("Its {name} stream{place} breaks after {read} bytes: {reason}."));
        }
        _ => region.reader.examine(record, plain),
    };
    // Invalid bytes in a string count as damage if the record fails its checksum or hash.
    let is_changed = altered || outcome.fault == Some(StreamFault::Checksum);
    let tree = tree.and_then(|content| match content.raw_string_at.filter(|_| is_changed) {
        Some(at) => Err(Problem::BadString.at(at)),
        None => Ok(content),
    });
    record.decoded_bytes = (outcome.fault.is_none() && !altered).then_some(plain.len());
    let content = match (tree, outcome.fault) {
        (Ok(content), _) => content,
        (Err(_), _) if altered => return wrong_hash(),
        (Err(_), Some(StreamFault::Unterminated)) => {
            return fault(Code::Undecodable, format!("Its {name} stream{place} stops before the data is complete."));
        }
        (Err(_), Some(_)) => {
            return fault(
                Code::Checksum,
                format!("Its {name} stream{place} fails its checksum, and the data in it is broken."),
            );
        }
        (Err(deep), None) if deep.problem == Problem::TooDeep => {
            record.state = State::Unverified;
            return fault(Code::TooDeep, format!("Its {deep}."));
        }
        (Err(large), None) if large.problem == Problem::TooManyTags => {
            record.state = State::Unverified;
            return fault(Code::LimitExceeded, format!("It decompresses, but {large}."));
        }
        (Err(broken), None) => return fault(Code::BadData, format!("It decompresses, but {broken}.")),
    };
    if record.codec == Some(crate::Codec::None) && record.own_codec.is_none() {
        record.consumed = content.end.min(record.consumed);
    }
    let too_deep = content.too_deep_at.and_then(|at| {
        fault(Code::TooDeep, format!("It nests past {GAME_DEPTH} levels at decompressed byte {}.", number(at)))
    });
    let raw_string = content.raw_string_at.and_then(|at| {
        let code = if version::is_from_java(&content) { Code::BadData } else { Code::RawString };
        fault(code, format!("Its tree is whole, but {}.", Problem::BadString.at(at)))
    });
    let misfit = content.misfit.and_then(|Misfit { kind, at, is_of_length }| {
        let array = if kind == Paletted::Blocks { "block" } else { "biome" };
        let how = if is_of_length { "has the wrong length for" } else { "points past the end of" };
        fault(Code::BadPalette, format!("The {array} array at decompressed byte {} {how} its palette.", number(at)))
    });
    let refused = too_deep.or(raw_string).or(misfit);
    // Zeros or noise in a stream close the tree early and leave bytes over. A stream that only lacks its end does not.
    let is_vouched = hash_matches == Some(true)
        || (record.codec == Some(crate::Codec::Lz4) && outcome.fault == Some(StreamFault::Unterminated));
    let runs_on = content.end < plain.len() && !is_vouched;
    record.content = Some(content);
    let (state, fault) = match outcome.fault {
        _ if altered => (State::Altered, wrong_hash()),
        Some(_) if runs_on => {
            let message =
                format!("Its {name} stream{place} is partly overwritten: the tree in it closes before the data ends.");
            (State::Altered, fault(Code::Undecodable, message))
        }
        Some(StreamFault::Checksum) => {
            let message = format!("Its {name} stream{place} fails its checksum, though the tree in it is whole.");
            (State::BadChecksum, fault(Code::Checksum, message))
        }
        Some(_) => {
            record.decoded_bytes = Some(plain.len());
            let message = format!("Its {name} stream{place} has no ending, but the tree in it is whole.");
            (State::Unterminated, refused.or_else(|| fault(Code::UnterminatedStream, message)))
        }
        None => (State::Sound, refused),
    };
    record.state = state;
    fault
}
