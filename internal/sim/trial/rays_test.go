package trial

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
)

// street is a table of rays in which all that is east of 100 m lies in a shadow of 30 dB, but from the upper nodes.
func street() string {
	var text strings.Builder
	text.WriteString(raysHeader + "\n")
	for node := range 8 {
		air := geo.Point{EastM: float64(200 * (node & 1)), NorthM: float64(200 * (node >> 1 & 1)), UpM: float64(40 + 40*(node>>2))}
		for eastM := 0.0; eastM <= 200; eastM += 10 {
			lossDB := freeSpaceDB(air, geo.Point{EastM: eastM, NorthM: 50, UpM: 2}, raysCarrierMHz)
			if eastM > 100 && air.UpM < 80 {
				lossDB += 30
			}
			fmt.Fprintf(&text, "%g,%g,%g,%g,50,2,%.3f\n", air.EastM, air.NorthM, air.UpM, eastM, lossDB)
		}
	}
	return text.String()
}

func readRays(t *testing.T, text string) (*Rays, error) {
	path := filepath.Join(t.TempDir(), "rays.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return ReadRays(path)
}

func TestRaysAreReadBetweenTheirNodes(t *testing.T) {
	for _, text := range []string{street(), "\ufeff" + strings.ReplaceAll(street(), "\n", "\r\n")} {
		rays, err := readRays(t, text)
		if err != nil {
			t.Fatal(err)
		}
		for upM, wantDB := range map[float64]float64{20: 30, 40: 30, 70: 7.5, 120: 0} {
			at := geo.Point{EastM: 30, NorthM: 170, UpM: upM}
			if gotDB := rays.lossDB(15, at, 5500) - freeSpaceDB(at, rays.streets[15], 5500); math.Abs(gotDB-wantDB) > 0.01 {
				t.Errorf("%g m up: %.2f dB beyond free space, want %g", upM, gotDB, wantDB)
			}
		}
	}
}

func TestBadRaysAreNamed(t *testing.T) {
	lines := strings.SplitAfter(street(), "\n")
	for want, text := range map[string]string{
		"first line":           "",
		"not a finite":         street() + "0,0,40,1,1,2,NaN\n",
		"wrong number":         street() + "0,0\n",
		"differ from those":    street() + "0,0,90,1,1,2,80\n",
		"has 20 receivers":     strings.Join(lines[:len(lines)-2], ""),
		"must fill a grid":     strings.Join(lines[:1+7*21], ""),
		"at least 2 by 2 by 2": lines[0],
	} {
		if _, err := readRays(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestOnRaysADroneReachesThoseInTheStationsShadow(t *testing.T) {
	rays, err := readRays(t, street())
	if err != nil {
		t.Fatal(err)
	}
	s := PortableCellOn(rays)
	s.Terminals = 6
	s.Warmup, s.Duration = 30*time.Second, 30*time.Second
	scores := compared(t, s, NoDrones, Learning, Clairvoyant)
	share := scores.Share(Learning, NoDrones, Clairvoyant).Value
	if _, starved := scores.Starved(Learning); !(share > 0.85 && starved.Value < 0.03) {
		t.Errorf("learning has %.2f of the clairvoyant's gain, with %v under a floor", share, starved)
	}
}

func TestOnlyAFloorInReachCountsAsMissed(t *testing.T) {
	mine := Score{floors: floors{1: {true, false, false, false}, 2: {false, true, true, true}}, placedFloors: floors{1: {true, true, false, false}, 2: {false, true, true, true}}}
	fromThere, fromAnywhere := Scores{Learning: {mine}, Clairvoyant: {{floors: floors{1: {true, true, true, false}}}}}.Starved(Learning)
	if fromThere.Value != 1.0/8 || fromAnywhere.Value != 2.0/4 {
		t.Errorf("got %v and %v, want 12.5 and 50 %%", fromThere, fromAnywhere)
	}
}
