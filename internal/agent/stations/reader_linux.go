package stations

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/netip"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/vishvananda/netlink"
)

// errListChanged means that a station left while the list was read.
var errListChanged = errors.New("its list of stations keeps changing")

// Reader takes the census of one interface. It is for one goroutine at a time.
type Reader struct {
	name, hostapdSocket string
	directory           directory
	// driverStations is replaced in tests, which have no Wi-Fi.
	driverStations func(name string) ([]Station, error)
}

// NewReader looks for hostapd's control socket in hostapdDir. Neither need exist yet.
func NewReader(name, hostapdDir string) *Reader {
	return &Reader{name, filepath.Join(hostapdDir, name), directory{}, driverStations}
}

// Read asks hostapd and the Wi-Fi driver, and without either goes by the kernel's table of neighbours.
// With an error it still returns what the other sources know.
func (r *Reader) Read() (Census, error) {
	neighbours, err := readNeighbours(r.name)
	if err != nil {
		return Census{}, fmt.Errorf("reading the neighbours of %s: %w", r.name, err)
	}
	fromDriver, driverErr := r.driverStations(r.name)
	fromHostapd, err := askHostapd(r.hostapdSocket)
	if errors.Is(err, errListChanged) {
		fromHostapd, err = askHostapd(r.hostapdSocket)
	}
	switch {
	case err == nil:
		return r.directory.census(withDriverCounts(fromHostapd, fromDriver), neighbours), nil
	case errors.Is(err, fs.ErrNotExist):
		err = nil
	case errors.Is(err, syscall.EACCES):
		err = fmt.Errorf("no permission to ask hostapd at %s: set its ctrl_interface_group to the agent's group", r.hostapdSocket)
	default:
		err = fmt.Errorf("asking hostapd at %s: %w", r.hostapdSocket, withoutAddresses(err))
	}
	if driverErr == nil {
		return r.directory.census(fromDriver, neighbours), err
	}
	return neighbourCensus(neighbours), err
}

// withoutAddresses leaves out our socket's random name, so that a lasting fault keeps one text.
func withoutAddresses(err error) error {
	if op, is := errors.AsType[*net.OpError](err); is {
		return op.Err
	}
	return err
}

// withDriverCounts prefers the driver's figures, which include failures, for the stations that hostapd has let in.
func withDriverCounts(authorized, fromDriver []Station) []Station {
	for i, s := range authorized {
		if j := slices.IndexFunc(fromDriver, func(d Station) bool { return d.MAC == s.MAC }); j >= 0 {
			authorized[i] = fromDriver[j]
		}
	}
	return authorized
}

func readNeighbours(name string) ([]neighbour, error) {
	link, err := netlink.LinkByName(name)
	if _, missing := errors.AsType[netlink.LinkNotFoundError](err); missing {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	index := link.Attrs().Index
	if bridge := link.Attrs().MasterIndex; bridge != 0 {
		index = bridge // a port of a bridge has no table of its own
	}
	entries, err := netlink.NeighList(index, netlink.FAMILY_ALL)
	if err != nil && !errors.Is(err, netlink.ErrDumpInterrupted) {
		return nil, err
	}
	var neighbours []neighbour
	for _, e := range entries {
		ip, ok := netip.AddrFromSlice(e.IP)
		ip = ip.Unmap()
		if !ok || ip.IsMulticast() || e.State&netlink.NUD_NOARP != 0 {
			continue
		}
		neighbours = append(neighbours, neighbour{
			ip: ip, mac: e.HardwareAddr.String(),
			answers: e.State&(netlink.NUD_REACHABLE|netlink.NUD_DELAY|netlink.NUD_PROBE) != 0,
			failed:  e.State&(netlink.NUD_FAILED|netlink.NUD_INCOMPLETE) != 0,
		})
	}
	return neighbours, nil
}
