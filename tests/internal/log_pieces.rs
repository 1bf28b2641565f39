//! The log reader's fuzz target, on shuffled pieces of what it knows.

const TEXT: &str = "---- Minecraft Crash Report ----
-- Entity being ticked --
Details:
\tEntity Type: sample:drone (a.B)
\tEntity's Exact location: -16.50, 70.00, 99.25
-- Block entity being ticked --
Details:
\tName: minecraft:hopper // a.B
\tBlock location: World: (1,2,3), Section: (at 1,2,3 in 0,0,0)
-- Affected level --
Details:
\tLevel dimension: minecraft:the_nether
[WARN]: é Failed x=1,5, z=-2 é:/é/r.1.1.mca index: 5 §é\x1b[é (1,2) in 'é";

#[test]
fn no_piece_of_a_log_makes_the_reader_fail() {
    let (bytes, mut random) = (TEXT.as_bytes(), fastrand::Rng::with_seed(1));
    for _ in 0..5000 {
        let pieces = (0..6).map(|_| random.usize(..bytes.len())).collect::<Vec<_>>();
        let pieces = pieces.into_iter().map(|at| &bytes[at..bytes.len().min(at + random.usize(..120))]);
        crate::fuzzing::log_lines(&pieces.collect::<Vec<_>>().concat());
    }
}
