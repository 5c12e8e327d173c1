package daemon

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
)

func TestTerminalsStandOnTheGroundBeyondTheAirspaceAndAGapRaisesAnAlert(t *testing.T) {
	cfg := testConfig(t)
	// The ground is level for 750 m to the east, is 100 m lower from 1,500 m, and ends before 3 km.
	grid := fmt.Sprintf("ncols 6\nnrows 3\nxllcenter %f\nyllcenter %f\ncellsize 0.01\n", cfg.Site.LonDeg-0.02, cfg.Site.LatDeg-0.01)
	for range 3 {
		grid += "458 458 458 458 358 358\n"
	}
	path := filepath.Join(t.TempDir(), "ground.asc")
	check(t, os.WriteFile(path, []byte(grid), 0o600))
	cfg.Terrain.Ground, cfg.Terrain.OffsetM = []string{path}, 30
	cfg.Airspace.RadiusM, cfg.Terminals.MaxRangeM = 300, 4000
	r := newRig(t, cfg, Options{})
	r.terminals = map[string]geo.Point{"low": {EastM: 2000}, "off": {EastM: 3500}}
	r.until("the alert", func(s *view.State) bool { return hasAlert(unknownGround)(s) && len(s.Terminals) == 2 })
	s := r.State()
	if upM := s.Terminals[0].Position.UpM; math.Abs(upM+98.5) > 0.01 || !slices.Equal(s.Allocation.UnknownGround, []string{"off"}) {
		t.Errorf("the terminal in the valley is %g m up, and the ground is unknown for %v", upM, s.Allocation.UnknownGround)
	}
	delete(r.terminals, "off")
	r.until("the alert ends", not(hasAlert(unknownGround)))
}
