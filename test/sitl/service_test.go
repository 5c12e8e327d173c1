package sitl

import (
	"math"
	"net/http"
	"strings"
	"testing"
	"time"
)

// farEast is a place for terminals that the station alone serves badly.
var farEast = point{east: 900}

// servingToward is true of a vehicle that hovers on the way from the station to the terminals, where a relay belongs.
func servingToward(terminals point) func(seen, vehicle) bool {
	return func(v seen, _ vehicle) bool {
		offBearing := math.Atan2(v.at.north, v.at.east) - math.Atan2(terminals.north, terminals.east)
		return v.atRest() && v.at.groundTo(point{}) > 80 && math.Abs(offBearing) < math.Pi/9
	}
}

func flyFollow(t *testing.T, start launcher) {
	s := newFlight(t, start, pads(3)).newStation(stationOptions{mosquitto: true})
	crowd := s.newCrowd(farEast)
	s.untilPreflight("critical")
	s.pass(10 * time.Second)
	s.untilAll("untouched before the operator's word", func(v seen, _ vehicle) bool { return v.parked() && v.commands == 0 })

	s.launch()
	s.untilAll("serving the terminals", servingToward(farEast))
	moved := point{east: 690, north: 580}
	crowd.sendTo(moved)
	s.untilAll("serving the moved terminals", servingToward(moved))
	if out, err := s.try("status"); err != nil || strings.Count(out, "flying") < 3 {
		t.Errorf("dbsd status: %v\n%s", err, out)
	}
	s.bringHome()
	for id := uint8(1); id <= 3; id++ {
		if writes := s.see(id).writes; writes > 0 {
			t.Errorf("d%d was written to %d times without provision", id, writes)
		}
	}
}

// flyProvision works through a radio that loses 30 % each way, then tries the fence from a second station.
func flyProvision(t *testing.T, start launcher) {
	s := newFlight(t, start, pads(2), zone{40, -60, 80, -20}).newStation(stationOptions{fleet: farEdgeReserve})
	s.untilPreflight("critical")
	s.radio.lose(1, 0.3)
	s.radio.lose(2, 0.3)
	s.do("provision")
	s.radio.lose(1, 0)
	s.radio.lose(2, 0)
	s.untilPreflight("critical", "warning")
	one, two := s.see(1).parameters, s.see(2).parameters
	for _, p := range []map[string]float32{one, two} {
		if math.Float32bits(p["NAV_DLL_ACT"]) != 2 || math.Float32bits(p["COM_LOW_BAT_ACT"]) != 3 {
			t.Errorf("the failsafes are not set: %v", p)
		}
	}
	// A return height is only a minimum, so under the way-home rule each is just above the floor.
	for _, upM := range []float32{one["RTL_RETURN_ALT"], two["RTL_RETURN_ALT"]} {
		if upM < floorM+2 || upM > floorM+8 {
			t.Errorf("a return height is %v m", upM)
		}
	}

	s.do("launch", "d1")
	s.untilStates("flying", "grounded")
	if code, body := s.request(http.MethodPost, "/api/v1/drones/d1/provision"); code != http.StatusConflict {
		t.Errorf("provision in flight: %d %s", code, body)
	}
	s.excuse(1, true)
	for _, forbidden := range []point{{60, -40, 35}, {-1100, 0, 35}} {
		s.pilotGoesTo(1, forbidden)
		s.pass(6 * time.Second)
		if s.see(1).target.groundTo(forbidden) < 1 {
			t.Errorf("the vehicle's own fence let it start for %v", forbidden)
		}
	}
	allowed := point{20, -40, 35}
	s.pilotGoesTo(1, allowed)
	s.until("d1 obeys the other station", func() bool { return s.see(1).at.to(allowed) < 2 })
	s.untilStates("released", "grounded")
	s.untilAlert("other_station", "d1")
}

// flyDetour goes behind a zone, which only a fleet without the way-home rule may. It also keeps to a telemetry radio's bandwidth.
func flyDetour(t *testing.T, start launcher) {
	wall := zone{50, -70, 80, 110}
	s := newFlight(t, start, pads(2), wall).newStation(stationOptions{lowBandwidth: true, wayHomeOff: true})
	s.newCrowd(farEast)
	s.untilAlert("way_home_off", "")
	s.provision()
	s.launch()
	s.untilAll("on station behind the zone", func(v seen, own vehicle) bool { return v.atRest() && wall.blocks(own.pad, v.at) })
	before := s.see(1)
	s.bringHome()
	after := s.see(1)
	perSecond := float64(after.bytesDown-before.bytesDown) / (after.clock - before.clock).Seconds()
	t.Logf("%s: %.0f B/s down", t.Name(), perSecond)
	if perSecond >= 600 {
		t.Error("that does not fit a telemetry radio")
	}
}

func flyRelief(t *testing.T, start launcher) {
	vehicles := pads(2)
	vehicles[0].endurance = 6 * time.Minute
	s := newFlight(t, start, vehicles).newStation(stationOptions{fleet: "active: 1, rotate: true, reserve_percent: 20"})
	s.newCrowd(point{east: 400})
	s.provision()
	s.do("launch", "d1")
	s.until("d1 is on station", func() bool { return s.see(1).atRest() && s.see(1).at.east > 100 })
	post := s.see(1).at
	s.until("d1 turns for home", func() bool { return s.see(1).at.east < post.east-50 })
	if relief := s.see(2); !relief.airborne {
		t.Error("d1 left before its relief was in the air")
	}
	landedPercent := 100
	s.until("d1 is parked", func() bool {
		tired := s.see(1)
		landedPercent = min(landedPercent, tired.batteryPercent) // PX4's simulated battery refills on disarming
		return tired.parked()
	})
	t.Logf("%s: d1 landed with %d %%", t.Name(), landedPercent)
	if landedPercent < 20 || s.see(1).at.groundTo(vehicles[0].pad) > padM {
		t.Errorf("d1 is at %v; want it on its pad with its 20 %% reserve", s.see(1).at)
	}
	s.until("d2 has taken over", func() bool { return s.see(2).atRest() && s.see(2).at.groundTo(post) < 80 })
}
