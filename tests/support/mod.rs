//! Shared by the test suites, each of which uses a part.
#![allow(dead_code)]

pub mod console;
pub mod corpus;
pub mod java;
pub mod others;
pub mod samples;
pub mod shaped;
pub mod voxel;
pub mod worlds;
