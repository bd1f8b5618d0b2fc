//! The default interface: the only one of the PC's, beside loopback, that a script reaches.

use std::cell::RefCell;
use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::num::NonZeroU32;

use gust_hal::posix::{Code, Result};
use gust_services::sockets::driver::{Family, Lease};
use if_addrs::IfAddr;

#[derive(Default)]
pub struct Interface {
    pub index: Option<NonZeroU32>,
    addresses: Vec<IfAddr>,
    /// What `setStaticIP` gave. Each stands for the real address of its family.
    aliases: Vec<IpAddr>,
    is_loopback: bool,
    has_warned: bool,
}

thread_local! {
    static CURRENT: RefCell<Option<Interface>> = const { RefCell::new(None) };
}

/// Chooses the default interface of this thread, which is otherwise loopback.
pub fn use_interface(name: Option<&str>) -> io::Result<()> {
    CURRENT.set(name.map(|name| Interface::find(Some(name))).transpose()?);
    Ok(())
}

pub fn with<R>(action: impl FnOnce(&mut Interface) -> R) -> R {
    CURRENT.with_borrow_mut(|current| {
        action(current.get_or_insert_with(|| Interface::find(None).unwrap_or_default()))
    })
}

fn is_link_local(address: IpAddr) -> bool {
    matches!(address, IpAddr::V6(address) if address.is_unicast_link_local())
}

impl Interface {
    fn find(name: Option<&str>) -> io::Result<Self> {
        let all = if_addrs::get_if_addrs()?;
        let is_wanted = |one: &&if_addrs::Interface| match name {
            Some(name) => one.name == name,
            None => one.is_loopback(),
        };
        let found: Vec<_> = all.iter().filter(is_wanted).collect();
        let Some(first) = found.first() else {
            let mut names: Vec<_> = all.iter().map(|one| one.name.as_str()).collect();
            names.sort_unstable();
            names.dedup();
            return Err(io::Error::other(format!(
                "no network interface called '{}' has an address; these do: {}",
                name.unwrap_or_default(),
                names.join(", ")
            )));
        };
        Ok(Self {
            index: first.index.and_then(NonZeroU32::new),
            addresses: found.iter().map(|one| one.addr.clone()).collect(),
            is_loopback: first.is_loopback(),
            ..Self::default()
        })
    }

    pub fn address(&self, family: Family) -> Option<IpAddr> {
        let each = self.addresses.iter().map(IfAddr::ip);
        each.filter(|&one| Family::of(one) == family).min_by_key(|&one| is_link_local(one))
    }

    /// The PC's own address is as good as a lease. It has no router that a script could use.
    pub fn lease(&self) -> Option<Lease> {
        self.addresses.iter().find_map(|one| match one {
            IfAddr::V4(one) => {
                Some(Lease { address: one.ip, subnet: one.netmask, gateway: Ipv4Addr::UNSPECIFIED })
            }
            IfAddr::V6(_) => None,
        })
    }

    pub fn set_alias(&mut self, alias: IpAddr) -> Result {
        self.address(Family::of(alias)).ok_or(Code::AddressNotAvailable)?;
        self.aliases.retain(|&old| Family::of(old) != Family::of(alias));
        self.aliases.push(alias);
        Ok(())
    }

    /// The address as the PC knows it.
    fn real(&self, mut address: SocketAddr) -> SocketAddr {
        if self.aliases.contains(&address.ip()) {
            address.set_ip(self.address(Family::of(address.ip())).unwrap_or(address.ip()));
        }
        if let SocketAddr::V6(address) = &mut address
            && (address.ip().is_unicast_link_local() || address.ip().is_multicast())
        {
            address.set_scope_id(self.index.map_or(0, NonZeroU32::get));
        }
        address
    }

    /// What to bind to for `address`, which must be this interface's, loopback, or "any".
    pub fn local(&self, mut address: SocketAddr) -> Result<SocketAddr> {
        if address.ip().is_unspecified() {
            let own = self.address(Family::of(address.ip()));
            address.set_ip(own.ok_or(Code::AddressNotAvailable)?);
        }
        let address = self.real(address);
        let is_own = self.addresses.iter().any(|one| one.ip() == address.ip());
        (is_own || address.ip().is_loopback()).then_some(address).ok_or(Code::AddressNotAvailable)
    }

    /// Where to send for `peer`, if this interface leads there.
    pub fn remote(&mut self, peer: SocketAddr) -> Result<SocketAddr> {
        let peer = self.real(peer);
        let ip = peer.ip();
        let stays_here = ip.is_loopback()
            || ip.is_unspecified()
            || ip.is_multicast()
            || ip == Ipv4Addr::BROADCAST;
        if stays_here || (self.index.is_some() && !self.is_loopback) {
            return Ok(peer);
        }
        if !std::mem::replace(&mut self.has_warned, true) {
            eprintln!("gust: {ip} is not on loopback; --interface NAME lets a script out");
        }
        Err(Code::NetworkUnreachable)
    }
}
