//! RAM and ROM.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Memory {
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
    ram_bytes: u32,
}

impl Memory {
    /// RAM starts as zeros. Addresses with neither RAM nor ROM read FFh.
    pub fn new(ram_kb: u16) -> Self {
        let mut bytes = vec![0; 1 << 20];
        bytes[usize::from(ram_kb) * 1024..].fill(0xFF);
        Self { bytes, ram_bytes: u32::from(ram_kb) * 1024 }
    }
    pub fn ram_kb(&self) -> u16 {
        (self.ram_bytes / 1024) as u16
    }
    pub fn read(&self, address: u32) -> u8 {
        self.bytes[address as usize]
    }
    /// Dropped outside RAM.
    pub fn write(&mut self, address: u32, value: u8) {
        self.write_ram(address, &[value]);
    }
    /// `None` unless all of it is RAM.
    pub fn ram(&self, address: u32, length: usize) -> Option<&[u8]> {
        self.bytes[..self.ram_bytes as usize].get(address as usize..address as usize + length)
    }
    /// Writes nothing and returns false unless all of it is RAM.
    pub fn write_ram(&mut self, address: u32, bytes: &[u8]) -> bool {
        let fits = self.ram(address, bytes.len()).is_some();
        if fits {
            self.burn(address, bytes);
        }
        fits
    }
    /// Writes anywhere, ROM included.
    pub fn burn(&mut self, address: u32, bytes: &[u8]) {
        self.bytes[address as usize..][..bytes.len()].copy_from_slice(bytes);
    }
}
