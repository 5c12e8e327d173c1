package aircraft

import (
	"fmt"
	"net"
	"net/url"
	"strconv"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	// mavlinkSource says that there is a receiver on the vehicles' link. That link is read without it too.
	mavlinkSource  = "mavlink"
	defaultSBSPort = "30003"
)

// Settings say which receivers to read.
type Settings struct {
	Site geo.Site
	// Sources are sbs://HOST:PORT, or the word mavlink.
	Sources []string
	// Ignore has the ICAO addresses of the fleet's own transponders.
	Ignore []string
}

// ParseSource returns the HOST:PORT of an SBS source, and nothing for the vehicles' link.
func ParseSource(source string) (address string, err error) {
	if source == mavlinkSource {
		return "", nil
	}
	u, err := url.Parse(source)
	if err != nil || u.Scheme != "sbs" || u.Hostname() == "" || u.User != nil || u.Path != "" && u.Path != "/" || u.RawQuery != "" || u.Fragment != "" {
		return "", fmt.Errorf("must be sbs://HOST:PORT, such as sbs://127.0.0.1:%s, or the word %s", defaultSBSPort, mavlinkSource)
	}
	if u.Port() == "" {
		return net.JoinHostPort(u.Hostname(), defaultSBSPort), nil
	}
	if port, err := strconv.ParseUint(u.Port(), 10, 16); err != nil || port == 0 {
		return "", fmt.Errorf("the port must be from 1 to 65535, not %s", u.Port())
	}
	return u.Host, nil
}
