"""The address at which others reach this machine."""

import ipaddress
import socket

import ifaddr

#: `optlab app` leaves the address to hand out here, for the pages' links and QR codes.
SHARED_ADDRESS_VARIABLE = "OPTLAB_SHARED_ADDRESS"
_VIRTUAL_ADAPTERS = ("docker", "br-", "veth", "virbr", "vmnet", "vboxnet", "tun", "utun")


def network_hosts() -> list[str]:
    """This machine's addresses, likeliest first. Nothing is sent to find them."""
    found = [
        (adapter.name.startswith(_VIRTUAL_ADAPTERS) or "virtual" in adapter.nice_name.lower(), ip.ip)
        for adapter in ifaddr.get_adapters()
        for ip in adapter.ips
        if isinstance(ip.ip, str)
    ]
    usable = [host for _, host in sorted(found, key=lambda pair: pair[0]) if _reachable(host)]
    return usable or [socket.gethostname()]


def _reachable(host: str) -> bool:
    address = ipaddress.ip_address(host)
    return not (address.is_loopback or address.is_link_local)
