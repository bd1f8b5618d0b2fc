//! The wires of the emulated board: which lines are joined, and what level that gives each.

use alloc::vec::Vec;

use gust_engine::Name;
use gust_hal::board::Line;
use gust_hal::gpio::Pull;

/// Something that a wire can be attached to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Terminal {
    Gpio(Line),
}

/// What a terminal does to its net.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Unused,
    Input(Pull),
    Output(bool),
}

pub struct Node {
    pub terminal: Terminal,
    pub role: Role,
    /// As the script last spelled it.
    pub name: Name,
    /// The level that this input was last given.
    pub applied: Option<bool>,
    net: usize,
    /// Of two outputs on one net, the one written last wins.
    written_at: u64,
}

#[derive(Default)]
pub struct Circuit {
    pub nodes: Vec<Node>,
    writes: u64,
}

impl Circuit {
    /// The node of a terminal, which is added on first use if there is memory for it.
    pub fn node(&mut self, terminal: Terminal) -> Option<&mut Node> {
        let known = self.nodes.iter().position(|node| node.terminal == terminal);
        let index = known.unwrap_or(self.nodes.len());
        if known.is_none() {
            self.nodes.try_reserve(1).ok()?;
            self.nodes.push(Node {
                terminal,
                role: Role::Unused,
                name: Name::new(),
                applied: None,
                net: index,
                written_at: 0,
            });
        }
        self.nodes.get_mut(index)
    }

    pub fn set_role(&mut self, terminal: Terminal, role: Role) {
        self.writes += 1;
        let writes = self.writes;
        if let Some(node) = self.node(terminal) {
            (node.role, node.written_at, node.applied) = (role, writes, None);
        }
    }

    pub fn join(&mut self, first: Terminal, second: Terminal) -> Option<()> {
        let (kept, merged) = (self.node(first)?.net, self.node(second)?.net);
        self.nodes.iter_mut().filter(|node| node.net == merged).for_each(|node| node.net = kept);
        Some(())
    }

    /// The level at a node: what drives its net, else a pull on it, else low.
    pub fn level(&self, at: &Node) -> bool {
        let net = || self.nodes.iter().filter(|node| node.net == at.net);
        let driven = net().filter_map(|node| match node.role {
            Role::Output(level) => Some((node.written_at, level)),
            _ => None,
        });
        driven.max().map_or_else(
            || net().any(|node| node.role == Role::Input(Pull::Up)),
            |(_, level)| level,
        )
    }
}
