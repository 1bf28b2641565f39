//! Every finding code, with what it means for the person who brought the file.

use super::Severity;

pub(crate) struct CodeMeaning {
    pub name: &'static str,
    pub severity: Severity,
    /// `{n}` is a count of chunks, `{e}` one of table entries, and `[is|are]` agrees with it.
    pub headline: &'static str,
    pub happened: &'static str,
    pub consequence: &'static str,
}

macro_rules! codes {
    ($($code:ident $name:literal $severity:ident $headline:literal $happened:literal $consequence:literal;)*) => {
        /// In the order of their headlines: a cause comes before what follows from it.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) enum Code {
            $($code),*
        }

        impl Code {
            #[cfg(test)]
            pub(crate) const ALL: &[Self] = &[$(Self::$code),*];

            pub(crate) fn meaning(self) -> &'static CodeMeaning {
                match self {
                    $(Self::$code => &CodeMeaning {
                        name: $name,
                        severity: Severity::$severity,
                        headline: $headline,
                        happened: $happened,
                        consequence: $consequence,
                    }),*
                }
            }
        }
    };
}

codes! {
    StaleTable "stale-table" Error
        "The table is older than the data"
        "Godot Voxel moves blocks at once but writes the table only when it closes the file. A crash or a forced stop leaves the old table over moved data."
        "The engine fails to load some blocks and loads others in the wrong place. Blocks hold no position, so only a backup can put them right.";
    TextMode "text-mode" Error
        "The file was transferred as text"
        "Every byte that looks like a line end has gained another before it. FTP in ASCII mode, or git without a rule for binary files, does this. It can be undone."
        "The game cannot read what the added bytes moved or broke, and replaces it.";
    Zeroed "zeroed" Error
        "The file holds nothing but zeros"
        "It once held chunks, since no writer makes a file this long without them. A crash before the disk was written, or a failed copy, does this."
        "The game sees an empty region and generates it afresh. Only a backup has the chunks.";
    BlankHeader "blank-header" Error
        "The header is blank"
        "The tables that say where each chunk lies are all zero, yet the file holds data. A power cut or a full disk does this."
        "The game sees an empty region, generates it afresh and saves over what is still there.";
    GarbageHeader "garbage-header" Error
        "The header was overwritten with other data"
        "The table that says where each chunk lies holds bytes that no writer would put there. A failing disk or a crash does this."
        "The game drops each impossible entry, generates that chunk afresh and saves over what is still there.";
    HeaderChecksum "header-checksum" Error
        "The header does not match its checksum"
        "The header changed after it was written, so none of its entries can be trusted."
        "A reader discards the header. A SectorFile server rebuilds it from the records, which brings deleted chunks back.";
    Truncated "truncated" Error
        "The file is cut short"
        "It ends before its data does. An interrupted upload, copy or backup does this, so look for a complete copy first."
        "The game generates every chunk past the cut afresh.";
    Shifted "shifted" Error
        "{n} [has|have] slipped off [its|their] sectors"
        "Bytes were lost from the file or added to it, which moved everything after them. A transfer in text mode or a resumed download does this. A whole copy of each was found."
        "The game looks for each chunk at its old place, and generates it afresh.";
    NameMismatch "name-mismatch" Error
        "The file's name does not match its chunks"
        "Every chunk belongs to one other region, so the file was renamed."
        "Paper discards every chunk and generates the region afresh. The unmodified game logs a wrong location for each, and loads it at the place that the name gives.";
    EntryInHeader "entry-in-header" Error
        "{e} [points|point] into the header"
        "No chunk can start inside the header, so the entry is wrong. The chunk itself may be intact."
        "The game logs an invalid sector and generates the chunk afresh.";
    EntryOutOfBounds "entry-out-of-bounds" Error
        "{e} [points|point] past the end of the file"
        "The entry is wrong, or the part of the file that it points to is missing."
        "The game logs an invalid sector and generates the chunk afresh.";
    EntryZeroLength "entry-zero-length" Error
        "{e} [has|have] a length of zero"
        "The entry gives a place but no sectors. The chunk itself may be intact."
        "The game logs an invalid sector and generates the chunk afresh.";
    WrongPosition "wrong-position" Error
        "{n} [is|are] in the wrong place"
        "The data that the table points to says that it belongs to another position."
        "The unmodified game logs a wrong location and loads the data there anyway, so one place shows another's content. Paper rebuilds the header of a terrain file, and discards chunks of other regions.";
    Overlap "overlap" Error
        "{n} [shares its|share] sectors with other data"
        "Two claims cover the same sectors, so at least one of them is wrong."
        "The unmodified game does not notice, and saving one chunk can later destroy the other. Paper rebuilds the header of a terrain file, which brings deleted chunks back, and drops one of the two from an entity or poi file.";
    BadLength "bad-length" Error
        "{n} [has|have] a wrong length"
        "The length at the start of the record is zero, negative, or does not fit the sectors that the table gives it."
        "The game cannot read the chunk and generates it afresh.";
    MissingExternal "missing-external" Error
        "{n} [is in a side file that is|are in side files that are] missing"
        "A chunk too large for the region lives in its own file, in the same folder. That file was not supplied."
        "If the file is still beside the region, nothing is wrong. If it is gone, the game generates the chunk afresh.";
    UnknownCodec "unknown-codec" Error
        "{n} [uses|use] unknown compression"
        "The byte that names the compression is damaged, or the chunk was written by a mod."
        "Without that mod the game cannot read the chunk and generates it afresh.";
    Undecodable "undecodable" Error
        "{n} cannot be decompressed"
        "The compressed data is damaged or incomplete."
        "The game logs the failure and replaces the chunk.";
    Checksum "checksum" Error
        "{n} [fails its|fail their] checksum"
        "Either the data or its checksum changed after it was written."
        "A reader that checks it refuses the chunk, which is then replaced.";
    BadData "bad-data" Error
        "{n} [holds|hold] malformed data"
        "The record decompresses, but what comes out is not a valid tree."
        "The game logs the failure and replaces the chunk.";
    BadPalette "bad-palette" Error
        "{n} [has|have] blocks that do not fit [its|their] palette"
        "A section stores its blocks and biomes as numbers into a list. Here the numbers are too many, too few or too large for that list. A faulty editor, plugin or mod does this."
        "The game refuses the chunk and generates it afresh, or crashes when it draws or ticks that section.";
    TooDeep "too-deep" Error
        "{n} [is|are] nested too deeply"
        "Lists and compounds nest past the game's limit of 512 levels. Containers inside containers do this."
        "The game refuses the chunk and replaces it, or crashes.";
    BadHeader "bad-header" Error
        "The header is not valid"
        "A field of the header has a value that the format does not allow, or that disagrees with the world's settings."
        "The program that owns the file refuses it.";
    LimitExceeded "limit-exceeded" Error
        "Part of the file is too large to check"
        "It decompresses to more than Sectorscope's limits allow. Real worlds stay far below them."
        "The game has no such limit, and may run out of memory.";
    WrongFolder "wrong-folder" Warning
        "The file is in the wrong folder"
        "Terrain, entity and poi files have the same names, and this one lies in another kind's folder."
        "The game does not find the data that it expects, and replaces it.";
    EmptyTable "empty-table" Warning
        "The table lists no chunks, though the file has held data"
        "A tool deleted every chunk, or the table was overwritten with zeros. If nobody meant that, recover or restore it."
        "The game generates the whole region afresh.";
    ZeroedEntries "zeroed-entries" Warning
        "A run of the table is zeros, over whole chunks"
        "A crash or a failing disk wiped a part of the table, or a tool deleted whole rows of chunks. The chunks are still in the file."
        "The game generates those chunks afresh, and saves over what is still there.";
    NewerCopy "newer-copy" Warning
        "{n} [has|have] a newer save in free space"
        "A save reached the file but not its table, or the world was rolled back by a tool that left the later save behind."
        "The game loads the older save, and overwrites the newer one when it needs the room.";
    ChunkReset "chunk-reset" Warning
        "{n} [seems|seem] to have been reset"
        "Free space holds an earlier save in which players had spent far longer. The game failed to load the chunk and generated it afresh, or someone deleted it."
        "The game loads the fresh land, and overwrites the earlier save when it needs the room.";
    NoPosition "no-position" Warning
        "{n} [has|have] no position"
        "The game writes a position into every terrain and entity chunk, and this record has none. A tool or an edit put something else in the chunk's place, or removed the tags."
        "The game logs a wrong location, or finds no chunk in the record and generates it afresh.";
    RawString "raw-string" Warning
        "{n} [holds|hold] bytes in a string"
        "A string is not text. PocketMine stores skins and maps so, and nothing in this data says that Java Edition wrote it."
        "PocketMine loads it. Java Edition would refuse it.";
    UnterminatedStream "unterminated-stream" Warning
        "{n} [lacks its|lack their] stream ending"
        "The writer did not finish the compressed stream, but the data in it is complete."
        "The game loads the chunk. Stricter tools refuse it.";
    InterruptedWrite "interrupted-write" Warning
        "A save did not finish"
        "New data reached the file, but the header does not record it."
        "The game loads the version from before that save.";
    NeedsMod "needs-mod" Warning
        "{n} [needs|need] a modified server"
        "The chunk is intact, but is stored in a way that only Spigot, Paper or a mod reads."
        "The server that wrote it loads it. The unmodified game generates it afresh.";
    UnknownType "unknown-type" Warning
        "The file holds data of an unassigned type"
        "SectorFile has room for 42 types of data, and three have a meaning."
        "The server logs a warning and leaves the data alone.";
    VanillaFallback "vanilla-fallback" Warning
        "The libclod header cannot be used"
        "It was partly overwritten, or is of a later draft. The file was read through its ordinary tables."
        "The game never reads that header, so it loads the file as usual.";
    BadMeta "bad-meta" Warning
        "The world's meta.vxrm cannot be read"
        "This region was read without it."
        "The engine cannot open the world until that file is put right.";
    ScanIncomplete "scan-incomplete" Warning
        "Free space was only partly searched"
        "It is full of data that looks like records, and the search reached its limit. More old chunks may survive there."
        "The game ignores free space.";
    Inferred "inferred" Note
        "The file's parameters were inferred"
        "Old Godot regions keep their sizes in meta.vxrm. Add that file to replace these guesses."
        "The engine always uses meta.vxrm.";
    Orphan "orphan" Note
        "{n} [is an old copy|are old copies] that the table does not list"
        "Saving or deleting a chunk frees its old sectors without erasing them. These are earlier saves, or chunks that were deleted."
        "The game ignores them, and overwrites them when it needs the room.";
}

impl Code {
    pub(crate) fn name(self) -> &'static str {
        self.meaning().name
    }

    pub(crate) fn severity(self) -> Severity {
        self.meaning().severity
    }

    /// Whether it says that the header as a whole is destroyed.
    pub(crate) fn condemns_header(self) -> bool {
        matches!(self, Self::Zeroed | Self::BlankHeader | Self::GarbageHeader | Self::HeaderChecksum)
    }

    /// Whether it shows that a table entry is wrong, rather than the data behind it.
    pub(crate) fn blames_table(self) -> bool {
        matches!(self, Self::EntryInHeader | Self::EntryZeroLength | Self::WrongPosition | Self::Overlap)
    }
}
