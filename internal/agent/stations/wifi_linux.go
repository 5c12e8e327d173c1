package stations

import (
	"cmp"
	"errors"
	"time"

	"github.com/mdlayher/wifi"
)

const driverTimeout = 500 * time.Millisecond

// ErrNoAccessPoint means that the interface is not a Wi-Fi access point.
var ErrNoAccessPoint = errors.New("not a Wi-Fi access point")

// openAccessPoint connects to nl80211. The caller closes the client.
func openAccessPoint(name string) (*wifi.Client, *wifi.Interface, error) {
	client, err := wifi.New()
	if err != nil {
		return nil, nil, ErrNoAccessPoint // this kernel has no Wi-Fi
	}
	_ = client.SetDeadline(time.Now().Add(driverTimeout)) // netlink sockets always take one
	interfaces, _ := client.Interfaces()
	for _, i := range interfaces {
		if i.Name == name && i.Type == wifi.InterfaceTypeAP {
			return client, i, nil
		}
	}
	_ = client.Close()
	return nil, nil, ErrNoAccessPoint
}

func driverStations(name string) ([]Station, error) {
	client, accessPoint, err := openAccessPoint(name)
	if err != nil {
		return nil, err
	}
	defer client.Close()
	infos, err := client.StationInfo(accessPoint)
	return fromStationInfo(infos), err
}

func fromStationInfo(infos []*wifi.StationInfo) []Station {
	stations := make([]Station, len(infos))
	for i, info := range infos {
		stations[i] = Station{
			MAC: info.HardwareAddr.String(), SignalDBm: cmp.Or(signalDBm(info.SignalAverage), signalDBm(info.Signal)), Idle: info.Inactive,
			Sent: uint32(info.TransmittedPackets), SentBytes: uint32(info.TransmittedBytes), Failed: uint32(info.TransmitFailed),
		}
	}
	return stations
}
