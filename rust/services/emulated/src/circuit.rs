//! The wires of the emulated board: which lines are joined, and what level that gives each.

use alloc::vec::Vec;

use gust_engine::{Grow, Name};
use gust_hal::Micros;
use gust_hal::board::{Line, Pull};

/// Something that a wire can be attached to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Terminal {
    Gpio(Line),
    Pwm(Line),
    Analog(Line),
    /// The outside world's hold on a GPIO line, for `sim.drive`.
    Probe(Line),
}

/// A PWM signal, with its times in nanoseconds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Signal {
    pub start: Micros,
    pub period: u64,
    pub pulse: u64,
    pub inverted: bool,
}

impl Signal {
    fn phase(self, now: Micros) -> u64 {
        (now.saturating_sub(self.start).saturating_mul(1000)).checked_rem(self.period).unwrap_or(0)
    }

    fn level(self, now: Micros) -> bool {
        (self.phase(now) < self.pulse) != self.inverted
    }

    fn next_edge(self, now: Micros) -> Option<Micros> {
        let phase = self.phase(now);
        let remaining = if phase < self.pulse { self.pulse } else { self.period } - phase;
        (1..self.period).contains(&self.pulse).then(|| now + remaining.div_ceil(1000))
    }
}

/// What a terminal does to its net.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Unused,
    Input(Pull),
    Output(bool),
    Modulated(Signal),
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
            self.nodes.grow(1).ok()?;
            let (role, name) = (Role::Unused, Name::new());
            self.nodes.push(Node {
                terminal,
                role,
                name,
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

    fn net(&self, at: &Node) -> impl Iterator<Item = &Node> {
        self.nodes.iter().filter(move |node| node.net == at.net)
    }

    /// The level that something drives a node's net to, if anything does.
    pub fn driven(&self, at: &Node, now: Micros) -> Option<bool> {
        let drivers = self.net(at).filter_map(|node| match node.role {
            Role::Output(level) => Some((node.written_at, level)),
            Role::Modulated(signal) => Some((node.written_at, signal.level(now))),
            _ => None,
        });
        drivers.max().map(|(_, level)| level)
    }

    /// The level at a node: what drives its net, else a pull on it, else low.
    pub fn level(&self, at: &Node, now: Micros) -> bool {
        self.driven(at, now)
            .unwrap_or_else(|| self.net(at).any(|node| node.role == Role::Input(Pull::Up)))
    }

    /// When a PWM signal next changes the level of a GPIO input.
    pub fn next_edge(&self, now: Micros) -> Option<Micros> {
        let edges = self.nodes.iter().filter_map(|node| match node.role {
            Role::Modulated(signal)
                if self.net(node).any(|other| matches!(other.role, Role::Input(_))) =>
            {
                signal.next_edge(now)
            }
            _ => None,
        });
        edges.min()
    }
}
