#![no_main]

libfuzzer_sys::fuzz_target!(init: sectorscope_fuzz::seed("decoders"), |data: &[u8]| sectorscope::fuzzing::decoders(data));
