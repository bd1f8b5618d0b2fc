//! Between the model's types and Zephyr's.

use core::ffi::c_int;

use gust_services::wifi::model::{
    Failure, Network, Outcome, Report, Security, Sighting, Signal, Ssid,
};

use crate::sys;

/// Zephyr's type for each kind of security. The first of a kind is the one that most drivers take.
const SECURITIES: &[(Security, sys::wifi_security_type)] = &[
    (Security::Open, sys::WIFI_SECURITY_TYPE_NONE),
    (Security::Wpa, sys::WIFI_SECURITY_TYPE_WPA_PSK),
    (Security::Wpa2, sys::WIFI_SECURITY_TYPE_PSK),
    (Security::Wpa2, sys::WIFI_SECURITY_TYPE_PSK_SHA256),
    (Security::Wpa2, sys::WIFI_SECURITY_TYPE_FT_PSK),
    (Security::Wpa2, sys::WIFI_SECURITY_TYPE_WPA_AUTO_PERSONAL),
    (Security::Wpa3, sys::WIFI_SECURITY_TYPE_SAE),
    (Security::Wpa3, sys::WIFI_SECURITY_TYPE_SAE_H2E),
    (Security::Wpa3, sys::WIFI_SECURITY_TYPE_SAE_AUTO),
    (Security::Wpa3, sys::WIFI_SECURITY_TYPE_FT_SAE),
    (Security::Wep, sys::WIFI_SECURITY_TYPE_WEP),
    (Security::Enterprise, sys::WIFI_SECURITY_TYPE_EAP),
    (Security::Enterprise, sys::WIFI_SECURITY_TYPE_FT_EAP),
    (Security::Enterprise, sys::WIFI_SECURITY_TYPE_FT_EAP_SHA384),
];

/// The reasons that a connect result can give. Any other status but 0 gives none.
pub const REASONS: [(Failure, c_int); 3] = [
    (Failure::WrongPassword, sys::WIFI_STATUS_CONN_WRONG_PASSWORD as c_int),
    (Failure::TimedOut, sys::WIFI_STATUS_CONN_TIMEOUT as c_int),
    (Failure::NotFound, sys::WIFI_STATUS_CONN_AP_NOT_FOUND as c_int),
];

const LAST_CHANNEL_OF_2_4_GHZ: u8 = 14;

pub fn security(theirs: sys::wifi_security_type) -> Security {
    SECURITIES.iter().find(|pair| pair.1 == theirs).map_or(Security::Unknown, |pair| pair.0)
}

pub fn security_type(ours: Security) -> sys::wifi_security_type {
    let pair = SECURITIES.iter().find(|pair| pair.0 == ours);
    pair.map_or(sys::WIFI_SECURITY_TYPE_UNKNOWN, |pair| pair.1)
}

pub fn signal(status: &sys::wifi_iface_status) -> Signal {
    Signal {
        bssid: status.bssid.map(|byte| u8::from_ne_bytes(byte.to_ne_bytes())),
        channel: status.channel as u8,
        rssi: status.rssi.clamp(i8::MIN.into(), 0) as i8,
    }
}

fn sighting(result: &sys::wifi_scan_result) -> Option<Sighting> {
    let name = result.ssid.get(..result.ssid_length.into())?;
    // A hidden network may send zeros in the place of its name.
    let is_hidden = name.iter().all(|&byte| byte == 0);
    Some(Sighting {
        ssid: if is_hidden { Ssid::EMPTY } else { Ssid::new(name)? },
        security: security(result.security),
        signal: Signal { bssid: result.mac, channel: result.channel, rssi: result.rssi },
    })
}

pub fn report(event: &sys::gust_wifi_event) -> Option<Report> {
    let outcome: Outcome = if event.status == 0 { Ok(()) } else { Err(Failure::Refused) };
    Some(match event.kind {
        sys::GUST_WIFI_SCAN_RESULT => Report::Found(sighting(&event.peer)?),
        sys::GUST_WIFI_SCAN_DONE => Report::Scanned(outcome),
        sys::GUST_WIFI_CONNECT_RESULT => {
            let reason = REASONS.iter().find(|pair| pair.1 == event.status);
            Report::Joined(reason.map_or(outcome, |pair| Err(pair.0)))
        }
        sys::GUST_WIFI_DISCONNECT_RESULT => Report::Left,
        sys::GUST_WIFI_AP_ENABLE_RESULT => Report::Opened(outcome),
        sys::GUST_WIFI_AP_STA_CONNECTED => Report::StationJoined(event.peer.mac),
        sys::GUST_WIFI_AP_STA_DISCONNECTED => Report::StationLeft(event.peer.mac),
        sys::GUST_WIFI_INTERFACE_DOWN => Report::InterfaceDown,
        sys::GUST_WIFI_ADDRESSED => Report::Addressed,
        _ => return None,
    })
}

/// The parameters of a request, and the strings that they point to. Those end in NUL, and are never
/// null, since some drivers ignore their lengths.
pub struct Parameters {
    request: sys::wifi_connect_req_params,
    ssid: [u8; 33],
    password: [u8; 65],
}

impl Parameters {
    pub fn new() -> Self {
        Self { request: Default::default(), ssid: [0; 33], password: [0; 65] }
    }

    #[inline(never)]
    pub fn for_station(&mut self, network: &Network) -> &mut sys::wifi_connect_req_params {
        let fill = |room: &mut [u8], bytes: &[u8]| {
            let padded = bytes.iter().copied().chain(core::iter::repeat(0));
            room.iter_mut().zip(padded).for_each(|(slot, byte)| *slot = byte);
            (room.as_ptr(), bytes.len() as u8)
        };
        let request = &mut self.request;
        *request = Default::default();
        (request.ssid, request.ssid_length) = fill(&mut self.ssid, network.ssid.as_bytes());
        (request.psk, request.psk_length) = fill(&mut self.password, network.password.as_bytes());
        request.security = security_type(network.security);
        request.mfp = match network.security {
            Security::Open | Security::Wpa => sys::WIFI_MFP_DISABLE,
            Security::Wpa3 => sys::WIFI_MFP_REQUIRED,
            _ => sys::WIFI_MFP_OPTIONAL,
        };
        if network.security == Security::Wpa3 {
            (request.sae_password, request.sae_password_length) = (request.psk, request.psk_length);
        }
        request.channel = match network.channel {
            0 => sys::WIFI_CHANNEL_ANY as u8,
            channel => channel,
        };
        request.band = sys::WIFI_FREQ_BAND_UNKNOWN as u8;
        request.bandwidth = sys::WIFI_FREQ_BANDWIDTH_20MHZ;
        // The link keeps the time itself, since most drivers ignore this.
        request.timeout = -1;
        request
    }

    pub fn for_point(&mut self, network: &Network) -> &mut sys::wifi_connect_req_params {
        let request = self.for_station(network);
        request.band = match network.channel {
            ..=LAST_CHANNEL_OF_2_4_GHZ => sys::WIFI_FREQ_BAND_2_4_GHZ,
            _ => sys::WIFI_FREQ_BAND_5_GHZ,
        } as u8;
        request
    }
}
