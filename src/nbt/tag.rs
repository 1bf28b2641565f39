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
    #[inline]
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

    /// The size of a number.
    #[inline]
    pub(crate) fn width(self) -> Option<usize> {
        match self {
            Self::Byte => Some(1),
            Self::Short => Some(2),
            Self::Int | Self::Float => Some(4),
            Self::Long | Self::Double => Some(8),
            _ => None,
        }
    }

    /// The type of an array's elements.
    #[inline]
    pub(crate) fn element(self) -> Option<Self> {
        match self {
            Self::ByteArray => Some(Self::Byte),
            Self::IntArray => Some(Self::Int),
            Self::LongArray => Some(Self::Long),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn is_container(self) -> bool {
        matches!(self, Self::List | Self::Compound)
    }
}
