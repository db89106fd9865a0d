//! Formats that people bring and that we do not read, with what to do about each.

use std::fmt;

/// Enough of a file to tell its format: a CD's mark is the farthest in.
pub const OPENING_BYTES: usize = 0x8006;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Foreign {
    what: &'static str,
    remedy: &'static str,
}

const CONVERT_FLOPPY: &str = "convert it to a raw sector image, with the HxC tools for example";
const CONVERT_FLUX: &str = "decode it to a raw sector image, with Greaseweazle or the HxC tools";
const CONVERT_DISK: &str = "convert it with `qemu-img convert -O raw`";
const COPY_OUT: &str = "copy its files to a folder and name that";
const EXTRACT: &str = "extract it and name what comes out";

/// Where each format has its mark, the mark, its name and the remedy.
const MARKS: &[(usize, &[u8], &str, &str)] = &[
    (0, b"IMD ", "an ImageDisk (.IMD) image", "convert it to a raw sector image with `IMDU /B`"),
    (0, b"TD\0", "a TeleDisk (.TD0) image", CONVERT_FLOPPY),
    (0, b"td\0", "a TeleDisk (.TD0) image", CONVERT_FLOPPY),
    (0, b"CQ\x14", "a CopyQM image", CONVERT_FLOPPY),
    (0, b"PSI \0", "a PCE sector (.PSI) image", CONVERT_FLOPPY),
    (0, b"MV - CPC", "a CPCEMU (.DSK) image", CONVERT_FLOPPY),
    (0, b"EXTENDED CPC DSK", "a CPCEMU (.DSK) image", CONVERT_FLOPPY),
    (0, b"86BF", "an 86Box surface (.86F) image", CONVERT_FLUX),
    (0, b"HXCPICFE", "an HxC flux (.HFE) image", CONVERT_FLUX),
    (0, b"HXCHFEV3", "an HxC flux (.HFE) image", CONVERT_FLUX),
    (0, b"HXCMFM\0", "an HxC flux (.MFM) image", CONVERT_FLUX),
    (0, b"SCP", "a SuperCard Pro flux dump (.SCP)", CONVERT_FLUX),
    (0, b"\x0D\x04", "a KryoFlux stream, which is a flux dump", CONVERT_FLUX),
    (0, b"CAPS\0", "an IPF flux image", CONVERT_FLUX),
    (0, b"A2R", "an Applesauce flux dump (.A2R)", CONVERT_FLUX),
    (0, b"\x5A\xA5", "a TransCopy flux (.TC) image", CONVERT_FLUX),
    (0, b"conectix", "a growing Virtual PC (.VHD) disk", CONVERT_DISK),
    (0, b"QFI\xFB", "a QEMU (.QCOW) disk", CONVERT_DISK),
    (0, b"KDMV", "a VMware (.VMDK) disk", CONVERT_DISK),
    (0x40, b"\x7F\x10\xDA\xBE", "a VirtualBox (.VDI) disk", CONVERT_DISK),
    (0x52, b"FAT32   ", "a FAT32 disk", COPY_OUT),
    (0x8000, b"\x01CD001", "a CD image", COPY_OUT),
    (0, b"7z\xBC\xAF", "a 7-Zip archive", EXTRACT),
    (0, b"Rar!\x1A", "a RAR archive", EXTRACT),
    (0, b"\x1F\x8B\x08", "a gzip file", EXTRACT),
    (0, b"\xFD7zXZ", "an xz file", EXTRACT),
    (0, b"BZh9", "a bzip2 file", EXTRACT),
    (2, b"-lh0-", "an LHA archive", EXTRACT),
    (2, b"-lh1-", "an LHA archive", EXTRACT),
    (2, b"-lh5-", "an LHA archive", EXTRACT),
    (0, b"\x60\xEA", "an ARJ archive", EXTRACT),
    (0x14, b"\xDC\xA7\xC4\xFD", "a ZOO archive", EXTRACT),
    (0x101, b"ustar", "a tar archive", EXTRACT),
];

pub fn identify(opening: &[u8]) -> Option<Foreign> {
    let has = |at: usize, mark: &[u8]| opening.get(at..).is_some_and(|rest| rest.starts_with(mark));
    let &(_, _, what, remedy) = MARKS.iter().find(|(at, mark, ..)| has(*at, mark))?;
    // A script may start with `SCP` too, but none of these formats is text all through.
    let is_binary = opening.iter().any(|byte| matches!(byte, 0..=8 | 0x1A));
    is_binary.then_some(Foreign { what, remedy })
}

impl Foreign {
    pub fn is_floppy(self) -> bool {
        self.remedy.contains("raw sector image")
    }
}

impl fmt::Display for Foreign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "this is {}, which beige does not read; {}", self.what, self.remedy)
    }
}
