//! Who may ask. A page of another site can make a browser send requests here, under its own name if it controls
//! that name's address, so a request must name this server as its host and, if it has one, as its origin.

use std::net::IpAddr;

use hyper::HeaderMap;
use hyper::header::{HOST, ORIGIN};
use hyper::http::uri::Authority;

/// Accepts a request that arrived at the address `local`, or says why not. Any port will do, since a tunnel
/// changes it.
pub(super) fn check(headers: &HeaderMap, local: IpAddr, names: &[String]) -> Result<(), &'static str> {
    let hosts: Vec<_> = headers.get_all(HOST).iter().map(|host| host.to_str().ok()).collect();
    let [Some(host)] = hosts[..] else { return Err("a request needs exactly one Host") };
    let authority = host.parse::<Authority>().ok().filter(|_| !host.contains('@'));
    let ours = authority.is_some_and(|authority| {
        let name = authority.host();
        let address = name.trim_matches(['[', ']']).parse::<IpAddr>().map(|address| address.to_canonical());
        address.is_ok_and(|address| address.is_loopback() || address == local.to_canonical())
            || names
                .iter()
                .map(String::as_str)
                .chain(["localhost"])
                .any(|ours| ours.eq_ignore_ascii_case(name))
    });
    if !ours {
        return Err("this server does not go by that Host; to add a name, start it with --allow-host NAME");
    }
    let same = |origin: &str| {
        let rest = origin.strip_prefix("http://").or_else(|| origin.strip_prefix("https://"));
        rest.is_some_and(|rest| rest.eq_ignore_ascii_case(host))
    };
    if headers.get_all(ORIGIN).iter().all(|origin| origin.to_str().is_ok_and(same)) {
        Ok(())
    } else {
        Err("this server does not answer pages of another Origin")
    }
}
