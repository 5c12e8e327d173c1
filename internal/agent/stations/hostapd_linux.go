package stations

import (
	"crypto/rand"
	"fmt"
	"net"
	"strconv"
	"strings"
	"time"
)

const (
	hostapdTimeout = 500 * time.Millisecond
	// mostStations is the number of association ids in 802.11.
	mostStations = 2007
)

// askHostapd lists the stations that may send data, over hostapd's control socket.
func askHostapd(path string) (stations []Station, err error) {
	// The reply goes to an abstract address, so that we need no folder that both may write to.
	conn, err := net.DialUnix("unixgram", &net.UnixAddr{Name: "@dbsd-hostapd/" + rand.Text()}, &net.UnixAddr{Name: path})
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	if err := conn.SetDeadline(time.Now().Add(hostapdTimeout)); err != nil {
		return nil, err
	}
	reply := make([]byte, 8192)
	request := "STA-FIRST"
	for range mostStations {
		if _, err := conn.Write([]byte(request)); err != nil {
			return nil, err
		}
		n, err := conn.Read(reply)
		if err != nil || n == 0 {
			return stations, err
		}
		station, authorized, err := parseStation(string(reply[:n]))
		if err != nil {
			return nil, err
		}
		if authorized {
			stations = append(stations, station)
		}
		request = "STA-NEXT " + station.MAC
	}
	return stations, nil
}

// parseStation reads a MAC address, and then a key=value on each line.
func parseStation(reply string) (s Station, authorized bool, err error) {
	first, rest, _ := strings.Cut(reply, "\n")
	if first == "FAIL" {
		return s, false, errListChanged
	}
	mac, err := net.ParseMAC(first)
	if err != nil {
		return s, false, fmt.Errorf("it answered %.40q", first)
	}
	s.MAC = mac.String()
	for line := range strings.Lines(rest) {
		name, value, _ := strings.Cut(strings.TrimSpace(line), "=")
		number, _ := strconv.ParseInt(value, 10, 64) // what is not a number stays unknown
		switch name {
		case "flags":
			authorized = strings.Contains(value, "[AUTHORIZED]")
		case "signal":
			s.SignalDBm = signalDBm(int(number))
		case "inactive_msec":
			s.Idle = time.Duration(number) * time.Millisecond
		case "tx_packets":
			s.Sent = uint32(number)
		case "tx_bytes":
			s.SentBytes = uint32(number)
		}
	}
	return s, authorized, nil
}
