package console

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/change"
)

type willingFleet struct{}

func (willingFleet) SetZones([]geo.Area) error                               { return nil }
func (willingFleet) SetGoals(map[string]geo.Point)                           {}
func (willingFleet) CheckGoal(string, geo.Point, map[string]geo.Point) error { return nil }

func TestChanges(t *testing.T) {
	station := change.Station{Site: geo.Site{LatDeg: 47, LonDeg: 8}, Drones: []string{"d1"}, TerminalRangeM: 1000}
	station.Airspace.Zones = []geo.Area{{Name: "mast", RadiusM: 5}}
	set, _ := change.New(willingFleet{}, station, nil)
	var mu sync.Mutex
	s := serve(t, Settings{Change: func(_ context.Context, r change.Request) (change.Reply, error) {
		mu.Lock()
		defer mu.Unlock()
		return set.Apply(0, r, nil)
	}}, newStation())
	replay := serve(t, Settings{}, newStation())

	var corners []string
	for i := range 400 {
		corners = append(corners, fmt.Sprintf("[%.12f,%.12f]", 8+1e-5*float64(i), 47+1e-7*float64(i*i)))
	}
	for _, step := range []struct {
		line   string
		status int
		part   string
	}{
		{`POST /api/v1/zones {"name":"a/b","lat":47,"lon":8,"radius_m":50}`, 200, "own fences"},
		{`POST /api/v1/zones {"name":"long","ring":[` + strings.Join(corners, ",") + `]}`, 200, "Zone long"},
		{`POST /api/v1/zones {"name":"c","lat":47,"lon":8,"radius":50}`, 400, "unknown field"},
		{`POST /api/v1/zones {"name":"c","lat":47,"lon":8,"radius_m":50}{"name":"d"}`, 400, "more follows"},
		{`POST /api/v1/zones {"name":"c","ring":[[8,47],[8,null],[8.1,47]]}`, 400, "corner 2"},
		{`DELETE /api/v1/zones/mast`, 409, "own fences"},
		{`DELETE /api/v1/zones/a%2Fb`, 200, `"notes":[]`},
		{`DELETE /api/v1/zones/a%2Fb`, 404, "no zone"},
		{`POST /api/v1/drones/d1/pin {"lat":47,"lon":8}`, 400, "up_m"},
		{`POST /api/v1/drones/d2/pin {"lat":47,"lon":8,"up_m":80}`, 404, "unknown drone"},
		{`POST /api/v1/drones/d1/pin {"lat":47,"lon":8,"up_m":80}`, 200, "d1 is pinned"},
		{`POST /api/v1/drones/d1/unpin`, 200, "d1 is unpinned"},
		{`POST /api/v1/drones/d1/unpin`, 409, "no drone is pinned"},
		{`PUT /api/v1/terminals/t {"weight":2,"min_mbps":1}`, 200, "floor 1 Mbit/s, priority 2."},
		{`PUT /api/v1/terminals/t {"weight": null}`, 200, "set: floor 1 Mbit/s."},
		{`PUT /api/v1/terminals/t {"priority":2}`, 400, "unknown field"},
		{`PUT /api/v1/terminals/t {}`, 400, "give any of"},
		{`PUT /api/v1/terminals/t null`, 400, "give any of"},
		{`DELETE /api/v1/terminals/t`, 200, "forgotten"},
		{`DELETE /api/v1/terminals/t`, 404, "nothing is set"},
		{`POST /api/v1/changes/confirm`, 200, "complete"},
	} {
		expect(t, s, step.line, 403, "only watch", "Authorization", "Bearer "+viewerToken)
		expect(t, replay, step.line, 409, "a replay")
		expect(t, s, step.line, step.status, step.part)
	}
}
