//! The file allocation table: which cluster follows which.

use super::image::Image;
use super::layout::{FIRST_CLUSTER, Layout};
use crate::drives::DriveError;
use crate::drives::volume::Result;

const FREE: u16 = 0;
const END_OF_CHAIN: u16 = 0xFFFF;
/// Any of the eight highest values ends a chain.
const END_MARK_COUNT: u16 = 8;

/// A decoded copy of the table. Changes go to it and to every table in the image.
#[derive(Clone, Debug)]
pub struct Table {
    pub layout: Layout,
    /// By cluster number.
    links: Vec<u16>,
    free_count: usize,
}

impl Table {
    pub fn load(image: &Image) -> Option<Self> {
        let mut layout = Layout::find(image)?;
        // A guest can write a boot sector that claims more than its disk has.
        let data_bytes = (image.size_bytes as usize).checked_sub(layout.data_offset)?;
        layout.cluster_count = layout.cluster_count.min(data_bytes / layout.cluster_bytes);
        let mut table = Self { layout, links: Vec::new(), free_count: 0 };
        let link_count = layout.cluster_count + usize::from(FIRST_CLUSTER);
        let bytes = image.read(layout.fat_offset, link_count * 2);
        let link = |cluster| {
            let (at, shift) = layout.link_place(cluster);
            u16::from_le_bytes([bytes[at], bytes[at + 1]]) >> shift & layout.link_mask()
        };
        table.links = (0..link_count as u16).map(link).collect();
        table.free_count = table.free_clusters().count();
        Some(table)
    }

    fn free_clusters(&self) -> impl Iterator<Item = u16> {
        (FIRST_CLUSTER..self.links.len() as u16).filter(|&at| self.links[usize::from(at)] == FREE)
    }

    pub fn free_count(&self) -> usize {
        self.free_count
    }

    /// The clusters of a file or folder. An empty file starts at 0 and has none.
    pub fn chain(&self, first: u16) -> Result<Vec<u16>> {
        let damaged = |problem: &str| {
            Err(DriveError::Damaged(format!("the chain from cluster {first} {problem}")))
        };
        let mut chain = Vec::new();
        let mut next = Some(first).filter(|&first| first != 0);
        while let Some(cluster) = next {
            next = match self.links.get(usize::from(cluster)).filter(|_| cluster >= FIRST_CLUSTER) {
                None => return damaged("leads off the disk"),
                Some(&FREE) => return damaged("leads into free space"),
                Some(_) if chain.len() == self.layout.cluster_count => return damaged("is a loop"),
                Some(&link) => {
                    Some(link).filter(|&link| link <= self.layout.link_mask() - END_MARK_COUNT)
                }
            };
            chain.push(cluster);
        }
        Ok(chain)
    }

    /// Makes a chain of free clusters, which continues the one that ends in `after`.
    pub fn allocate(
        &mut self,
        image: &mut Image,
        count: usize,
        after: Option<u16>,
    ) -> Result<Vec<u16>> {
        let chain: Vec<u16> = self.free_clusters().take(count).collect();
        if chain.len() < count {
            return Err(DriveError::DiskFull);
        }
        let whole: Vec<u16> =
            after.into_iter().chain(chain.clone()).chain([END_OF_CHAIN]).collect();
        for pair in whole.windows(2) {
            self.set(image, pair[0], pair[1]);
        }
        self.free_count -= count;
        Ok(chain)
    }

    pub fn release(&mut self, image: &mut Image, chain: &[u16]) {
        for &cluster in chain {
            self.set(image, cluster, FREE);
        }
        self.free_count += chain.len();
    }

    fn set(&mut self, image: &mut Image, cluster: u16, link: u16) {
        let link = link & self.layout.link_mask();
        self.links[usize::from(cluster)] = link;
        let (at, shift) = self.layout.link_place(cluster);
        for copy in 0..self.layout.fat_count {
            let offset = self.layout.fat_offset + copy * self.layout.fat_bytes + at;
            let others =
                u16::from_le_bytes(image.array(offset)) & !(self.layout.link_mask() << shift);
            image.write(offset, &(others | link << shift).to_le_bytes());
        }
    }
}
