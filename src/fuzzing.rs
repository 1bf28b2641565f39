//! What must hold for any input. The targets in `fuzz/` call these.

use crate::codec::{Codec, Decoder, agreement};
use crate::formats::lce::save::ConsoleSave;
use crate::formats::vxr::variant::{self, Engine};
use crate::formats::{archive, gzip, tar_reader};
use crate::game::content;
use crate::nbt::{Dialect, Query, Tag, Taping, Tree, export, snbt};
use crate::world::logs::{self, locate};
use crate::{Format, Input, Plan, Region, RepairOptions};

/// The first byte of an input to [`formats`] chooses its name.
pub const NAMES: [&str; 9] = [
    "r.0.0.mca",
    "0.0.sf",
    "r.0.0.linear",
    "r.0.0.mcr",
    "GAMEDATA_00000000",
    "GAMEDATA",
    "r.0.0.0.vxr",
    "level.dat",
    "unnamed",
];

/// Space adds up, every record can be shown, and every plan that is offered verifies.
pub fn formats(data: &[u8]) {
    let Some((&name, bytes)) = data.split_first() else { return };
    let input = Input::new(NAMES[usize::from(name) % NAMES.len()], bytes.to_vec()).whole_folder();
    let save = ConsoleSave::open(&input).ok().flatten();
    if let Some(save) = &save {
        let changes = [("level.dat".into(), Some(bytes.iter().take(99).copied().collect()))];
        save.packed(&changes.into()).expect("a save that opens can be packed");
    }
    for region in save.map_or(vec![input.clone()], |save| save.files()).into_iter().flat_map(Region::open) {
        let (report, _) = (region.report(), region.verdict());
        let s = report.space;
        assert_eq!(s.header + s.framing + s.payload + s.padding + s.orphaned + s.free + s.damaged, report.size);
        assert!(report.findings.iter().all(|finding| finding.offset + finding.length <= report.size));
        for tree in region.all_records().take(8).filter_map(|(_, record)| region.tree(record)) {
            tree.root().map(export::json);
        }
        crate::render::draw(&region, region.layout.records.iter().take(2), None, &mut Decoder::default());
        let plans = [
            region.plan_repair(&RepairOptions::default().restore_deleted()),
            region.plan_compact(None),
            Plan::convert(&[&region], Format::Anvil, None),
            Plan::convert(&[&region], Format::Linear, None),
            Plan::convert(&[&region], Format::Libclod, None),
        ];
        for plan in plans.into_iter().flatten() {
            plan.apply().expect("a plan that is offered verifies");
        }
    }
}

/// Checking agrees with building a tree, and any tree can be shown.
pub fn nbt(data: &[u8]) {
    for dialect in [Dialect::Java, Dialect::Console, Dialect::Wide, Dialect::Bedrock] {
        let tree = Tree::parse(data.to_vec(), dialect);
        assert_eq!(content::of_any(data, 0, dialect).is_ok(), tree.fault.is_none());
        let Some(root) = tree.root() else { continue };
        let (text, _) = (export::snbt(root), export::json(root));
        crate::render::thumbnail(&tree, crate::game::terrain::catalog::BlockCatalog::new());
        if tree.fault.is_none() && dialect == Dialect::Java {
            snbt(text.as_bytes());
        }
    }
}

/// Text that is accepted gives sound NBT, which survives being written and read again.
pub fn snbt(data: &[u8]) {
    let text = String::from_utf8_lossy(data);
    drop(Query::parse(&text));
    let Ok(parsed) = snbt::parse(&text) else { return };
    let as_tree =
        |(tag, payload): &(Tag, Vec<u8>)| Tree::parse([&[*tag as u8, 0, 0], &payload[..]].concat(), Dialect::Java);
    let tree = as_tree(&parsed);
    assert_eq!(tree.fault, None);
    let written = export::snbt(tree.root().expect("a sound tree has a root"));
    assert_eq!(snbt::parse(&written), Ok(parsed), "{written}");
}

/// A Variant ends inside its bytes, and can be shown as far as it was read.
pub fn variants(data: &[u8]) {
    for engine in [Engine::Three, Engine::Four] {
        let mut taping = Taping::default();
        let end = variant::tape(&mut taping, data, 0, "value".into(), engine);
        assert!(end.unwrap_or(0) <= data.len());
        let tree = taping.finish(data.to_vec(), Dialect::Console, end.err());
        tree.root().map(|root| (export::snbt(root), export::json(root)));
    }
}

/// A chunk is never made up from a text without numbers, and a lead agrees with itself.
pub fn log_lines(data: &[u8]) {
    let has_numbers = data.iter().any(u8::is_ascii_digit);
    assert!(locate::locate(&String::from_utf8_lossy(data)).is_empty() || has_numbers);
    for lead in logs::read(data).unwrap_or_default() {
        assert!(lead.count > 0 && (lead.chunk.is_some() || lead.file.is_some() || lead.id.is_some()));
        assert!(lead.chunk.is_none() || has_numbers || gzip::has_signature(data));
        assert!(lead.block.is_none_or(|[x, _, z]| lead.chunk == Some([x >> 4, z >> 4])));
    }
}

/// No name in a zip or a tar leads out of its folder, and every file of a tar lies inside it.
pub fn archives(data: &[u8]) {
    let mut unpacked = Vec::new();
    let is_unpacked = tar_reader::is_gzipped(data, data.len() as u64)
        && tar_reader::unpack(data, crate::limits::unpack_budget(data.len() as u64), &mut unpacked).is_ok();
    let bytes = if is_unpacked { &unpacked } else { data };
    let Ok(Some(contents)) = archive::list(bytes, bytes.len() as u64) else { return };
    for (path, packed) in contents.files {
        assert!(!path.starts_with('/') && !path.contains(['\\', ':']) && !path.split('/').any(|part| part == ".."));
        assert!(packed.read(bytes).map_or(packed.zipped.is_some(), |file| file.len() as u64 == packed.size));
    }
}

/// The fast decoders accept nothing that the slower ones refuse, and what we write as zstd reads back.
pub fn decoders(data: &[u8]) {
    agreement::check(data);
    agreement::check(&Codec::Zstd.encode(data));
    let mut decoder = Decoder::default();
    assert_eq!(decoder.decode(Codec::Zstd, &Codec::Zstd.encode(data)).fault, None);
    assert!(decoder.output() == data);
}
