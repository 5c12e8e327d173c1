package sitl

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// hill is round and smooth, on a plain that is level with the site. The vehicles' own world is flat, so they would fly
// through it unharmed; the observer holds their tracks against it.
type hill struct {
	top     point
	radiusM float64
}

func (h hill) groundUpM(p point) float64 {
	out := p.groundTo(h.top) / h.radiusM
	share := max(0, 1-out*out)
	return h.top.up * share * share
}

// write makes an ESRI ASCII grid in degrees, of cells under 6 m, that covers the airspace.
func (h hill) write(t *testing.T) (path string) {
	const cellDeg, halfColumns, halfRows = 0.00005, 320, 220
	var text strings.Builder
	fmt.Fprintf(&text, "ncols %d\nnrows %d\nxllcenter %.6f\nyllcenter %.6f\ncellsize %.5f\n",
		2*halfColumns+1, 2*halfRows+1, siteLonDeg-halfColumns*cellDeg, siteLatDeg-halfRows*cellDeg, cellDeg)
	for row := halfRows; row >= -halfRows; row-- {
		for column := -halfColumns; column <= halfColumns; column++ {
			at := point{east: float64(column) * cellDeg * metresPerDegLon, north: float64(row) * cellDeg * metresPerDegLat}
			fmt.Fprintf(&text, "%.2f ", siteAltM+h.groundUpM(at))
		}
		text.WriteByte('\n')
	}
	path = filepath.Join(t.TempDir(), "hill.asc")
	check(t, os.WriteFile(path, []byte(text.String()), 0o600))
	return path
}

// flyHill takes one vehicle over the top of a hill and one over its shoulder, to places behind it that are only just
// high enough for a return. Their return height of 35 m would take one into it, and the other within 15 m of it. Then the station is killed.
func flyHill(t *testing.T, start launcher) {
	h := hill{top: point{east: 115, up: 45}, radiusM: 85}
	f := newFlight(t, start, pads(2))
	f.standOn(h)
	s := f.newStation(stationOptions{fleet: farEdgeReserve, terrain: h.write(t)})
	s.coverReturns()
	s.provision()
	s.launch()
	s.untilAllAre("flying")
	s.pinIsRefused("d1", point{210, 0, 70})
	pins := []point{{210, 0, 85}, {210, 50, 72}}
	for i, pin := range pins {
		s.pin(fmt.Sprint("d", i+1), pin)
	}
	s.until("both are at their pins", func() bool { return s.see(1).restsAt(pins[0]) && s.see(2).restsAt(pins[1]) })
	s.untilAtGoals()
	s.daemon.kill()
	s.untilReturnedByThemselves()
}
