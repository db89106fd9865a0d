//! Compiled code, and the file that holds it. `docs/epi.md` gives the layout.

pub const MAGIC: &[u8; 4] = b"EPI\x1A";
pub const VERSION: u16 = 1;
pub const STRING_LIMIT_BYTES: u16 = 4096;
pub const CODE_LIMIT_WORDS: usize = 16 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Short = 0,
    Long,
    Bool,
    String,
}

/// A variable's declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Allocator {
    pub of_type: Type,
    /// A string's size, or a number's first value.
    pub info: u16,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Code {
    pub allocators: Vec<Allocator>,
    /// The words, low byte first, so that a string's characters lie in order.
    pub bytes: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CodeError {
    #[error("this is not an EPI code file")]
    NotCode,
    #[error("the code file is of version {0}; this beige reads version {VERSION}")]
    Version(u16),
    #[error("the code file is damaged: {0}")]
    Damaged(&'static str),
    #[error("the code file is damaged: at code index {index}, {problem}")]
    BadInstruction { index: u32, problem: &'static str },
}

impl Type {
    /// The largest value of a number.
    pub fn mask(self) -> u32 {
        if self == Self::Long { u32::MAX } else { u16::MAX.into() }
    }
}

impl Code {
    /// The code index of the end.
    pub fn length_words(&self) -> u32 {
        (self.bytes.len() / 2) as u32
    }

    pub fn to_file(&self) -> Vec<u8> {
        let mut body = Vec::new();
        body.extend(self.length_words().to_le_bytes());
        body.extend((self.allocators.len() as u16).to_le_bytes());
        for allocator in &self.allocators {
            body.extend((allocator.of_type as u16).to_le_bytes());
            body.extend(allocator.info.to_le_bytes());
        }
        body.extend(&self.bytes);
        [&MAGIC[..], &VERSION.to_le_bytes(), &checksum(&body).to_le_bytes(), &body].concat()
    }

    /// Checks the frame and the allocators. `Program::verify` checks the instructions.
    pub fn from_file(file: &[u8]) -> Result<Self, CodeError> {
        const CUT: CodeError = CodeError::Damaged("it is cut short");
        let mut reader = Reader::new(file.strip_prefix(MAGIC).ok_or(CodeError::NotCode)?);
        let version = reader.word().ok_or(CUT)?;
        if version != VERSION {
            return Err(CodeError::Version(version));
        }
        let stated_checksum = reader.long().ok_or(CUT)?;
        let body = reader.rest();
        let length_words = reader.long().ok_or(CUT)? as usize;
        if length_words > CODE_LIMIT_WORDS {
            return Err(CodeError::Damaged("its length is past the limit of 32 MB"));
        }
        let count = reader.word().ok_or(CUT)?;
        let pairs: Option<Vec<_>> = (0..count).map(|_| reader.word().zip(reader.word())).collect();
        let pairs = pairs.ok_or(CUT)?;
        let bytes = reader.bytes(2 * length_words).ok_or(CUT)?.to_vec();
        // File transfers pad to a whole block.
        let padding = reader.rest();
        if padding.iter().any(|byte| !matches!(byte, 0 | 0x1A)) {
            return Err(CodeError::Damaged("there is more after its end"));
        }
        if checksum(&body[..body.len() - padding.len()]) != stated_checksum {
            return Err(CodeError::Damaged("its checksum is wrong"));
        }
        Ok(Self { allocators: pairs.into_iter().map(allocator).collect::<Result<_, _>>()?, bytes })
    }
}

fn allocator((type_number, info): (u16, u16)) -> Result<Allocator, CodeError> {
    let of_type = match (type_number, info) {
        (0, _) => Type::Short,
        (1, _) => Type::Long,
        (2, _) => Type::Bool,
        (3, 1..=STRING_LIMIT_BYTES) => Type::String,
        _ => return Err(CodeError::Damaged("a variable has an impossible type or size")),
    };
    Ok(Allocator { of_type, info })
}

fn checksum(bytes: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum()
}

/// Gives `None` at the end of its bytes.
pub struct Reader<'a> {
    bytes: &'a [u8],
    offset: usize,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, offset: 0 }
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.offset..]
    }

    pub fn bytes(&mut self, count: usize) -> Option<&'a [u8]> {
        let taken = self.rest().get(..count)?;
        self.offset += count;
        Some(taken)
    }

    pub fn word(&mut self) -> Option<u16> {
        self.bytes(2)?.try_into().ok().map(u16::from_le_bytes)
    }

    pub fn long(&mut self) -> Option<u32> {
        self.bytes(4)?.try_into().ok().map(u32::from_le_bytes)
    }
}
