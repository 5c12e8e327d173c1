package stations

import (
	"context"
	"errors"
	"fmt"
	"syscall"
	"time"

	"github.com/mdlayher/genetlink"
	"github.com/mdlayher/netlink"
	"github.com/mdlayher/wifi"
	"golang.org/x/sys/unix"
)

const (
	// scanTakes is ample for one channel, on which a scan listens for about one beacon interval.
	scanTakes = 2 * time.Second
	// A Wi-Fi radio defers to those that it hears above senseMBm within channelMHz.
	senseMBm   = -8200
	channelMHz = 20
	heardFor   = 30 * time.Second
)

// CountAccessPoints listens on the interface's own channel, so that its clients are not left alone, and
// counts the other access points there. Those with our own SSID are the fleet's, and do not count.
func CountAccessPoints(ctx context.Context, name string) (int, error) {
	client, accessPoint, err := openAccessPoint(name)
	if err != nil {
		return 0, err
	}
	defer client.Close()
	conn, err := genetlink.Dial(nil)
	if err != nil {
		return 0, err
	}
	defer conn.Close()
	_ = conn.SetDeadline(time.Now().Add(scanTakes))
	ssid, err := startScan(conn, accessPoint)
	if err != nil {
		return 0, err
	}
	select {
	case <-ctx.Done():
		return 0, ctx.Err()
	case <-time.After(scanTakes):
	}
	_ = client.SetDeadline(time.Now().Add(driverTimeout))
	heard, err := client.AccessPoints(accessPoint)
	return countContenders(heard, accessPoint, ssid), err
}

// ErrCannotScan means that the driver does not scan while it is an access point.
var ErrCannotScan = errors.New("the Wi-Fi driver cannot scan while it is an access point, so the config's count of neighbours holds")

// startScan returns our own SSID. The wifi package neither reads that nor sets the flag that an access point's scan needs.
func startScan(conn *genetlink.Conn, accessPoint *wifi.Interface) (ssid string, err error) {
	family, err := conn.GetFamily(unix.NL80211_GENL_NAME)
	if err != nil {
		return "", err
	}
	attributes := netlink.NewAttributeEncoder()
	execute := func(command uint8, flags netlink.HeaderFlags) ([]genetlink.Message, error) {
		data, err := attributes.Encode()
		if err != nil {
			return nil, err
		}
		return conn.Execute(genetlink.Message{Header: genetlink.Header{Command: command, Version: family.Version}, Data: data}, family.ID, flags)
	}
	attributes.Uint32(unix.NL80211_ATTR_IFINDEX, uint32(accessPoint.Index))
	replies, err := execute(unix.NL80211_CMD_GET_INTERFACE, netlink.Request)
	if err != nil {
		return "", err
	}
	attributes.Uint32(unix.NL80211_ATTR_SCAN_FLAGS, unix.NL80211_SCAN_FLAG_AP)
	attributes.Nested(unix.NL80211_ATTR_SCAN_FREQUENCIES, func(list *netlink.AttributeEncoder) error {
		list.Uint32(1, uint32(accessPoint.Frequency))
		return nil
	})
	_, err = execute(unix.NL80211_CMD_TRIGGER_SCAN, netlink.Request|netlink.Acknowledge)
	if errors.Is(err, syscall.EOPNOTSUPP) {
		return "", ErrCannotScan
	} else if err != nil {
		return "", fmt.Errorf("scanning on %s: %w", accessPoint.Name, err)
	}
	return ssidIn(replies), nil
}

func ssidIn(replies []genetlink.Message) string {
	for _, reply := range replies {
		attributes, _ := netlink.UnmarshalAttributes(reply.Data) // without an SSID every access point counts
		for _, a := range attributes {
			if a.Type == unix.NL80211_ATTR_SSID {
				return string(a.Data)
			}
		}
	}
	return ""
}

func countContenders(heard []*wifi.BSS, own *wifi.Interface, ownSSID string) int {
	count := 0
	for _, b := range heard {
		apartMHz := max(b.Frequency-own.Frequency, own.Frequency-b.Frequency)
		ours := ownSSID != "" && b.SSID == ownSSID
		if apartMHz < channelMHz && b.Signal >= senseMBm && b.LastSeen < heardFor && !ours {
			count++
		}
	}
	return count
}
