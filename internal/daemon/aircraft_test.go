package daemon

import (
	"fmt"
	"net"
	"slices"
	"testing"
	"time"

	"github.com/bluenviron/gomavlib/v3/pkg/dialects/common"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/flightlog/record/recordtest"
)

func TestAHelicopterSendsTheFleetDown(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	defer listener.Close()
	cfg := testConfig(t)
	cfg.Traffic.Sources = []string{"sbs://" + listener.Addr().String()}
	r := newRig(t, cfg, Options{})
	sbs, err := listener.Accept()
	check(t, err)
	defer sbs.Close()
	r.launch()
	r.until("the fleet is high", func(s *view.State) bool { return s.Drones[0].Position.UpM > 60 && s.Drones[1].Position.UpM > 60 })

	site := geo.Site(cfg.Site)
	_, err = fmt.Fprintf(sbs, "MSG,3,,,3C6444,,,,,,,35000,450,90,%f,%f,,,,,,0\r\n", site.LatDeg, site.LonDeg)
	check(t, err)
	r.until("the airliner shows", func(s *view.State) bool { return len(s.Aircraft) == 1 })
	if hasAlert("aircraft_near")(r.State()) {
		t.Fatal(r.State().Alerts)
	}

	// The helicopter is heard by a receiver that is none of the fleet's systems.
	receiver, err := fleet.OpenLink(fleet.LinkSettings{Endpoints: []string{"udpout://" + r.LinkAddrs()[0]}, StationSystemID: 77})
	check(t, err)
	defer receiver.Close()
	at := site.ToGlobal(geo.Point{EastM: 3500, UpM: 150})
	r.until("the helicopter has an alert", func(s *view.State) bool {
		receiver.Send(fleet.Frame{Message: &common.MessageAdsbVehicle{
			IcaoAddress: 0x4B1A2C, Lat: int32(at.LatDeg * 1e7), Lon: int32(at.LonDeg * 1e7), Altitude: int32(at.AltMSLM * 1000),
			Heading: 27000, HorVelocity: 5000, Flags: 15,
		}})
		time.Sleep(time.Millisecond)
		return hasAlert("aircraft_near")(s) && hasEvent("aircraft_near")(s)
	})
	check(t, r.command("descend", ""))
	r.pass(time.Minute)
	for _, d := range r.State().Drones {
		if d.Position.UpM > cfg.Airspace.FloorM+15 {
			t.Errorf("a minute later %s is at %.0f m: %s", d.ID, d.Position.UpM, d.Detail)
		}
	}

	check(t, listener.Close())
	check(t, sbs.Close())
	r.until("the receiver is missed", hasAlert("aircraft_receiver_lost"))
	check(t, r.shutDown())
	for state := range recordtest.Open(t, r.RecordDir()).States.All() {
		if slices.ContainsFunc(state.Aircraft, func(a view.Aircraft) bool { return a.ID == "4B1A2C" && a.NearInS != nil }) {
			return
		}
	}
	t.Error("the record lacks the helicopter")
}
