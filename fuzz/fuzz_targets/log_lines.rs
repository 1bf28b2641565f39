#![no_main]

libfuzzer_sys::fuzz_target!(init: sectorscope_fuzz::seed("log_lines"), |data: &[u8]| sectorscope::fuzzing::log_lines(data));
