package session

import (
	"context"
	"net"
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"time"
)

// Route is the two ends of the way to the broker.
type Route struct {
	// Local is our address on it. It is unset if the broker is on loopback.
	Local netip.Addr
	// Broker has the addresses at which others reach the same broker. An unset address stands for any.
	Broker []netip.AddrPort
}

// findRoute returns what it can find out, and sends nothing to the broker.
func findRoute(ctx context.Context, broker *url.URL) Route {
	ctx, cancel := context.WithTimeout(ctx, 3*time.Second)
	defer cancel()
	var route Route
	port, _ := strconv.ParseUint(broker.Port(), 10, 16)                     // mqttconn has checked it
	ips, _ := net.DefaultResolver.LookupNetIP(ctx, "ip", broker.Hostname()) // the usual ports go first in any case
	slices.SortFunc(ips, netip.Addr.Compare)
	for _, ip := range ips {
		ip = ip.Unmap().WithZone("")
		if ip.IsLoopback() {
			return Route{Broker: anyAddress(uint16(port))}
		}
		end := netip.AddrPortFrom(ip, uint16(port))
		route.Broker = append(route.Broker, end)
		if !route.Local.IsValid() {
			route.Local = sourceFor(end)
		}
	}
	return route
}

// anyAddress is for a broker on this computer, which others reach at an address that we do not know. On a web port
// that would let all browsing go first.
func anyAddress(port uint16) []netip.AddrPort {
	if port == 80 || port == 443 {
		return nil
	}
	return []netip.AddrPort{netip.AddrPortFrom(netip.Addr{}, port)}
}

// sourceFor asks the routing table, by connecting a UDP socket.
func sourceFor(to netip.AddrPort) netip.Addr {
	conn, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(to))
	if err != nil {
		return netip.Addr{}
	}
	defer conn.Close()
	local, _ := netip.ParseAddrPort(conn.LocalAddr().String())
	return local.Addr().WithZone("")
}
