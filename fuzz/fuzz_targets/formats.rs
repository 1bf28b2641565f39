#![no_main]

libfuzzer_sys::fuzz_target!(init: sectorscope_fuzz::seed("formats"), |data: &[u8]| sectorscope::fuzzing::formats(data));
