// Generated from the Rust types by the wasm build.
export type * from "../../pkg/sectorscope";
