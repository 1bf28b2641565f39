/// The type of a node. `End` is only ever the element type of an empty list.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[repr(u8)]
pub(crate) enum Tag {
    End,
    Byte,
    Short,
    Int,
    Long,
    Float,
    Double,
    ByteArray,
    String,
    List,
    Compound,
    IntArray,
    LongArray,
}

impl Tag {
    #[inline(always)]
    pub(crate) fn from_id(id: u8) -> Option<Self> {
        use Tag::*;
        const ALL: [Tag; 13] =
            [End, Byte, Short, Int, Long, Float, Double, ByteArray, String, List, Compound, IntArray, LongArray];
        ALL.get(usize::from(id)).copied()
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::End => "end",
            Self::Byte => "byte",
            Self::Short => "short",
            Self::Int => "int",
            Self::Long => "long",
            Self::Float => "float",
            Self::Double => "double",
            Self::ByteArray => "byte[]",
            Self::String => "string",
            Self::List => "list",
            Self::Compound => "compound",
            Self::IntArray => "int[]",
            Self::LongArray => "long[]",
        }
    }

    /// The size of a number, and 0 for any other tag.
    #[inline(always)]
    pub(super) fn bytes(self) -> usize {
        match self {
            Self::Byte => 1,
            Self::Short => 2,
            Self::Int | Self::Float => 4,
            Self::Long | Self::Double => 8,
            _ => 0,
        }
    }

    /// The size of a number.
    #[inline]
    pub(crate) fn width(self) -> Option<usize> {
        Some(self.bytes()).filter(|&bytes| bytes > 0)
    }

    pub(super) fn is_integer(self) -> bool {
        matches!(self, Self::Byte | Self::Short | Self::Int | Self::Long)
    }

    /// The type of an array's elements.
    #[inline(always)]
    pub(crate) fn element(self) -> Option<Self> {
        match self {
            Self::ByteArray => Some(Self::Byte),
            Self::IntArray => Some(Self::Int),
            Self::LongArray => Some(Self::Long),
            _ => None,
        }
    }

    #[inline(always)]
    pub(crate) fn is_container(self) -> bool {
        matches!(self, Self::List | Self::Compound)
    }
}
