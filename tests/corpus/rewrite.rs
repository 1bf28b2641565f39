use crate::support::corpus::*;
use sectorscope::{Codec, Format, Plan, Region};

fn healthy_regions() -> impl Iterator<Item = Region> {
    let paths = find("anvil", &[".mca", ".mcr"]).into_iter().chain(find("sectorfile", &[".sf"]));
    paths.map(|path| open(&path)).filter(Region::is_healthy)
}

fn convert(region: &Region, to: Format, codec: Option<Codec>) -> Region {
    reopen(&Plan::convert(&[region], to, codec).unwrap().apply().unwrap()).remove(0)
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn compaction_keeps_every_chunk_and_saves_what_the_report_says() {
    for region in healthy_regions() {
        let (before, compacted) =
            (region.report(), reopen(&region.plan_compact(None).unwrap().apply().unwrap()).remove(0));
        assert_eq!(hashes(&compacted), hashes(&region), "{}", before.path);
        assert_eq!(before.size - compacted.report().size, before.efficiency.reclaimable_bytes, "{}", before.path);
    }
}

fn survives_conversion_there_and_back(codec: Option<Codec>) {
    for region in healthy_regions().filter(|region| region.report().format == Format::Anvil) {
        let back = convert(&convert(&region, Format::SectorFile, codec), Format::Anvil, None);
        assert_eq!(hashes(&back), hashes(&region), "{}", region.report().path);
    }
}

macro_rules! round_trips {
    ($($name:ident: $codec:expr),*) => {$(
        #[test]
        #[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
        fn $name() {
            survives_conversion_there_and_back($codec);
        }
    )*};
}

round_trips! {
    copied_streams_survive_conversion: None,
    gzip_survives_conversion: Some(Codec::Gzip),
    zlib_survives_conversion: Some(Codec::Zlib),
    no_compression_survives_conversion: Some(Codec::None),
    lz4_survives_conversion: Some(Codec::Lz4),
    zstd_survives_conversion: Some(Codec::Zstd)
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn zstd_of_terrain_is_at_most_5_percent_over_zlib() {
    let zlib_terrain = |region: &Region| {
        let records = region.report().records;
        records.len() >= 30
            && records
                .iter()
                .all(|record| record.layer == sectorscope::Layer::BLOCK && record.codec.as_deref() == Some("zlib"))
    };
    for region in healthy_regions().filter(zlib_terrain) {
        let ratio = convert(&region, Format::SectorFile, Some(Codec::Zstd)).report().space.payload as f64
            / region.report().space.payload as f64;

        assert!(ratio <= 1.05, "{ratio} {}", region.report().path);
    }
}
