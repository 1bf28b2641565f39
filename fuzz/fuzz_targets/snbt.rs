#![no_main]

libfuzzer_sys::fuzz_target!(init: sectorscope_fuzz::seed("snbt"), |data: &[u8]| sectorscope::fuzzing::snbt(data));
