// SPDX-License-Identifier: GPL-2.0-only

//! A device tree in memory, wherever it was read from.

use std::{
    collections::{BTreeMap, HashMap},
    fmt, iter,
};

#[derive(Default)]
struct Entry {
    name: String,
    parent: Option<usize>,
    children: Vec<usize>,
    properties: BTreeMap<String, Vec<u8>>,
}

#[derive(Default)]
pub struct Tree {
    entries: Vec<Entry>,
    phandles: HashMap<u32, usize>,
}

impl Tree {
    /// Adds a node and gives its index. The first is the root.
    pub fn add_node(&mut self, parent: Option<usize>, name: String) -> usize {
        let index = self.entries.len();
        if let Some(parent) = parent {
            self.entries[parent].children.push(index);
        }
        self.entries.push(Entry {
            name,
            parent,
            ..Entry::default()
        });
        index
    }

    pub fn add_property(&mut self, node: usize, name: String, value: Vec<u8>) {
        if let ("phandle" | "linux,phandle", Ok(cell)) = (&*name, value[..].try_into()) {
            self.phandles.insert(u32::from_be_bytes(cell), node);
        }
        self.entries[node].properties.insert(name, value);
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        (0..self.entries.len()).map(|index| Node { tree: self, index })
    }
}

/// A node of a [`Tree`]. It displays as its path, unescaped.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    pub tree: &'t Tree,
    pub index: usize,
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl<'t> Node<'t> {
    fn entry(self) -> &'t Entry {
        &self.tree.entries[self.index]
    }

    fn at(self, index: usize) -> Self {
        Self { index, ..self }
    }

    /// The name without its unit address.
    pub fn name(self) -> &'t str {
        let name = &self.entry().name;
        name.split_once('@').map_or(name, |(name, _)| name)
    }

    pub fn parent(self) -> Option<Self> {
        self.entry().parent.map(|index| self.at(index))
    }

    /// This node, its parent, and so on to the root.
    pub fn lineage(self) -> impl Iterator<Item = Self> {
        iter::successors(Some(self), |node| node.parent())
    }

    pub fn children_named(self, name: &'t str) -> impl Iterator<Item = Self> {
        let children = self.entry().children.iter().map(move |&i| self.at(i));
        children.filter(move |child| child.name() == name)
    }

    pub fn by_phandle(self, phandle: u32) -> Option<Self> {
        self.tree.phandles.get(&phandle).map(|&i| self.at(i))
    }

    pub fn property_names(self) -> impl Iterator<Item = &'t str> {
        self.entry().properties.keys().map(String::as_str)
    }

    pub fn has(self, property: &str) -> bool {
        self.entry().properties.contains_key(property)
    }

    pub fn bytes(self, property: &str) -> &'t [u8] {
        self.entry().properties.get(property).map_or(&[], |v| v)
    }

    /// The property's cells; none if it is absent.
    pub fn cells(self, property: &str) -> impl ExactSizeIterator<Item = u32> + 't {
        let cells = self.bytes(property).chunks_exact(4);
        cells.map(|cell| u32::from_be_bytes([cell[0], cell[1], cell[2], cell[3]]))
    }

    pub fn cell(self, property: &str) -> Option<u32> {
        self.cells(property).next()
    }

    /// The node that the property's first cell refers to.
    pub fn target(self, property: &str) -> Option<Self> {
        self.by_phandle(self.cell(property)?)
    }

    pub fn strings(self, property: &str) -> impl Iterator<Item = &'t str> {
        let strings = self.bytes(property).split(|&byte| byte == 0);
        let strings = strings.filter(|string| !string.is_empty());
        strings.map(|string| std::str::from_utf8(string).unwrap_or("\u{fffd}"))
    }

    pub fn compatibles(self) -> impl Iterator<Item = &'t str> {
        self.strings("compatible")
    }

    pub fn is(self, compatible: &str) -> bool {
        self.compatibles().any(|own| own == compatible)
    }

    /// The node, this one or above it, whose `status` keeps this one from being probed.
    pub fn disabled_by(self) -> Option<Self> {
        self.lineage().find(|node| {
            node.has("status") && !matches!(node.strings("status").next(), Some("okay" | "ok"))
        })
    }

    /// Says that this node is disabled, and where, if it is.
    pub fn disablement(self) -> Option<String> {
        let culprit = self.disabled_by()?;
        let status = culprit.strings("status").next().unwrap_or_default();
        Some(if culprit == self {
            format!("{self} has status \"{status}\"")
        } else {
            format!("{self} is under {culprit}, which has status \"{status}\"")
        })
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.parent() {
            None => f.write_str("/"),
            Some(root) if root.parent().is_none() => write!(f, "/{}", self.entry().name),
            Some(parent) => write!(f, "{parent}/{}", self.entry().name),
        }
    }
}
