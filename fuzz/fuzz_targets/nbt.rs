#![no_main]

libfuzzer_sys::fuzz_target!(init: sectorscope_fuzz::seed("nbt"), |data: &[u8]| sectorscope::fuzzing::nbt(data));
