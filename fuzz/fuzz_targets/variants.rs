#![no_main]

libfuzzer_sys::fuzz_target!(init: sectorscope_fuzz::seed("variants"), |data: &[u8]| sectorscope::fuzzing::variants(data));
