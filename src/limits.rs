//! Every limit, with its reason. `docs/reference/limits.md` lists them for users.

const MIB: usize = 1 << 20;

/// A full Anvil file of 255-sector chunks is just under 1 GiB. The rest is room for holes, and
/// the whole must fit a 32-bit address space beside its repaired copy.
pub(crate) const MAX_FILE_BYTES: usize = 1280 * MIB;

/// One decompressed record. The heaviest chunks in bug reports are tens of megabytes.
pub(crate) const MAX_RECORD_BYTES: usize = 256 * MIB;

/// Lists and compounds that the game lets nest, counting the root.
pub(crate) const GAME_DEPTH: usize = 512;

/// Nesting that we read, so that a chunk the game refuses can still be opened and trimmed.
pub(crate) const MAX_DEPTH: usize = 4096;

/// Tags in one displayed tree, at 28 bytes each. Verifying builds no tree and has no such limit.
pub(crate) const MAX_TREE_NODES: usize = 1 << 24;

/// Labelled fields in a tree that is not NBT, such as Godot metadata. Each costs about 150 bytes.
pub(crate) const MAX_FIELDS: usize = 1 << 20;

/// Table entries in use, and orphans, in one file. SectorFile has room for 43,008 entries, and a
/// Godot region of 64 blocks a side for this many.
pub(crate) const MAX_RECORDS: usize = 1 << 18;

/// Files in one zip or tar. A server with a web map has a few hundred thousand.
pub(crate) const MAX_ARCHIVE_ENTRIES: usize = 2_000_000;

/// Links in an archive that lead to links. Half of these rounds wait for the links inside a linked folder.
pub(crate) const MAX_LINK_DEPTH: usize = 16;

/// A path in an archive. Linux allows no longer one.
pub(crate) const MAX_ARCHIVE_NAME_BYTES: usize = 4096;

/// The long name and the pax records of one file in a tar. Extended attributes take a few kilobytes.
pub(crate) const MAX_TAR_HEADER_BYTES: usize = MIB;

/// What a `.tar.gz` may unpack to, which is written to disk. Worlds shrink to about half, empty ones to a fiftieth.
pub(crate) fn unpack_budget(packed_bytes: u64) -> u64 {
    packed_bytes.saturating_mul(100).saturating_add(2048 * MIB as u64)
}

/// The limits that apply while one file is read or repaired. Tests pass smaller ones.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Limits {
    pub record_bytes: usize,
    pub tree_tags: usize,
    /// Bytes that verifying a file may read and write, besides its share by size. Each record is limited too, but a
    /// table can name a thousand of them.
    pub verify_work: u64,
    /// The same for the scan of free space, where every sector may start a long near-record.
    pub scan_work: u64,
    /// The search of one record for a flipped bit, in bytes inflated.
    pub flip_work: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            record_bytes: MAX_RECORD_BYTES,
            tree_tags: MAX_TREE_NODES,
            verify_work: 1024 * MIB as u64,
            scan_work: 512 * MIB as u64,
            // About ten seconds of one core.
            flip_work: 8 << 30,
        }
    }
}

/// The work that each byte of a file adds to its limits. Being proportional is what keeps the scan linear.
pub(crate) const WORK_A_BYTE: u64 = 32;

/// The text of a search.
pub(crate) const MAX_QUERY_BYTES: usize = 1000;

/// A compiled regular expression. Matching takes time in proportion to this and to the text, never more.
pub(crate) const MAX_REGEX_BYTES: usize = 1 << 16;

/// Hits in one file on the command line, whose output waits in memory for its turn.
pub(crate) const MAX_HITS: usize = 1_000_000;

/// All searches for a flipped bit in one file, in bytes inflated.
pub(crate) const FLIP_WORK_A_FILE: u64 = 32 << 30;

/// The second searches in one file, of records that have no flipped bit near their first fault.
pub(crate) const WIDE_FLIP_WORK_A_FILE: u64 = 6 << 30;

/// A record that is searched, compressed or not. The search keeps up to 30 bytes for each of its bytes.
pub(crate) const MAX_FLIP_PLAIN_BYTES: usize = 16 * MIB;

/// A log, unpacked. It is read as a stream, so this bounds the time that a small gzip can take.
pub(crate) const MAX_LOG_BYTES: usize = 2048 * MIB;

/// What is read of one line of a log. Messages name their place first, and may then print a whole chunk.
pub(crate) const MAX_LOG_LINE_BYTES: usize = 8 << 10;

/// Distinct places in one log, for each of the four weights of message. A ruined region gives 1,024.
pub(crate) const MAX_LEADS: usize = 20_000;

/// The ids of mods and data packs that are kept of one dimension's generator. The largest packs have a few hundred biomes.
pub(crate) const MAX_FOREIGN_IDS: usize = 1000;

/// Pixels along a side of a saved picture. Browsers and many viewers open no larger one.
pub(crate) const MAX_PICTURE_SIDE: u64 = 16_384;

/// All its pixels, which take 400 MB while it is drawn. It holds 10,000 blocks a side at one pixel each.
pub(crate) const MAX_PICTURE_PIXELS: u64 = 105_000_000;

/// Pins of one kind that one file gives. A sign shop has a few hundred.
pub(crate) const MAX_PINS_A_FILE: usize = 1000;

/// `usercache.json`, which the game keeps to 1,000 players and plugins to a hundred times that.
pub(crate) const MAX_USER_CACHE_BYTES: usize = 64 * MIB;

/// Chunks along a side of an area in 3D. That many have about three million faces, which a laptop still turns smoothly.
pub(crate) const MAX_MODEL_CHUNKS: i32 = 24;

/// Blocks along a side of a schematic in 3D.
pub(crate) const MAX_SCHEMATIC_SIDE: i32 = 512;

/// Cubes of 16 blocks in one model, at 8 kB each, or 24 kB with a distance field.
pub(crate) const MAX_MODEL_SECTIONS: usize = 16_384;

/// Entities and block entities that a model marks, and differing blocks that show through the ground.
pub(crate) const MAX_MODEL_MARKS: usize = 20_000;

/// The meshes of one view, at 16 bytes a face. A volume of alternating blocks would take twelve times as much.
pub(crate) const MAX_MESH_BYTES: usize = 256 * MIB;
