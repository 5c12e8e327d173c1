package stations

import (
	"encoding/binary"
	"errors"
	"net"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/mdlayher/genetlink"
	"github.com/mdlayher/genetlink/genltest"
	"github.com/mdlayher/netlink"
	"github.com/mdlayher/netlink/nltest"
	"github.com/mdlayher/wifi"
	"golang.org/x/sys/unix"
)

func TestTheDriversFiguresAreKept(t *testing.T) {
	mac := net.HardwareAddr{2, 0, 0, 0, 0, 0x11}
	got := fromStationInfo([]*wifi.StationInfo{
		{HardwareAddr: mac, Signal: -70, SignalAverage: -65, Inactive: time.Second, TransmittedPackets: 90, TransmittedBytes: 9000, TransmitFailed: 4},
		{HardwareAddr: mac, Signal: -70},
		{HardwareAddr: mac, Signal: -128},
	})
	if want := []Station{{phoneMAC, -65, time.Second, 90, 9000, 4}, {MAC: phoneMAC, SignalDBm: -70}, {MAC: phoneMAC}}; !slices.Equal(got, want) {
		t.Errorf("got %+v", got)
	}
	if merged := withDriverCounts([]Station{{MAC: "other"}, {MAC: phoneMAC}}, got); merged[0].Sent != 0 || merged[1].Failed != 4 {
		t.Errorf("merged: %+v", merged)
	}
}

func TestOnlyThoseThatShareTheAirCount(t *testing.T) {
	heard := []*wifi.BSS{
		{SSID: "cafe", Frequency: 2437, Signal: -6000},
		{SSID: "", Frequency: 2447, Signal: -8200},
		{SSID: "next channel", Frequency: 2462, Signal: -5000},
		{SSID: "faint", Frequency: 2437, Signal: -9000},
		{SSID: "gone", Frequency: 2437, Signal: -6000, LastSeen: time.Minute},
		{SSID: "fleet", Frequency: 2437, Signal: -5000},
	}
	if count := countContenders(heard, &wifi.Interface{Frequency: 2437}, "fleet"); count != 2 {
		t.Errorf("%d count, not 2", count)
	}
}

func TestTheScanStaysOnItsChannel(t *testing.T) {
	asked := map[uint16][]byte{}
	refuse := false
	family := genetlink.Family{ID: 30, Version: 1, Name: unix.NL80211_GENL_NAME}
	conn := genltest.Dial(genltest.ServeFamily(family, func(m genetlink.Message, _ netlink.Message) ([]genetlink.Message, error) {
		if m.Header.Command == unix.NL80211_CMD_GET_INTERFACE {
			return []genetlink.Message{{Data: nltest.MustMarshalAttributes([]netlink.Attribute{{Type: unix.NL80211_ATTR_SSID, Data: []byte("fleet")}})}}, nil
		}
		attributes, err := netlink.UnmarshalAttributes(m.Data)
		for _, a := range attributes {
			asked[a.Type&^netlink.Nested] = a.Data
		}
		if refuse {
			return nil, genltest.Error(int(syscall.EOPNOTSUPP))
		}
		return []genetlink.Message{{}}, err
	}))
	defer conn.Close()
	accessPoint := &wifi.Interface{Index: 3, Frequency: 2437}
	if ssid, err := startScan(conn, accessPoint); err != nil || ssid != "fleet" {
		t.Fatalf("the SSID is %q, %v", ssid, err)
	}
	frequencies, _ := netlink.UnmarshalAttributes(asked[unix.NL80211_ATTR_SCAN_FREQUENCIES])
	if len(frequencies) != 1 || binary.NativeEndian.Uint32(frequencies[0].Data) != 2437 ||
		binary.NativeEndian.Uint32(asked[unix.NL80211_ATTR_IFINDEX]) != 3 || binary.NativeEndian.Uint32(asked[unix.NL80211_ATTR_SCAN_FLAGS]) != unix.NL80211_SCAN_FLAG_AP {
		t.Errorf("the scan asked for %v", asked)
	}
	refuse = true
	if _, err := startScan(conn, accessPoint); !errors.Is(err, ErrCannotScan) {
		t.Errorf("a driver's refusal gives %v", err)
	}
}
