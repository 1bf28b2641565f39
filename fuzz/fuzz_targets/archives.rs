#![no_main]

libfuzzer_sys::fuzz_target!(init: sectorscope_fuzz::seed("archives"), |data: &[u8]| sectorscope::fuzzing::archives(data));
