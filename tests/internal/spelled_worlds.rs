//! Worlds whose files are spelled in SNBT.

use super::host::Host;
use super::support::java::Mca;
use super::support::worlds::{Files, Kind, Place};
use crate::codec::Codec;
use crate::nbt::{Dialect, Node, Tree, snbt};

pub const VERSION: i32 = 3465;
const STOCK: &str = r#""minecraft:overworld":{type:"minecraft:overworld"},"minecraft:the_nether":{type:"minecraft:the_nether"},"minecraft:the_end":{type:"minecraft:the_end"}"#;

pub fn plain(text: &str) -> Vec<u8> {
    [vec![10, 0, 0], snbt::parse(text).unwrap().1].concat()
}

pub fn document(text: &str) -> Vec<u8> {
    Codec::Gzip.encode(&plain(text))
}

pub fn level(seed: i64) -> Vec<u8> {
    let generator = format!("WorldGenSettings:{{seed:{seed}L,dimensions:{{{STOCK}}}}}");
    document(&format!(
        r#"{{Data:{{DataVersion:{VERSION},ServerBrands:["vanilla"],SpawnX:8,SpawnY:70,SpawnZ:9,{generator}}}}}"#
    ))
}

/// A chunk whose lowest section is stone, with a hopper and a mod's ore in its first two cells.
pub fn terrain([x, z]: Place) -> (Place, Vec<u8>) {
    let palette = ["minecraft:stone", "minecraft:hopper", "mod:ore"].map(|name| format!(r#"{{Name:"{name}"}}"#));
    let states = format!("{{palette:[{}],data:[L;{}L{}]}}", palette.join(","), 0x21, ",0L".repeat(255));
    let hopper = format!(r#"{{id:"minecraft:hopper",x:{},y:0,z:{}}}"#, 16 * x, 16 * z);
    let text = format!(
        r#"{{DataVersion:{VERSION},xPos:{x},zPos:{z},Status:"minecraft:full",isLightOn:1b,Heightmaps:{{A:[L;1L]}},
        sections:[{{Y:0b,block_states:{states}}}],block_entities:[{hopper}]}}"#
    );
    ([x, z], plain(&text))
}

/// `rest` are further tags, each after a comma.
pub fn mob(number: i32, id: &str, [x, z]: [f64; 2], rest: &str) -> String {
    format!(r#"{{id:"{id}",UUID:[I;0,0,0,{number}],Health:20f,Pos:[{x}d,64d,{z}d]{rest}}}"#)
}

pub fn herd([x, z]: Place, mobs: &[String]) -> (Place, Vec<u8>) {
    ([x, z], plain(&format!("{{DataVersion:{VERSION},Position:[I;{x},{z}],Entities:[{}]}}", mobs.join(","))))
}

/// The chunks must lie in region (0, 0).
pub fn region(chunks: &[(Place, Vec<u8>)]) -> Vec<u8> {
    chunks.iter().fold(Mca::new(), |region, ([x, z], plain)| region.add((x + 32 * z) as usize, plain)).0
}

/// A healthy world of two chunks in `w/`, with these files added or replaced.
pub fn world<const N: usize>(files: [(&str, Vec<u8>); N]) -> Files {
    let own = [("level.dat", level(1)), ("region/r.0.0.mca", region(&[terrain([0, 0]), terrain([1, 0])]))];
    own.into_iter().chain(files).map(|(path, bytes)| (format!("w/{path}"), bytes)).collect()
}

impl Host {
    pub fn codes(&mut self) -> Vec<String> {
        self.check_up().findings.into_iter().map(|finding| finding.code).collect()
    }

    pub fn document(&self, path: &str) -> Tree {
        super::first_tree(&super::open(path, &self.files()[path]))
    }

    pub fn chunk(&self, place: Place, kind: Kind) -> Tree {
        Tree::parse(self.land().0[&(place, kind)].plain(), Dialect::Java)
    }

    /// The numbers of the overworld's mobs.
    pub fn mobs(&self) -> Vec<i32> {
        self.land().census().into_iter().map(|(mob, _)| mob).collect()
    }
}

/// The tag at a path of names with dots between them.
pub fn at<'a>(tree: &'a Tree, path: &str) -> Node<'a> {
    path.split('.').try_fold(tree.root().unwrap(), |node, name| node.get(name)).unwrap()
}
